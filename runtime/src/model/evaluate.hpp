#pragma once

#include "model/value.hpp"

namespace sep::runtime {

Value evaluate(const Node& node, const Frame& frame);

/// What a look-up under `default` did not find. Such cells of its value hold anything.
struct Absence {
  Value mask{Column()};   ///< not 0 where a key or a step is absent
  bool is_total = false;  ///< there was nothing to look in

  void add(const Value& shape, const Indices& found, const Frame& frame, const Place& place);
};

/// The elements of `target` that the subscripts of the index node `node` pick. Without `absence`, all must exist.
Value subscript(const Value& target, const Node& node, const Frame& frame, Absence* absence = nullptr);
/// The column that the field node `node` names, at the rows `target`.
Value column_of(const Value& target, const Node& node, const Frame& frame);
/// As `evaluate`, but a look-up or a step through a set may find nothing.
Value look_for(const Node& node, const Frame& frame, Absence* absence);
/// A list, or with `keyed`, a vector over the members of its indexing. The node may also be a generator.
Value evaluate_comprehension(const Node& node, const Frame& frame, bool keyed = false);
/// A table's cells, by row and then by header.
Value matrix_of(const TablePtr& table, const Place& place);
/// If `factor` is the log(x/s) of x*log(x/s) and some s is 0: the logarithm as if that s were 1, with that x held at 0.
std::optional<Value> logarithm_in_entropy(const Node& factor, const Node& product, const Frame& frame);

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
/// `a @ b`, which sums over the last index of `a` and the first of `b`.
Value matrix_product(Value a, Value b, const Frame& frame, const Place& place);
Value raise(Value base, Value exponent, const Frame& frame, const Place& place);
Value negate(Value value, const Place& place);
/// A function of one argument, or `max` of two.
Value apply(Operation fn, std::vector<Value> args, const Frame& frame, const Place& place);

/// `fn` of aligned arguments, of which some hold variables.
Value composed(Operation fn, std::span<Value> args, std::vector<Column> numbers, const Frame& frame,
               const Place& place);
/// `shape`, with each of the `items` added to its `owner`.
Value summed(const Value& items, const Indices& owner, const Value& shape, const Frame& frame, const Place& place);
/// `shape` with these numbers, unless one is NaN.
Value defined(const Value& shape, Column numbers, const Frame& frame, const Place& place);

}  // namespace sep::runtime
