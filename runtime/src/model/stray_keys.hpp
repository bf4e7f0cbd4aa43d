#pragma once

#include <optional>

#include "tables/field.hpp"

namespace sep::runtime {

/// A join leaves out the rows whose key matches no index, which is often meant. This is the warning for a key that
/// looks like a slip for one that would match. `classes` is for `indices` and then `keys`, as equality_classes has it.
std::optional<Diagnostic> misspelt_key(const Keys& indices, const Keys& keys, const Indices& classes,
                                       const Place& place);

}  // namespace sep::runtime
