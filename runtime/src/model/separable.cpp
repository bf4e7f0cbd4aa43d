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

/// Whether the part is already in the order of LinearCells, with nothing to merge or drop.
bool is_tidy(const Part& part) {
  for (std::size_t k = 1; k < part.size(); ++k) {
    if (part.cell[k] != part.cell[k - 1] ? part.cell[k] < part.cell[k - 1] : part.variable[k] <= part.variable[k - 1])
      return false;
  }
  return !part.weight.any(is_zero);
}

/// Where each cell's entries of the linear parts begin, if they are sorted by cell.
Vec<std::size_t> cell_starts(const Separable& expression) {
  Vec<std::size_t> start(expression.cells + 1, 0);
  for (const Part& part : expression.parts) {
    if (!part.is_linear() || part.size() == 0) continue;
    if (part.cell.is_repeat()) {
      start[part.cell[0] + 1] += part.size();
      continue;
    }
    for (std::size_t k = 0; k < part.size(); ++k) ++start[part.cell[k] + 1];
  }
  std::partial_sum(start.begin(), start.end(), start.begin());
  return start;
}

/// The entries of all linear parts, sorted by cell.
class LinearEntries {
 public:
  LinearEntries(const Separable& expression, Vec<std::size_t> start)
      : start_(std::move(start)), variables_(start_.back()), coefficients_(start_.back()) {
    Vec<std::size_t> next = start_;
    for (const Part& part : expression.parts) {
      for (std::size_t k = 0, size = part.is_linear() ? part.size() : 0; k < size; ++k) {
        const std::size_t place = next[part.cell[k]]++;
        std::tie(variables_[place], coefficients_[place]) = std::pair(part.variable[k], part.weight[k]);
      }
    }
  }

  LinearCells merged() && {
    std::size_t kept = 0;
    for (std::size_t cell = 1, k = 0; cell < start_.size(); ++cell) {
      const std::size_t end = start_[cell];
      if (!std::is_sorted(variables_.data() + k, variables_.data() + end)) sort(k, end);
      while (k < end) {
        auto [variable, coefficient] = std::pair(variables_[k], coefficients_[k]);
        for (++k; k < end && variables_[k] == variable; ++k) coefficient = decimal_sum(coefficient, coefficients_[k]);
        std::tie(variables_[kept], coefficients_[kept]) = std::pair(variable, coefficient);
        kept += coefficient != 0 ? 1U : 0U;
      }
      start_[cell] = kept;
    }
    variables_.resize(kept);
    coefficients_.resize(kept);
    return {std::move(start_), Indices(std::move(variables_)), Column(std::move(coefficients_))};
  }

 private:
  void sort(std::size_t first, std::size_t end) {
    terms_.clear();
    for (std::size_t k = first; k < end; ++k) terms_.emplace_back(variables_[k], coefficients_[k]);
    std::ranges::sort(terms_);
    for (std::size_t k = first; k < end; ++k) std::tie(variables_[k], coefficients_[k]) = terms_[k - first];
  }

  Vec<std::size_t> start_;
  Vec<Index> variables_;
  Doubles coefficients_;
  std::vector<std::pair<Index, double>> terms_;
};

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
  Vec<std::size_t> start = cell_starts(expression);
  if (only != nullptr && only->size() > 0 && is_tidy(*only)) return {std::move(start), only->variable, only->weight};
  return LinearEntries(expression, std::move(start)).merged();
}

}  // namespace sep::runtime
