// The ranges of hidden variables and of expressions, by interval arithmetic.

#include "recognize/bounds.hpp"
#include "rewrite/squares.hpp"
#include "rewrite/workspace.hpp"
#include "solvers/solve.hpp"

namespace sep::runtime {
namespace {

Interval intersection(const Interval& a, const Interval& b) {
  const Interval both{std::max(a.low, b.low), std::min(a.high, b.high)};
  return both.low <= both.high ? both : a;
}

Interval range_of_member(const Composite& composite, std::span<const Index> cells,
                         const std::vector<Interval>& operands) {
  Interval range = composite.type == Composite::Type::product ? Interval{1, 1} : operands[cells[0]];
  for (const Index cell : cells) {
    const Interval& own = operands[cell];
    range = composite.type == Composite::Type::product
                ? range * own.power(static_cast<int>(composite.exponent[cell]))
                : Interval{std::max(range.low, own.low), std::max(range.high, own.high)};
  }
  return range;
}

}  // namespace

Interval Workspace::known_range(Index j) const {
  if (j < variables_.visible()) return {box_.lower[j], box_.upper[j]};
  return j - variables_.visible() < hidden_ranges_.size() ? hidden_ranges_[j - variables_.visible()] : all_numbers;
}

std::vector<Interval> Workspace::known_ranges(const Separable& expression) const {
  const Part* only = expression.parts.size() == 1 ? expression.parts.data() : nullptr;
  if (only != nullptr && only->is_linear() && only->weight.is(1) && only->cell.is_all(expression.cells) &&
      expression.constant.is(0)) {
    std::vector<Interval> ranges(only->size());
    for (std::size_t k = 0; k < ranges.size(); ++k) ranges[k] = known_range(only->variable[k]);
    return ranges;
  }
  std::vector<IntervalSum> sums(expression.cells);
  for (const Part& part : expression.parts) {
    for (std::size_t k = 0; k < part.size(); ++k)
      sums[part.cell[k]].add(Interval{part.weight[k], part.weight[k]} *
                             enclose(part.atom, k, known_range(part.variable[k])).range);
  }
  std::vector<Interval> ranges(sums.size());
  for (std::size_t cell = 0; cell < sums.size(); ++cell) {
    sums[cell].add({expression.constant[cell], expression.constant[cell]});
    ranges[cell] = sums[cell].value();
  }
  return ranges;
}

void Workspace::add_ranges(const Composite& composite) {
  const std::vector<Interval> operands = known_ranges(composite.operands);
  const Buckets cells(composite.owner, composite.size);
  const bool may_have_squares = composite.type == Composite::Type::sum && variables_.has_composites(composite.operands);
  for (Index member = 0; member < composite.size; ++member) {
    Interval range = range_of_member(composite, cells[member], operands);
    if (may_have_squares) range = intersection(range, known_ranges(sum_of(composite.first + member))[0]);
    hidden_ranges_.push_back(range);
  }
}

/// Hidden variables are taken in order, since a chain of them may be too long for recursion.
Interval Workspace::range_of(Index j) {
  for (std::size_t next = 0; (next = variables_.visible() + hidden_ranges_.size()) <= j;) {
    const solvers::Row* line = variables_.definition_of(next);
    if (line == nullptr) {
      add_ranges(*variables_.composite_of(next));
      continue;
    }
    const Part terms{Indices::repeat(0, line->variables.size()), line->variables, line->coefficients};
    const Interval range = known_ranges({1, 0 - line->lower, {terms}})[0];
    hidden_ranges_.push_back(
        next < written_->variables->size() ? intersection(range, {box_.lower[next], box_.upper[next]}) : range);
  }
  return known_range(j);
}

std::vector<Interval> Workspace::ranges_of(const Separable& expression) {
  for (const Part& part : expression.parts) {
    for (std::size_t k = 0, size = variables_.are_visible(part.variable) ? 0 : part.size(); k < size; ++k)
      range_of(part.variable[k]);
  }
  return known_ranges(expression);
}

Interval Workspace::range_by_programs(const Separable& one_cell, Interval range) const {
  const LinearCells line = linear_cells(one_cell);
  const std::size_t size = written_->variables->size();
  if (line.variable.empty() || line.variable[line.variable.size() - 1] >= size) return range;
  solvers::Instance program{size, box_.lower, box_.upper};
  std::ranges::copy_if(written_->rows, std::back_inserter(program.rows),
                       [](const solvers::Row& row) { return !row.variables.empty(); });
  for (const double sign : {1.0, -1.0}) {
    program.costs = {solvers::linear_term(Indices::run(0, size),
                                          solvers::dense_coefficients({line.variable, line.coefficient * sign}, size))};
    program.constant = sign * one_cell.constant[0];
    const solvers::Answer answer = solvers::solve_instance(program, {});
    if (answer.status == solvers::Status::infeasible) return {1, 1};  // anything holds of no points
    if (answer.status != solvers::Status::optimal) continue;
    (sign > 0 ? range.low : range.high) = std::abs(answer.objective) <= answer.resolution ? 0 : sign * answer.objective;
  }
  return range;
}

Interval Workspace::range_of(const Separable& one_cell, const std::function<bool(const Interval&)>& suffices) {
  Interval range = ranges_of(one_cell)[0];
  if (!suffices(range) && has_cross_terms(*this, one_cell))
    range = intersection(range, ranges_of(squares_either_way(*this, one_cell).value_or(one_cell))[0]);
  if (!suffices(range) && !std::exchange(box_is_implied_, true)) {
    box_ = implied_bounds(*written_, box_);
    hidden_ranges_.clear();
    range = intersection(range, ranges_of(one_cell)[0]);
  }
  return suffices(range) || !one_cell.is_linear() || variables_.has_composites(one_cell)
             ? range
             : range_by_programs(one_cell, range);
}

}  // namespace sep::runtime
