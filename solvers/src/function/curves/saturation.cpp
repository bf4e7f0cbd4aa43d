// w*(c*x + d)/u, as in x/(x + k). It differs from a multiple of 1/u by a constant, so it has that one's inverse.

#include "function/curves/family.hpp"

namespace sep::solvers {

std::optional<Inverse> match_saturation(const Candidate& candidate) {
  const std::optional<Line> above = line_inside(candidate.atom, Fn::quotient);
  const std::optional<Line> below = above ? as_line(candidate.atom.arg(1)) : std::nullopt;
  if (!above || !below) return std::nullopt;
  const Column remainder = above->constant - above->slope * below->constant / below->slope;
  return match_power({candidate.weight * remainder, Formula(Fn::power, {candidate.atom.arg(1)}, {-1}), candidate.lower,
                      candidate.upper});
}

}  // namespace sep::solvers
