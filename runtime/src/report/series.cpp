#include "report/chapters.hpp"
#include "report/listing.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// A key such as 1E3 or 2.50 would not come back from its number.
bool are_plain_numbers(const Field& field) {
  if (!field.is_typed() || !field.is_numeric()) return !field.is_typed();
  for (std::size_t k = 0; k < field.size(); ++k) {
    if ((*field.texts())[k] != exact(field.numbers()[k])) return false;
  }
  return true;
}

KeyColumn key_column_of(std::string name, const Keys& place) {
  const Field& field = *place.field;
  KeyColumn column{std::move(name)};
  if (!are_plain_numbers(field)) {
    column.keys = field.texts()->cells();
  } else {
    std::vector<double>& numbers = column.keys.emplace<std::vector<double>>(field.size());
    const std::optional<double> first = field.range_start();
    const solvers::View given = first ? solvers::View{} : field.numbers().from(0);
    for (std::size_t k = 0; k < numbers.size(); ++k) numbers[k] = first ? *first + static_cast<double>(k) : given[k];
  }
  // Without members, no key may be left either.
  if (place.cells.empty()) column.keys = std::vector<double>();
  column.members.resize(place.cells.is_all(field.size()) ? 0 : place.cells.size());
  for (std::size_t i = 0; i < column.members.size(); ++i) column.members[i] = place.cells[i];
  return column;
}

template <class Measure>
Series series_of(const Outcome& outcome, const Named& named, Measure measure) {
  Series series{std::vector<double>(named.size()), {}};
  for (std::size_t i = 0; i < series.values.size(); ++i) series.values[i] = measure(i);
  if (!named.domain) return series;
  const std::vector<std::string> names = index_names_of(*named.domain, outcome);
  for (const Keys& place : named.domain->places())
    series.keys.push_back(key_column_of(names[series.keys.size()], place));
  return series;
}

template <class Figures>
double figure_of(const Figures& figures, Quantity quantity) {
  switch (quantity) {
    case Quantity::value: return figures.value;
    case Quantity::price: return figures.price;
    case Quantity::lower: return figures.lower;
    case Quantity::upper: return figures.upper;
    case Quantity::marginal: break;
  }
  if constexpr (std::is_same_v<Figures, Variable>) return figures.marginal;
  return not_a_number;
}

}  // namespace

std::optional<Series> Result::series(std::string_view name, Quantity quantity) const {
  const Outcome& outcome = *outcome_;
  if (!outcome.has_point()) return std::nullopt;
  const std::vector<Family>& families = outcome.model->variables->families();
  const auto family = std::ranges::find(families, name, &Family::name);
  for (const auto& relation : outcome.model->relations) {
    if (!relation->named || !relation->is_stated() || relation->name != name ||
        (family != families.end() && quantity != Quantity::price))
      continue;
    return series_of(outcome, *relation,
                     [&](std::size_t i) { return figure_of(outcome.measure(*relation, i), quantity); });
  }
  if (family != families.end() && quantity == Quantity::value)
    return series_of(outcome, *family,
                     [x = outcome.answer.x.data() + family->first](std::size_t i) { return x[i] + 0.0; });
  if (family != families.end())
    return series_of(outcome, *family,
                     [&](std::size_t i) { return figure_of(outcome.measure(family->first + i), quantity); });
  for (const Expression& let : outcome.expressions) {
    if (let.named.name != name) continue;
    return series_of(outcome, let.named,
                     [&](std::size_t i) { return quantity == Quantity::value ? let.values[i] : not_a_number; });
  }
  return std::nullopt;
}

std::vector<std::string> Result::series_names() const {
  std::vector<std::string> names;
  if (!outcome_->has_point()) return names;
  for (const Family& family : outcome_->model->variables->families()) names.push_back(family.name);
  for (const Expression& let : outcome_->expressions) names.push_back(let.named.name);
  for (const auto& relation : outcome_->model->relations) {
    if (relation->named && relation->is_stated()) names.push_back(relation->name);
  }
  return names;
}

}  // namespace sep::runtime
