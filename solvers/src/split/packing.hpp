#pragma once

#include "problem/instance.hpp"
#include "solvers/parcel.hpp"

namespace sep::solvers {

/// For a convex instance whose curves are parabolas or formulas.
void pack(ParcelWriter& out, const Instance& instance);
Instance unpack_instance(ParcelReader& in);

}  // namespace sep::solvers
