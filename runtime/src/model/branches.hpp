#pragma once

// `if` on variables, and on vectors element by element. Such a condition picks a branch for each cell, and not for each
// context.

#include "model/value.hpp"

namespace sep::runtime {

using Branch = std::function<Value(const Frame&)>;

bool is_condition(const Node& node);

/// Whether the node may hold variables, or after a solve, their values.
bool may_hold_variables(const Node& node, const Frame& frame);

/// `yes` where all the conditions hold, and `no` elsewhere. A test on data still guards what follows it.
Value choose(std::span<const Node* const> conditions, const Branch& yes, const Branch& no, const Frame& frame,
             const Place& place);

/// An indexing without what depends on variables: tests in its filter, and the ends of its first range.
struct OpenIndexing {
  /// `frame` gains the furthest that those ends can be, which the range then runs to.
  OpenIndexing(const Node& written, Frame& frame);

  Node indexing;
  std::vector<Node> conditions;  ///< which a member must also meet
  bool has_open_range = false;
};

}  // namespace sep::runtime
