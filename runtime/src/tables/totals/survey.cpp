#include "tables/totals/survey.hpp"

#include "tables/cell_number.hpp"

namespace sep::runtime {
namespace {

/// How many cells may be read for the survey alone.
constexpr std::size_t cells_to_spare = 1'000'000;

/// Whether at least half of some filled cells are numbers. The first and last rows may be what is looked for.
bool mostly_numbers(const Texts& cells) {
  constexpr std::size_t samples = 20;
  std::ptrdiff_t balance = 0;
  bool any = false;
  for (std::size_t row = 0; row < cells.size(); row += 1 + cells.size() / samples) {
    const Readings cell = read_cell(cells[row]);
    const bool is_number = !std::isnan(std::fmin(cell.with_point, cell.with_comma));
    any = any || is_number;
    if (!is_missing_mark(cells[row])) balance += is_number ? 1 : -1;
  }
  return any && balance >= 0;
}

/// Labels in a long column are mostly codes or names, which a glance at the ends rules out.
Wording quick_wording(std::string_view label) {
  const auto is_digit = [](char c) { return c >= '0' && c <= '9'; };
  if (label.empty()) return Wording::hint;
  if (static_cast<unsigned char>(label.back()) >= 0x80) return wording_of(label);
  const bool is_one_word = label.find(' ') == std::string_view::npos;
  return is_one_word && is_digit(label.back()) ? Wording::none : wording_of(label);
}

}  // namespace

Survey::Survey(const RawTable& raw, const TableRequest& request) : table(raw.table) {
  const bool has_reason =
      request.totals == Totals::skip || !request.totals_labels.empty() ||
      std::ranges::any_of(raw.last_row,
                          [](const std::string& cell) { return !cell.empty() && wording_of(cell) != Wording::none; }) ||
      (!raw.last_row.empty() && raw.last_row[0].empty());
  std::size_t passes = has_reason ? SIZE_MAX : cells_to_spare / table.rows / table.columns.size();
  std::vector<bool> is_key(table.columns.size());
  for (const std::string& header : request.key) is_key[table.position_of(header, request.key_at)] = true;
  for (std::size_t c = 0; c < table.columns.size(); ++c) {
    const Field& field = *table.columns[c];
    const Column* plain = field.numbers_at_hand();
    if (plain != nullptr && (passes == 0 || !field.is_typed() || (table.rows > cells_to_spare && !is_key[c]))) {
      if (!is_key[c] && (!field.is_typed() || !std::isnan((*plain)[table.rows / 2]))) figures.push_back({c, *plain});
      if (!is_key[c] || !field.is_typed() || field.is_numeric()) continue;
    }
    if (passes == 0 && !is_key[c]) continue;
    passes -= is_key[c] ? 0U : 1U;
    read.push_back(c);
    // A first column of years or numbers still has room for a word such as "Total".
    const bool has_figures = !is_key[c] && mostly_numbers(*field.texts());
    if (has_figures) figures.push_back({c, field.numbers()});
    if (!has_figures || (c == 0 && !field.is_numeric())) labels.push_back(c);
  }
  const auto keys_end = std::stable_partition(labels.begin(), labels.end(), [&](std::size_t c) { return is_key[c]; });
  find_wordings(std::max<std::size_t>(static_cast<std::size_t>(keys_end - labels.begin()), 1));
}

void Survey::find_wordings(std::size_t naming_labels) {
  if (!labels.empty()) wordings.assign(table.rows, Wording::none);
  for (std::size_t k = 0; k < labels.size(); ++k) {
    const Texts& cells = *table.columns[labels[k]]->texts();
    std::vector<Wording> own(table.rows);
    for (std::size_t row = 0; row < table.rows; ++row) own[row] = quick_wording(cells[row]);
    // What most rows say marks none of them; and in a column of remarks, a word alone proves little.
    const bool is_common = 2 * static_cast<std::size_t>(std::ranges::count(own, Wording::none)) < table.rows;
    for (std::size_t row = 0; row < table.rows; ++row) {
      const bool is_naming = k < naming_labels || labels[k] == 0;
      if ((is_common && own[row] == Wording::hint) || (!is_naming && cells[row].empty())) continue;
      const bool counts_in_full = is_naming || (row + 1 == table.rows && starts_as_total(cells[row]));
      wordings[row] = std::max(wordings[row], counts_in_full ? own[row] : std::min(own[row], Wording::hint));
    }
  }
}

std::size_t Survey::naming_column(std::size_t row) const {
  const auto rank = [&](std::size_t c) {
    const std::string_view label = (*table.columns[c]->texts())[row];
    return std::pair(!label.empty(), wording_of(label));
  };
  return labels.empty() ? 0 : *std::ranges::max_element(labels, {}, rank);
}

}  // namespace sep::runtime
