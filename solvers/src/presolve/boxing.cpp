#include "presolve/boxing.hpp"

namespace sep::solvers {

Boxing::Boxing(const Instance& original, double radius) : boxed_(original) {
  Doubles radii(original.size, radius * radius * radius);
  const auto narrow = [&](const Terms& terms) {
    for (const Term& term : terms) {
      for (std::size_t k = 0; k < term.size(); ++k) {
        if (!term.is_straight(k)) radii[term.variables[k]] = radius;
      }
    }
  };
  narrow(original.costs);
  for (const Row& row : original.rows) narrow(row.terms);
  const Column limits(std::move(radii));
  const auto drawn_in = [&](double bound, double limit) {
    is_identity_ = is_identity_ && std::abs(bound) <= limit;
    return clip(bound, -limit, limit);
  };
  boxed_.lower = map(drawn_in, original.lower, limits);
  boxed_.upper = map(drawn_in, original.upper, limits);
}

}  // namespace sep::solvers
