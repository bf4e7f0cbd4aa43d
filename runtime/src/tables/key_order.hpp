#pragma once

#include "tables/field.hpp"

namespace sep::runtime {

/// One place of some tuples, with its set in an order that every group of rows follows, a group being the rows that
/// agree in all other places. So days stay in order when the first product starts late. If the groups contradict each
/// other, the order of first appearance stays.
Keys ordered_by_groups(std::span<const Keys> places, std::size_t place);

}  // namespace sep::runtime
