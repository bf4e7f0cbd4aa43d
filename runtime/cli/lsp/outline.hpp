#pragma once

// The names in a text that may be broken. Statements that parse give their definitions; the rest goes by tokens.

#include "sep/lang/parse.hpp"
#include "text.hpp"

namespace sep::lsp {

struct Token {
  enum class Type : std::uint8_t { name, number, string, comment, sign };

  Type type;
  Span span;
  std::string text;
};

struct Symbol {
  std::string name;
  std::string kind;  ///< its keyword, or "constraint", "objective" or "index"
  Span at;
  Span statement;
  std::string set{};  ///< for an index, the first word after its `in`
};

/// Whether it needs no quotes as a column's name.
bool is_plain_name(std::string_view text);

class Outline {
 public:
  Outline() = default;
  Outline(const Text& text, const lang::Document& document);

  /// The token that the cursor is in or just after; a name before any other.
  [[nodiscard]] const Token* token_at(std::size_t offset) const;
  /// The name before the `.` that ends at `offset`, past any subscripts; null if there is none.
  [[nodiscard]] const Token* owner_before(std::size_t offset) const;
  /// The indices in scope, the innermost first, and then what the model defines.
  [[nodiscard]] std::vector<Symbol> symbols_at(std::size_t offset) const;
  [[nodiscard]] std::optional<Symbol> find(std::string_view name, std::size_t offset) const;

 private:
  void take_definitions(const lang::Node& statement);
  void take_broken_definitions();
  void take_implied_variables();
  /// Token numbers: from a `;` or a keyword that starts a statement, to the next.
  [[nodiscard]] Span statement_around(std::size_t offset) const;
  [[nodiscard]] std::size_t bracket_around(std::size_t k, std::size_t first) const;
  [[nodiscard]] std::size_t closer_of(std::size_t opener, std::size_t end) const;
  [[nodiscard]] std::vector<std::size_t> names_bound_by(std::size_t in, std::size_t first) const;
  [[nodiscard]] std::vector<Symbol> indices_at(std::size_t offset) const;
  [[nodiscard]] bool is(std::size_t k, std::string_view text) const {
    return k < tokens_.size() && tokens_[k].text == text;
  }

  std::vector<Token> tokens_, comments_;
  std::vector<Symbol> symbols_;
};

}  // namespace sep::lsp
