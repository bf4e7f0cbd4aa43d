#include "tables/totals/labels.hpp"

#include <algorithm>
#include <array>

#include "support/words.hpp"

namespace sep::runtime {
namespace {

// To add a word here would make files fail that open today; others belong in the next list.
constexpr auto refused_words = std::to_array<std::string_view>(
    {"total", "totals", "subtotal", "sum", "summe", "gesamt", "totale", "totaal", "totalt", "suma", "average"});
constexpr auto total_words = std::to_array<std::string_view>(
    {"subtotals", "sub-total", "sous-total", "totaux",         "totales",     "totais",
     "totali",    "subtotaal", "eindtotaal", "gesamtergebnis", "gesamtsumme", "zwischensumme",
     "insgesamt", "somme",     "soma",       "summa",          "razem",       "ogółem",
     "celkem",    "összesen",  "yhteensä",   "toplam",         "итого",       "всего",
     "σύνολο",    "σ",         "∑",          "합계",           "총계",        "소계",
     "المجموع"});
/// Scripts that put no space between words.
constexpr auto total_endings =
    std::to_array<std::string_view>({"合計", "合计", "総計", "总计", "總計", "小計", "小计", "集計", "汇总"});
constexpr auto hint_words =
    std::to_array<std::string_view>({"all", "overall", "combined", "world", "ergebnis", "alle", "tous", "ensemble",
                                     "todos", "ialt", "mean", "tot", "ttl"});

constexpr std::size_t longest_label = 80;

template <class Words>
bool is_among(const Words& words, std::string_view word) {
  return std::ranges::find(words, word) != words.end();
}

bool is_total_word(std::string_view word) { return is_among(refused_words, word) || is_among(total_words, word); }

/// Takes the next word off `text`; empty at its end.
std::string_view take_word(std::string_view& text) {
  constexpr std::string_view gaps = " :.,()*=/_";
  text.remove_prefix(std::min(text.find_first_not_of(gaps), text.size()));
  const std::string_view word = text.substr(0, text.find_first_of(gaps));
  text.remove_prefix(word.size());
  return word;
}

}  // namespace

Wording wording_of(std::string_view label) {
  if (label.empty()) return Wording::hint;
  const std::string text = folded(label.substr(0, longest_label));
  if (text.starts_with("source:") || text.starts_with("note:")) return Wording::summary;
  if (std::ranges::any_of(total_endings, [&](std::string_view ending) { return text.ends_with(ending); }))
    return is_among(total_endings, text) ? Wording::summary : Wording::part;
  bool has_total = false;
  bool has_hint = false;
  bool has_other = false;
  std::string_view rest = text;
  for (std::string_view word = take_word(rest); !word.empty(); word = take_word(rest)) {
    const bool is_total = is_total_word(word);
    has_total = has_total || is_total;
    has_hint = has_hint || is_among(hint_words, word);
    has_other = has_other || (!is_total && word != "grand");
  }
  return has_total ? (has_other ? Wording::part : Wording::summary) : has_hint ? Wording::hint : Wording::none;
}

bool starts_as_total(std::string_view label) {
  const std::string text = folded(label.substr(0, longest_label));
  return is_among(refused_words, text.substr(0, text.find_first_of(" :"))) || text.starts_with("grand total");
}

bool starts_as_footnote(std::string_view label) {
  const std::string text = folded(label.substr(0, longest_label));
  const std::size_t mark = text.find_first_not_of("(0123456789");
  const bool is_numbered = mark > 0 && mark != std::string::npos && text[mark] == ')';
  return is_numbered || text.starts_with('*') || text.starts_with("†") || text.starts_with("note") ||
         text.starts_with("source");
}

bool is_missing_mark(std::string_view cell) {
  constexpr auto marks = std::to_array<std::string_view>(
      {"", "n/a", "n.a.", "na", "nan", "null", "none", "tbd", "?", "-", "–", "—", ".", "..", "...", "x"});
  return is_among(marks, folded(cell)) || cell.starts_with('#') || cell.starts_with('=');
}

}  // namespace sep::runtime
