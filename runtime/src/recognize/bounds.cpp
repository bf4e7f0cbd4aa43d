#include "recognize/bounds.hpp"
#include "solvers/solve.hpp"

namespace sep::runtime {
namespace {

/// The largest of the lower bounds, or with `sign` -1 the least of the upper ones. A side that is stated once for all
/// variables is shared, not copied.
Column tightest(const Model& model, Column Bounds::*side, double sign) {
  const std::size_t size = model.variables->size();
  const double none = -sign * infinity;
  const auto tighter = [sign](double a, double b) { return sign * a >= sign * b ? a : b; };
  Column whole = none;
  Doubles scattered;
  for (const Bounds& bounds : model.bounds) {
    const Column& values = bounds.*side;
    if (values.is(none)) continue;
    if (bounds.variables.is_all(size)) {
      whole = whole.is(none) ? values : map(tighter, whole, values);
      continue;
    }
    scattered.resize(size, none);
    for (std::size_t k = 0; k < bounds.variables.size(); ++k)
      scattered[bounds.variables[k]] = tighter(scattered[bounds.variables[k]], values[k]);
  }
  return scattered.empty() ? whole : map(tighter, whole, Column(std::move(scattered)));
}

/// For each variable, the most rounding that any of its stated bounds carries.
Column slack_of(const Model& model) {
  Doubles slack;
  for (const Bounds& bounds : model.bounds) {
    if (bounds.slack.is(0)) continue;
    slack.resize(model.variables->size(), 0.0);
    for (std::size_t k = 0; k < bounds.variables.size(); ++k)
      slack[bounds.variables[k]] = std::max(slack[bounds.variables[k]], bounds.slack[k]);
  }
  return Column(std::move(slack));
}

/// `row` with a hidden variable in place of its expression, if that stands in it up to a factor.
std::optional<solvers::Row> with_stand_in(const solvers::Row& row, const solvers::Row& definition) {
  const std::size_t terms = definition.variables.size() - 1;
  Vec<Index> variables;
  Doubles coefficients;
  double factor = 0;
  std::size_t matched = 0;
  for (std::size_t k = 0; k < row.variables.size(); ++k) {
    if (matched < terms && row.variables[k] == definition.variables[matched]) {
      if (matched == 0) factor = row.coefficients[k] / definition.coefficients[0];
      if (!nearly_equal(row.coefficients[k], factor * definition.coefficients[matched++])) return std::nullopt;
    } else {
      variables.push_back(row.variables[k]);
      coefficients.push_back(row.coefficients[k]);
    }
  }
  if (row.is_shared || matched < terms || terms == 0 || definition.lower != 0) return std::nullopt;
  variables.push_back(definition.variables[terms]);
  coefficients.push_back(factor);
  return solvers::Row{
      Indices(std::move(variables)), Column(std::move(coefficients)), row.lower, row.upper, {}, row.constants};
}

/// The model's rows, and each again in terms of the hidden variables, which is how `x + y >= 1` bounds (x + y).
std::vector<solvers::Row> rows_with_stand_ins(const Model& model) {
  constexpr std::size_t most_work = 20'000'000;
  std::vector<solvers::Row> rows = model.rows;
  const std::size_t stated = rows.size() - model.variables->definition_count();
  std::size_t work = 0;
  for (std::size_t h = stated; h < model.rows.size(); ++h) {
    for (std::size_t i = 0; i < stated && work < most_work; ++i) {
      work += 10 + model.rows[i].variables.size();
      if (auto row = with_stand_in(model.rows[i], model.rows[h])) rows.push_back(std::move(*row));
    }
  }
  return rows;
}

}  // namespace

Indices integer_variables(const Variables& variables) {
  Vec<Index> integers;
  for (const Family& family : variables.families()) {
    for (Index k = 0; family.integer && k < family.size(); ++k) integers.push_back(family.first + k);
  }
  return Indices(std::move(integers));
}

double out_of_gaps(const Variables& variables, std::size_t j, double bound, double way, double slack) {
  const std::span<const solvers::Break> gaps = variables.gaps_of(j);
  for (std::size_t k = 0; k < gaps.size(); ++k) {
    const solvers::Break& gap = gaps[way > 0 ? k : gaps.size() - 1 - k];
    if (bound <= gap.below || bound >= gap.above) continue;
    const auto [behind, ahead] = way > 0 ? std::pair(gap.below, gap.above) : std::pair(gap.above, gap.below);
    bound = nearly_equal(bound, behind) || std::abs(bound - behind) <= slack ? behind : ahead;
    if (variables.is_integer(j)) bound = solvers::whole_toward(bound, way);
  }
  return bound;
}

void tidy_bounds(const Model& model, Box& box) {
  const std::size_t size = model.variables->size();
  const Indices integers = integer_variables(*model.variables);
  const bool has_decisions = std::ranges::any_of(model.variables->families(), &Family::has_decisions);
  if (!has_decisions && solvers::all_ordered(size, box.lower.from(0), box.upper.from(0))) return;
  Doubles lower = box.lower.expand(size);
  Doubles upper = box.upper.expand(size);
  const Column slack = slack_of(model);
  for (std::size_t k = 0; k < integers.size(); ++k) {
    const Index j = integers[k];
    lower[j] = solvers::whole_toward(lower[j], 1, slack[j]);
    upper[j] = solvers::whole_toward(upper[j], -1, slack[j]);
  }
  for (std::size_t j = 0; j < size; ++j) {
    if (has_decisions) {
      lower[j] = out_of_gaps(*model.variables, j, lower[j], 1, slack[j]);
      upper[j] = out_of_gaps(*model.variables, j, upper[j], -1, slack[j]);
    }
    if (lower[j] > upper[j] && (nearly_equal(lower[j], upper[j]) || lower[j] - upper[j] <= slack[j]))
      lower[j] = upper[j];
  }
  box = {Column(std::move(lower)), Column(std::move(upper))};
}

Box stated_bounds(const Model& model) {
  Box box{tightest(model, &Bounds::lower, 1), tightest(model, &Bounds::upper, -1)};
  tidy_bounds(model, box);
  return box;
}

Box implied_bounds(const Model& model, const Box& box) {
  Doubles lower = box.lower.expand(model.variables->size());
  Doubles upper = box.upper.expand(lower.size());
  for (const Bounds& range : model.known_ranges) {
    for (std::size_t k = 0; k < range.variables.size(); ++k) {
      const Index j = range.variables[k];
      lower[j] = clip(range.lower[k], lower[j], upper[j]);
      upper[j] = clip(range.upper[k], lower[j], upper[j]);
    }
  }
  solvers::propagate_bounds(rows_with_stand_ins(model), lower, upper);
  return {Column(std::move(lower)), Column(std::move(upper))};
}

Box closed_by_rows(const Model& model, const Box& box, std::span<const Index> variables) {
  constexpr std::size_t most_work = 2'000'000;
  constexpr double margin = 1e-6;
  const std::size_t size = model.variables->size();
  solvers::Instance program{size, box.lower, box.upper};
  std::ranges::copy_if(model.rows, std::back_inserter(program.rows),
                       [](const solvers::Row& row) { return !row.variables.empty() && !row.is_shared; });
  std::array ends{box.lower.expand(size), box.upper.expand(size)};
  std::size_t work = 0;
  for (const Index j : variables) {
    for (const double way : {1.0, -1.0}) {
      double& end = ends.at(way > 0 ? 0 : 1)[j];
      if (std::isfinite(end) || program.rows.empty()) continue;
      work += size + program.nonzeros();
      if (work > most_work) continue;
      program.costs = {
          solvers::linear_term(Indices::run(0, size), tabulate(size, [&](std::size_t k) { return k == j ? way : 0; }))};
      const solvers::Answer answer = solvers::solve_instance(program, {});
      if (answer.status != solvers::Status::optimal) return box;
      end = way * (answer.bound - margin * std::abs(answer.bound));
    }
  }
  return {Column(std::move(ends[0])), Column(std::move(ends[1]))};
}

}  // namespace sep::runtime
