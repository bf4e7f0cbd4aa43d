#pragma once

#include "result/outcome.hpp"

namespace sep::runtime {

/// A variable that rests on a bound which only the rows imply has taken over part of their prices. This hands that
/// back where one row is plainly the bound, and otherwise withdraws the prices that may lack it.
void return_prices_to_rows(Outcome& outcome);

}  // namespace sep::runtime
