#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "sep/lang/source.hpp"

namespace sep::lang {

/// What a Node is. Each comment lists its children; brackets mark the optional ones.
enum class Kind : std::uint8_t {
  // Statements.
  param,       ///< item, [expression]
  set,         ///< item, expression
  table,       ///< item, [string], option...
  def,         ///< item, name..., expression
  var,         ///< one or more of: item..., bound..., option...
  minimize,    ///< [item], expression
  maximize,    ///< [item], expression
  constraint,  ///< [item], comparison, [indexing]
  print,       ///< expression...
  query,       ///< expression; only in interactive input

  // Parts of statements.
  item,      ///< [indexing]; `text` is the name
  bound,     ///< expression, whose `op` is the relation
  option,    ///< name or string..., or an expression; `text` is its keyword, such as "key", "sheet", "integer" or "or"
  indexing,  ///< binding..., [filter]
  binding,   ///< expression, [tuple of names]; `text` is the index name, or empty
  filter,    ///< condition

  // Expressions.
  number,       ///< `number` is the value and `text` the spelling
  string,       ///< `text` is the content
  name,         ///< `text`
  list,         ///< expression...
  group,        ///< expression, in parentheses
  range,        ///< first, last
  sum,          ///< two or more terms, each after the first with its `op`
  product,      ///< two or more factors, each after the first with its `op`
  sign,         ///< operand, whose `op` is plus or minus
  power,        ///< base, exponent
  index,        ///< target, subscript...
  field,        ///< target; `text` is the column
  call,         ///< argument...; `text` is the function
  generator,    ///< expression, indexing; the only argument of a call
  comparison,   ///< two or more sides, each after the first with its `op`
  conjunction,  ///< two or more conditions
  disjunction,  ///< two or more conditions
  negation,     ///< condition

  // Later additions, which come last so that the others keep their numbers.
  let,            ///< item, expression; a statement
  conditional,    ///< condition, the value if it holds, the value if not
  comprehension,  ///< expression, indexing
  tuple,          ///< two or more expressions
  slice,          ///< `:` as a subscript
  baseline,       ///< item, expression; a statement
};

/// The operator that stands before a node.
enum class Op : std::uint8_t {
  none,
  plus,
  minus,
  times,
  over,
  equal,
  unequal,
  less,
  at_most,
  greater,
  at_least,
  in,
  matrix_times
};

/// Long sums and products are flat, so no tree is deeper than a small multiple of `max_nesting`.
struct Node {
  Kind kind = Kind::name;
  Op op = Op::none;
  Span span;
  double number = 0;
  std::string text;
  std::vector<Node> children;

  /// The first child of that kind, or null.
  [[nodiscard]] const Node* find(Kind wanted) const {
    for (const Node& child : children) {
      if (child.kind == wanted) return &child;
    }
    return nullptr;
  }
};

/// Calls `visit(node)` on `root` and everything below it, parents first, in source order.
template <class Visitor>
void walk(const Node& root, const Visitor& visit) {
  visit(root);
  for (const Node& child : root.children) walk(child, visit);
}

}  // namespace sep::lang
