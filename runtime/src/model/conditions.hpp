#pragma once

#include "model/value.hpp"

namespace sep::runtime {

/// The contexts of `frame` in which `condition` holds. `and` and `or` look no further than they must, so an earlier
/// test can guard a later one.
Indices satisfying(const Node& condition, const Frame& frame);

/// A single value for each context of `frame`.
Keys scalar_keys(const Node& node, const Frame& frame);

/// For each of `first` and then each of `second`, a number that is the same exactly where their contents are equal.
Indices equality_classes(const Keys& first, const Keys& second, const Place& place);

}  // namespace sep::runtime
