#pragma once

#include "result/outcome.hpp"

namespace sep::runtime::html {

/// The picture of Theorem 2.2: some variables' marginal costs meeting the price line. Empty if there is none to draw.
std::string margins_section(const Outcome& outcome);

}  // namespace sep::runtime::html
