#pragma once

#include <variant>

#include "model/domain.hpp"
#include "model/separable.hpp"
#include "sep/lang/syntax.hpp"

namespace sep::runtime {

using lang::Kind;
using lang::Node;
using lang::Op;

/// What an expression is in every context of a Frame at once: a scalar or a vector in each.
/// Its cells run through the vector's elements, context by context.
struct Value {
  using Data = std::variant<Column, Keys, Separable>;

  Data data;
  DomainPtr domain;     ///< null for a scalar
  bool varies = false;  ///< false if it is the same in every context, and so stored once
  std::size_t contexts = 1;

  [[nodiscard]] std::size_t width() const { return width_of(domain); }
  [[nodiscard]] std::size_t cells() const { return contexts * width(); }
  [[nodiscard]] const Keys* keys() const { return std::get_if<Keys>(&data); }
  /// Whether this is a whole table, with all its rows.
  [[nodiscard]] bool is_table() const {
    return keys() != nullptr && keys()->table && domain && !varies && keys()->cells.is_all(keys()->table->rows);
  }
  [[nodiscard]] bool has_variables() const { return std::holds_alternative<Separable>(data); }
  /// The same shape with other content.
  [[nodiscard]] Value with(Data content) const { return {std::move(content), domain, varies, contexts}; }
};

class Environment;

struct Binding {
  std::string_view name;
  Value value;
};

/// All the contexts in which an expression is evaluated: one for each combination of the indices in scope. Working on
/// them together is what keeps evaluation in columns, with no tree or string for each variable.
struct Frame {
  Environment* environment = nullptr;
  const lang::Source* source = nullptr;
  std::size_t size = 1;
  std::vector<Binding> bindings;

  [[nodiscard]] Place at(const Node& node) const { return {source, node.span}; }
  [[nodiscard]] const Value* find(std::string_view name) const;
  /// The frame whose context i is this one's context `contexts[i]`.
  [[nodiscard]] Frame gather(const Indices& contexts) const;
  /// A single context, with only the bindings that do not vary.
  [[nodiscard]] Frame invariant() const;
  /// Such as " (where j = 3)": which cell of `value` is meant. Empty if there is just one.
  [[nodiscard]] std::string locate(const Value& value, std::size_t cell) const;
};

Value value_of(const Set& set);
Value text_value(std::string_view text);

inline DomainPtr list_domain(std::size_t size) { return domain_of({range_field(1, size), nullptr}, true); }

/// Only the data is gathered; the caller sets the shape.
Value gather_cells(const Value& value, const Indices& cells, const Place& place);

/// `value` with the given shape, repeated as needed. Fails if it is a vector that does not fit `domain`.
Value broadcast(Value value, const DomainPtr& domain, bool varies, const Frame& frame, const Place& place);
/// Gives all the values one shape.
void align(std::span<Value> values, const Frame& frame, const Place& place);

/// Fails on text and on variables.
Column numbers_of(const Value& value, const Place& place);
Separable separable_of(Value value, const Place& place);
/// Numbers become a field of their own.
Keys keys_of(const Value& value, const Place& place);

/// A set's own members, or else the distinct values of a vector in order of first appearance.
Set set_of(const Value& value, const Place& place);

}  // namespace sep::runtime
