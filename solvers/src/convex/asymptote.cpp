// A row that a ray loosens for nothing can be brought as near as one likes to its limit along that ray, and never to
// it. So the instance with that limit in the row's place has the same best value, and the true one attains it only if
// the row then has room to spare.

#include "convex/asymptote.hpp"

#include "check/certificate.hpp"
#include "check/refutations.hpp"
#include "convex/convex.hpp"
#include "function/curves/quadratic.hpp"

namespace sep::solvers {
namespace {

/// A row of straight terms as a linear one, which more methods can take.
Row straightened(Row row) {
  Vec<Index> variables;
  Doubles coefficients;
  Sum offset;
  for (const Term& term : row.terms) {
    for (std::size_t k = 0; k < term.size(); ++k) {
      if (term.piece || !term.curves->straight(k)) return row;
      variables.push_back(term.variables[k]);
      coefficients.push_back(term.slope[k]);
      offset += term.offset[k];
    }
  }
  return {Indices(std::move(variables)),
          Column(std::move(coefficients)),
          -infinity,
          row.upper - offset.value(),
          {},
          row.constants + std::abs(offset.value())};
}

/// The row with the term of each moving variable replaced by its asymptote, which lies below it.
std::optional<Row> limit_of(const Row& row, const Doubles& ray) {
  if (trend_of(row.terms, ray, epsilon) == Trend::vanishes) return Row{};
  Row limit = row;
  limit.terms.clear();
  for (const Term& term : row.terms) {
    const Indices resting = where(term.size(), [&](std::size_t k) { return ray[term.variables[k]] == 0; });
    if (!resting.empty()) limit.terms.push_back(term.gather(resting));
    for (std::size_t k = 0; k < term.size(); ++k) {
      const double way = sign_of(ray[term.variables[k]]);
      if (way == 0 || std::isfinite((way > 0 ? term.to : term.from)[k])) continue;
      const Tail tail = term.tail(k, way);
      if (!std::isfinite(tail.rate + tail.rest)) return std::nullopt;
      limit.terms.push_back({term.variables.slice(k, 1), no_curves(), way * tail.rate, tail.rest});
    }
  }
  return straightened(std::move(limit));
}

bool has_room(const Row& row, const Doubles& x) {
  const Activity activity = activity_of(row, x);
  return -activity.above(row.upper) > feasible_within * (activity.size + constants_of(row));
}

/// The first point along the ray, in doubling steps, at which the rows hold.
std::optional<Answer> moved_until_feasible(const Instance& instance, Answer answer, const Loosening& loosening) {
  const Doubles& ray = loosening.ray;
  const Doubles start = answer.x;
  const double longest = std::ranges::max(ray, {}, [](double move) { return std::abs(move); });
  for (int power = -4; power < 1000; ++power) {
    if (fit_of(instance, answer.x).primal <= feasible_within && has_room(instance.rows[loosening.row], answer.x))
      return answer;
    for (std::size_t j = 0; j < start.size(); ++j)
      answer.x[j] = start[j] + std::ldexp(ray[j] / std::abs(longest), power);
  }
  return std::nullopt;
}

/// Row i binds at `tight`, but has no price. Asking for a little room shows whether that costs anything.
Answer solve_with_room(Instance limit, Index i, const Answer& tight, const Control& control) {
  constexpr double share_asked = 1e-6;
  Row& row = limit.rows[i];
  const double size = activity_of(row, tight.x).size + constants_of(row);
  row.upper -= share_asked * (size > 0 ? size : 1);
  return solve_convex(limit, {}, control);
}

}  // namespace

bool has_run_off(const Instance& instance, const Doubles& x) {
  constexpr double most_widths = 1e3;
  for (const Row& row : instance.rows) {
    for (const Term& term : row.terms) {
      for (std::size_t k = 0; k < term.size() && !term.curves->outgrows_lines(); ++k) {
        const Index j = term.variables[k];
        if (std::isfinite(instance.upper[j] - instance.lower[j])) continue;
        const Bend bend = term.curves->bend(k);
        if (std::abs(x[j] - bend.origin) > most_widths * bend.width) return true;
      }
    }
  }
  return false;
}

std::optional<Answer> solve_in_the_limit(const Instance& instance, const Loosening& loosening, const Control& control) {
  const Index i = loosening.row;
  const std::optional<Row> row = limit_of(instance.rows[i], loosening.ray);
  if (!row) return std::nullopt;
  Instance limit = instance;
  limit.rows[i] = *row;
  Answer answer = solve_convex(limit, {}, control.quiet());
  if (answer.status == Status::optimal && answer.prices[i] == 0) {
    const Answer roomy = has_room(*row, answer.x) ? answer : solve_with_room(limit, i, answer, control.quiet());
    if (roomy.status == Status::optimal && roomy.prices[i] == 0)
      return moved_until_feasible(instance, roomy, loosening);
    if (roomy.status == Status::stopped) return std::nullopt;
  }
  if (answer.status == Status::optimal) {
    answer.proof = loosening.ray;
    std::tie(answer.status, answer.kind, answer.limit_is_finite) =
        std::tuple(Status::unbounded, Proof::asymptote, true);
    answer.method = Method::recession;
  }
  if (answer.status != Status::unbounded) return std::nullopt;
  for (std::size_t j = 0; j < instance.size; ++j)
    answer.proof[j] = answer.proof[j] != 0 ? answer.proof[j] : loosening.ray[j];
  return answer;
}

}  // namespace sep::solvers
