#include "report/grid.hpp"

#include <array>

#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// A sparser family, such as the edges of a network, reads better as a list.
constexpr std::size_t most_cells_a_member = 4;

constexpr auto time_words =
    std::to_array<std::string_view>({"t", "h", "w", "wk", "kw", "q", "fy", "time", "hour", "day", "date", "week",
                                     "month", "quarter", "year", "period", "slot", "step"});
constexpr auto calendar_names = std::to_array<std::string_view>(
    {"january", "february", "march", "april", "may", "june", "july", "august", "september", "october", "november",
     "december", "monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"});

bool is_time_word(std::string_view text) {
  const std::string word = folded(trimmed(text));
  return std::ranges::any_of(time_words, [&](std::string_view known) {
    return word == known || (known.size() > 2 && word.starts_with(known) && word.size() == known.size() + 1);
  });
}

/// Such as 2024-03-01, 1/3/2024, 08:30, Mar 2024, Tue, W07 or 2024Q1.
bool is_moment(const std::string& label) {
  constexpr std::string_view digits = "0123456789";
  const std::size_t start = std::min(label.find_first_not_of("0123456789 -/:._"), label.size());
  const std::string word = folded(label.substr(start, label.find_first_of("0123456789 -/:._", start) - start));
  const bool has_digit = label.find_first_of(digits) != std::string::npos;
  if (word.empty()) return has_digit && label.find_first_of("-/:", 1) != std::string::npos;
  const auto starts_name = [&](std::string_view name) { return word.size() >= 3 && name.starts_with(word); };
  return std::ranges::any_of(calendar_names, starts_name) || (has_digit && is_time_word(word));
}

/// The distinct keys of a place, and where each member stands among them.
std::pair<GridSide, Indices> side_of(const Keys& place, std::string name) {
  Vec<Index> position(place.field->size(), no_index);
  for (std::size_t k = 0; k < place.cells.size(); ++k) position[place.cells[k]] = 0;
  const Indices used = where(position.size(), [&](std::size_t cell) { return position[cell] == 0; });
  for (Index k = 0; k < used.size(); ++k) position[used[k]] = k;
  return {{{place.field, used, place.table}, std::move(name)}, Indices(std::move(position)).gather(place.cells)};
}

}  // namespace

Order GridSide::order() const {
  constexpr std::size_t least_moments = 3;
  constexpr std::size_t labels_tried = 50;
  if (size() < least_moments) return Order::none;
  if (!keys.field->numbers().any(is_nan)) {
    const Column numbers = keys.field->numbers().gather(keys.cells);
    const bool rises = where(size() - 1, [&](std::size_t k) { return numbers[k + 1] <= numbers[k]; }).empty();
    return !rises ? Order::none : is_time_word(name) ? Order::time : keys.table ? Order::none : Order::counting;
  }
  const bool are_moments =
      where(std::min(size(), labels_tried), [&](std::size_t k) { return !is_moment(label(k)); }).empty();
  return are_moments || (name.size() > 2 && is_time_word(name)) ? Order::time : Order::none;
}

Grid Grid::transposed() const {
  Grid turned{columns, rows, Doubles(cells.size())};
  for (std::size_t r = 0; r < rows.size(); ++r) {
    for (std::size_t c = 0; c < columns.size(); ++c) turned.cells[c * rows.size() + r] = at(r, c);
  }
  return turned;
}

std::optional<Grid> grid_of(const Outcome& outcome, const Chapter& chapter, std::size_t indices) {
  if (chapter.family == nullptr || chapter.family->domain->arity() != indices) return std::nullopt;
  const std::vector<Keys> places = chapter.family->domain->places();
  const std::vector<std::string> names = index_names_of(*chapter.family->domain, outcome);
  Texts own_name;
  own_name.push_back(chapter.family->name);
  const Keys single{text_field(std::move(own_name)), Indices::repeat(0, chapter.size())};
  const auto [rows, row] = indices == 1 ? side_of(single, "") : side_of(places[0].gather(chapter.members), names[0]);
  const auto [columns, column] = side_of(places.back().gather(chapter.members), names.back());
  if (rows.size() * columns.size() > most_cells_a_member * chapter.size()) return std::nullopt;
  Grid grid{rows, columns, Doubles(rows.size() * columns.size(), not_a_number)};
  const Doubles figures = figures_of(outcome, chapter);
  for (std::size_t k = 0; k < figures.size(); ++k) grid.cells[row[k] * columns.size() + column[k]] = figures[k];
  return grid;
}

}  // namespace sep::runtime
