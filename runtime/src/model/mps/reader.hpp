#pragma once

#include "model/model.hpp"

namespace sep::runtime {

/// Reads a QPS or MPS file, in fixed or free format.
Model read_mps(std::shared_ptr<const lang::Source> source);

}  // namespace sep::runtime
