#pragma once

#include <array>
#include "model/value.hpp"

namespace sep::runtime {

/// The contexts of `frame` in which `condition` holds. `and` and `or` look no further than they must, so an earlier
/// test can guard a later one.
Indices satisfying(const Node& condition, const Frame& frame);

/// A single value for each context of `frame`.
Value scalar_in_each(const Node& node, const Frame& frame);
Keys scalar_keys(const Node& node, const Frame& frame);

/// Numbers that are in the order of the two values' cells. Text goes by its order in the set that one side is from.
std::array<Column, 2> ranks_of(const Value& a, const Value& b, const Place& a_place, const Place& b_place);

/// For each of `first` and then each of `second`, a number that is the same exactly where their contents are equal.
Indices equality_classes(const Keys& first, const Keys& second, const Place& place);

}  // namespace sep::runtime
