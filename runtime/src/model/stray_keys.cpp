#include "model/stray_keys.hpp"

#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// So many pairs of keys may be compared.
constexpr std::size_t most_comparisons = 100'000;

/// The first cell of each key that no index has; no more than `most`.
Vec<Index> stray_cells(const Keys& keys, const Indices& classes, std::size_t most) {
  const std::size_t indices = classes.size() - keys.cells.size();
  std::vector<bool> is_known(classes.size());
  const auto learn = [&](Index c) {
    if (c >= is_known.size()) is_known.resize(std::size_t{c} + 1);
    is_known[c] = true;
  };
  for (std::size_t i = 0; i < indices; ++i) {
    if (classes[i] != no_index) learn(classes[i]);
  }
  Vec<Index> cells;
  for (std::size_t k = 0; k < keys.cells.size() && cells.size() < most; ++k) {
    const Index c = classes[indices + k];
    if (c < is_known.size() && is_known[c]) continue;
    learn(c);
    cells.push_back(keys.cells[k]);
  }
  return cells;
}

/// Spreadsheets and web pages leave no-break spaces, which look the same.
std::string with_plain_spaces(std::string text) {
  for (const std::string_view space : {"\u00A0", "\u202F"}) {
    for (std::size_t at = text.find(space); at != std::string::npos; at = text.find(space, at))
      text.replace(at, space.size(), " ");
  }
  return text;
}

/// In lower case. A run of digits is a word of its own.
std::vector<std::string> words_of(std::string_view key) {
  const auto kind_of = [](char c) {
    return c >= '0' && c <= '9' ? 1 : (c >= 'a' && c <= 'z') || static_cast<unsigned char>(c) >= 0x80 ? 2 : 0;
  };
  std::vector<std::string> words;
  int last = 0;
  for (const char c : with_plain_spaces(folded(key))) {
    if (std::exchange(last, kind_of(c)) != kind_of(c) && last != 0) words.emplace_back();
    if (last != 0) words.back() += c;
  }
  return words;
}

/// Numbers, short words and last letters are what tells like keys apart, as in `C12`, `unit A` and `PlantB`.
bool is_typo(const std::string& word, const std::string& meant) {
  constexpr std::size_t fewest_letters = 5;
  constexpr std::size_t most_letters = 40;
  const auto [shorter, longer] = std::minmax({word.size(), meant.size()});
  if (longer < fewest_letters || longer > std::min(shorter + 1, most_letters) || word[0] != meant[0]) return false;
  const bool differs_at_end = shorter == longer && word.starts_with(std::string_view(meant).substr(0, longer - 1));
  return (word[0] < '0' || word[0] > '9') && !differs_at_end && edit_distance(word, meant) == 1;
}

/// Whether they differ only in case and punctuation, and perhaps by a typo in one word.
bool is_slip(const std::vector<std::string>& words, const std::vector<std::string>& meant) {
  if (words.empty() || words.size() != meant.size()) return false;
  const auto [word, other] = std::ranges::mismatch(words, meant);
  return word == words.end() || (is_typo(*word, *other) && std::equal(word + 1, words.end(), other + 1));
}

bool is_text(const Field& field) { return field.is_typed() && field.parts().empty(); }

}  // namespace

std::optional<Diagnostic> misspelt_key(const Keys& indices, const Keys& keys, const Indices& classes,
                                       const Place& place) {
  const Field& set = *indices.field;
  if (!indices.in_set || indices.field == keys.field || !is_text(set) || !is_text(*keys.field) || set.is_numeric() ||
      set.size() == 0)
    return std::nullopt;
  for (const Index cell : stray_cells(keys, classes, most_comparisons / set.size() + 1)) {
    const std::string_view stray = (*keys.field->texts())[cell];
    if (set.find(stray) != no_index) continue;  // a filter has left that index out
    const std::vector<std::string> words = words_of(stray);
    for (std::size_t i = 0; i < set.size(); ++i) {
      const std::string_view meant = (*set.texts())[i];
      if (!is_slip(words, words_of(meant))) continue;
      Diagnostic warning = keys.field->fault(
          cell, format("the key `{}` matches no index here, so its rows are left out", shortened(stray)),
          format("if it stands for `{}`, spell it so in the data", shortened(meant)), place);
      warning.severity = Severity::warning;
      return warning;
    }
  }
  return std::nullopt;
}

}  // namespace sep::runtime
