#pragma once

// Outer approximation (Duran and Grossmann), with HiGHS for the mixed-integer linear programs. Each point of HiGHS's
// only proposes decisions: sep solves for the rest, checks the plan, and takes tangents there. The bound is HiGHS's.

#include "search/standing.hpp"

namespace sep::solvers {

/// Goes on until the standing is settled or no tangent helps. `centre` is a point of the relaxation, or empty.
void approximate_from_outside(const Functions& functions, const ImpliedBounds& bounds, const Doubles& centre,
                              Standing& standing, const Control& control);

bool has_only_straight_arcs(const Functions& functions);

/// Whether the terms of some row differ so much in size that HiGHS's tolerances may hide some.
bool is_ill_scaled(const Functions& functions, const ImpliedBounds& bounds);

}  // namespace sep::solvers
