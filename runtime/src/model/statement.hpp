#pragma once

#include <memory>

#include "sep/lang/parse.hpp"
#include "support/failure.hpp"

namespace sep::runtime {

/// A statement, and the parsed text that keeps it alive.
struct Statement {
  std::shared_ptr<const lang::Document> document;
  const lang::Node* node = nullptr;

  [[nodiscard]] lang::Kind kind() const { return node->kind; }
  [[nodiscard]] const lang::Source* source() const { return document->source.get(); }
  [[nodiscard]] Place place() const { return {source(), node->span}; }
  [[nodiscard]] Place at(const lang::Node& part) const { return {source(), part.span}; }
  /// The first name that it defines, or its label; empty if it has none.
  [[nodiscard]] std::string_view name() const {
    return node->children[0].kind == lang::Kind::item ? std::string_view(node->children[0].text) : std::string_view();
  }
  [[nodiscard]] bool is_objective() const { return kind() == lang::Kind::minimize || kind() == lang::Kind::maximize; }
  [[nodiscard]] bool is_definition() const {
    using enum lang::Kind;
    return kind() == param || kind() == let || kind() == set || kind() == table || kind() == def || kind() == var;
  }
};

}  // namespace sep::runtime
