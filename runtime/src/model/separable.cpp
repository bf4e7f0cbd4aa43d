#include "model/separable.hpp"

#include <numeric>

namespace sep::runtime {
namespace {

Part gather_cells(const Part& part, std::size_t cells, const Indices& from, const Place& place) {
  if (part.cell.is_all(cells)) {
    Part gathered = part.gather(from);
    gathered.cell = Indices::run(0, from.size());
    return gathered;
  }
  const Buckets entries_of(part.cell, cells);
  double total = 0;
  for (std::size_t i = 0; i < from.size(); ++i) total += static_cast<double>(entries_of[from[i]].size());
  Vec<Index> entries;
  Vec<Index> owners;
  entries.reserve(checked_count(total, place, "terms"));
  owners.reserve(entries.capacity());
  for (std::size_t i = 0; i < from.size(); ++i) {
    entries.insert(entries.end(), entries_of[from[i]].begin(), entries_of[from[i]].end());
    owners.resize(entries.size(), to_index(i));
  }
  Part gathered = part.gather(Indices(std::move(entries)));
  gathered.cell = Indices(std::move(owners));
  return gathered;
}

using LinearEntry = std::pair<Index, double>;

/// The entries of all linear parts, sorted by cell. `start` gets each cell's first.
std::vector<LinearEntry> entries_by_cell(const Separable& expression, Vec<std::size_t>& start) {
  start.assign(expression.cells + 1, 0);
  for (const Part& part : expression.parts) {
    for (std::size_t k = 0; part.is_linear() && k < part.size(); ++k) ++start[part.cell[k] + 1];
  }
  std::partial_sum(start.begin(), start.end(), start.begin());
  Vec<std::size_t> next = start;
  std::vector<LinearEntry> entries(start.back());
  for (const Part& part : expression.parts) {
    for (std::size_t k = 0; part.is_linear() && k < part.size(); ++k)
      entries[next[part.cell[k]]++] = {part.variable[k], part.weight[k]};
  }
  return entries;
}

}  // namespace

Separable Separable::of(const Indices& variable, const Formula& formula, const Place& place) {
  const Indices cell = Indices::run(0, variable.size());
  if (formula.fn() != Fn::sum) return {cell.size(), 0, {{cell, variable, 1, formula, place}}};
  Separable sum{cell.size(), formula.number(0), {}};
  for (std::size_t i = 0; i < formula.args().size(); ++i)
    sum.parts.push_back({cell, variable, formula.number(i + 1), formula.arg(i), place});
  return sum;
}

Separable Separable::gather(const Indices& from, const Place& place) const {
  Separable gathered{from.size(), constant.gather(from), {}};
  for (const Part& part : parts) gathered.parts.push_back(gather_cells(part, cells, from, place));
  std::erase_if(gathered.parts, [](const Part& part) { return part.size() == 0; });
  return gathered;
}

Separable Separable::summed(const Indices& owner, std::size_t owners) const {
  Separable sum{owners, sum_by_owner(constant, owner, owners), parts};
  for (Part& part : sum.parts) part.cell = owner.gather(part.cell);
  std::erase_if(sum.parts, [](const Part& part) { return part.size() == 0; });
  return sum;
}

void Separable::add(Separable other) {
  constant =
      constant.is(0) || other.constant.is(0) ? constant + other.constant : map(decimal_sum, constant, other.constant);
  parts.insert(parts.end(), std::make_move_iterator(other.parts.begin()), std::make_move_iterator(other.parts.end()));
}

void Separable::multiply(const Column& factor) {
  constant = constant * factor;
  for (Part& part : parts) part.weight = part.weight * factor.gather(part.cell);
}

void Separable::divide(const Column& divisor) {
  constant = constant.is(0) ? 0 : constant / divisor;
  for (Part& part : parts) part.weight = part.weight / divisor.gather(part.cell);
}

Column sum_by_owner(const Column& values, const Indices& owner, std::size_t owners) {
  if (values.is(0)) return 0;
  std::vector<solvers::Sum> sums(owners);
  for (std::size_t i = 0; i < owner.size(); ++i) sums[owner[i]] += values[i];
  return tabulate(owners, [&](std::size_t k) { return sums[k].value(); });
}

Part LinearCells::as_part(const Place& place) const {
  Vec<Index> cells;
  cells.reserve(variable.size());
  for (Index cell = 0; cell + 1 < start.size(); ++cell) cells.resize(start[cell + 1], cell);
  return {Indices(std::move(cells)), variable, coefficient, {}, place};
}

LinearCells linear_cells(const Separable& expression) {
  const Part* only =
      expression.parts.size() == 1 && expression.parts[0].is_linear() ? expression.parts.data() : nullptr;
  // A sum over a whole vector, the usual row, shares its columns with the table.
  if (only != nullptr && expression.cells == 1 && only->variable.is_run()) {
    const Indices nonzero = only->weight.any(is_zero)
                                ? where(only->size(), [&](std::size_t k) { return only->weight[k] != 0; })
                                : Indices::run(0, only->size());
    return {{0, nonzero.size()}, only->variable.gather(nonzero), only->weight.gather(nonzero)};
  }
  Vec<std::size_t> start;
  std::vector<LinearEntry> entries = entries_by_cell(expression, start);
  Vec<Index> variables;
  Doubles coefficients;
  variables.reserve(entries.size());
  coefficients.reserve(entries.size());
  for (std::size_t cell = 0, first = 0; cell < expression.cells; ++cell) {
    const std::span<LinearEntry> terms(entries.data() + first, start[cell + 1] - first);
    if (!std::ranges::is_sorted(terms, {}, &LinearEntry::first)) std::ranges::sort(terms);
    for (std::size_t k = 0; k < terms.size();) {
      auto [variable, coefficient] = terms[k];
      for (++k; k < terms.size() && terms[k].first == variable; ++k)
        coefficient = decimal_sum(coefficient, terms[k].second);
      if (coefficient == 0) continue;
      variables.push_back(variable);
      coefficients.push_back(coefficient);
    }
    first = std::exchange(start[cell + 1], variables.size());
  }
  return {std::move(start), Indices(std::move(variables)), Column(std::move(coefficients))};
}

}  // namespace sep::runtime
