#pragma once

// The built-in functions other than the primitives. table.cpp lists them.

#include "model/evaluate.hpp"

namespace sep::runtime {

struct Call {
  const Node& node;
  const Frame& frame;

  [[nodiscard]] Place place() const { return frame.at(node); }
  [[nodiscard]] Value argument(std::size_t i) const { return evaluate(node.children[i], frame); }
};

// reductions.cpp
Value call_sum(const Call& call);
Value call_count(const Call& call);
Value call_mean(const Call& call);
Value call_prod(const Call& call);
Value call_min(const Call& call);
Value call_max(const Call& call);
Value call_norm(const Call& call);
Value call_dot(const Call& call);
Value call_cumsum(const Call& call);

// order.cpp
Value call_first(const Call& call);
Value call_last(const Call& call);
Value call_prev(const Call& call);
Value call_next(const Call& call);
Value call_position(const Call& call);
Value call_columns(const Call& call);
/// `prev` or `next`, whose step may lead off the end if there is an `absence`.
Value step_in_set(const Call& call, int way, Absence* absence);

// default.cpp
Value call_default(const Call& call);

// data.cpp
Value call_round(const Call& call);
Value call_floor(const Call& call);
Value call_ceil(const Call& call);
Value call_mod(const Call& call);
Value call_factorial(const Call& call);
Value call_choose(const Call& call);
Value call_norminv(const Call& call);

// piecewise.cpp
Value call_piecewise(const Call& call);

}  // namespace sep::runtime
