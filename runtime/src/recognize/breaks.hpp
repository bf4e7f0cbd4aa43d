#pragma once

// Where a variable skips values, or a function of it jumps.

#include "recognize/function_set.hpp"

namespace sep::runtime {

/// Makes the pieces on either side of a condition meet where they agree there. Returns whether any did.
bool heal_joints(FunctionSet& functions);

/// Appends a break for each jump that is left, and stretches the piece below it up to the one above.
void close_jumps(FunctionSet& functions, std::vector<solvers::Break>& breaks);

/// Takes the slots that are to be tabulated out of the blocks: those that must be, those of listed variables, and with
/// `all_whole` those of any whole-number variable that `box` confines.
std::vector<Block> take_tables(FunctionSet& functions, const Box& box, bool all_whole);

/// Appends the slots as constant pieces, one for each value of their variable, and the breaks between those.
void add_tables(FunctionSet& functions, std::span<const Block> tables, const Box& box,
                std::vector<solvers::Break>& breaks);

/// Those breaks and the declared gaps, as an instance has them.
std::vector<solvers::Break> tidy_breaks(const Variables& variables, const Box& box, std::vector<solvers::Break> breaks);

}  // namespace sep::runtime
