#pragma once

#include "model/value.hpp"

namespace sep::runtime {

Value evaluate(const Node& node, const Frame& frame);

/// The elements of `target` that the subscripts of the index node `node` pick.
Value subscript(const Value& target, const Node& node, const Frame& frame);

/// A call of a built-in function or a `def`.
Value evaluate_call(const Node& node, const Frame& frame);
std::vector<std::string> function_names();

/// The ends of a range node, which must be whole numbers. Both have the same shape.
std::array<Value, 2> range_ends(const Node& node, const Frame& frame);

/// `node` without the parentheses around it.
inline const Node& ungrouped(const Node& node) { return node.kind == Kind::group ? ungrouped(node.children[0]) : node; }

// Arithmetic, element by element. `place` is the operation's own.
Value add(Value a, Value b, bool subtract, const Frame& frame, const Place& place);
Value multiply(Value a, Value b, const Frame& frame, const Place& place);
Value divide(Value a, Value b, const Frame& frame, const Place& place);
Value raise(Value base, Value exponent, const Frame& frame, const Place& place);
Value negate(Value value, const Place& place);
/// A function of one argument, or `max` of two.
Value apply(Operation fn, std::vector<Value> args, const Frame& frame, const Place& place);

/// `shape` with these numbers, unless one is NaN.
Value defined(const Value& shape, Column numbers, const Frame& frame, const Place& place);

}  // namespace sep::runtime
