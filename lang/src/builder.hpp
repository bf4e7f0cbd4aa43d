#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

#include "sep/lang/parse.hpp"

namespace sep::lang {

/// How a token is spaced when a document is formatted.
enum class Role { word, keyword, spaced, tight, prefix, open, attached_open, close, separator, heading, terminator };

struct Token {
  Span span;
  Role role = Role::word;
  std::string_view spelling;  ///< the standard spelling; empty keeps the source's
};

/// What the grammar needed and did not find.
enum class Expected {
  value,
  name,
  column,
  file,
  equals,
  open,
  round,
  square,
  relation,
  then,
  otherwise,
  semicolon,
  totals,
  lines
};

/// Unwinds to the start of the statement. Builder::fail records the diagnostic first.
struct StatementFailed {};

/// The state of one parse: a stack of finished nodes, which the grammar folds into their parents.
class Builder {
 public:
  struct Mark {
    std::size_t height = 0;
    std::size_t offset = 0;
  };

  Builder(Document& document, ParseOptions options, std::vector<Token>* tokens)
      : document_(document), text_(document.source->text()), options_(options), tokens_(tokens) {}

  [[nodiscard]] std::size_t offset(const char* at) const { return static_cast<std::size_t>(at - text_.data()); }
  [[nodiscard]] Mark mark(const char* at) const { return {stack_.size(), offset(at)}; }
  [[nodiscard]] std::size_t count_since(Mark mark) const { return stack_.size() - mark.height; }
  [[nodiscard]] Node& top() { return stack_.back(); }

  /// Whether a line ends between the latest token and `next`.
  [[nodiscard]] bool is_on_new_line(std::size_t next) const {
    return text_.substr(last_.end, next - last_.end).find_first_of("\r\n") != std::string_view::npos;
  }

  void token(Span span, Role role, std::string_view spelling);
  void comment(Span span);
  /// Pushes the token just read as a name, number or string.
  void leaf(Kind kind);
  /// Replaces the nodes pushed since `mark` by one parent.
  void fold(Kind kind, Mark mark);
  /// Folds the subscripts or column pushed since `mark` together with the node before them.
  void fold_suffix(Kind kind, Mark mark);

  void descend(std::size_t at);
  void ascend(std::size_t levels) { depth_ -= levels; }

  /// Checks the statement on top of the stack and moves it to the document.
  void finish_statement(std::size_t next);
  /// Reports the missing `;` unless it is optional at `next`. Throws unless a statement can start there.
  void missing_terminator(std::size_t next);
  void abandon_statement();

  [[noreturn]] void fail(Expected expected, std::size_t at);
  [[noreturn]] void fail(Span span, std::string message, std::string help, bool at_end = false);

 private:
  void report(Diagnostic diagnostic, bool at_end);
  void check_constraint(Node& statement, std::size_t next);
  [[nodiscard]] double read_number(std::string_view spelling);

  Document& document_;
  std::string_view text_;
  ParseOptions options_;
  std::vector<Token>* tokens_;
  std::vector<Node> stack_;
  std::vector<Span> open_brackets_;
  Span last_;  ///< the latest token
  std::size_t depth_ = 0;
};

/// Parses `document.source` into `document`, and lists the tokens if asked to.
void run_grammar(Document& document, ParseOptions options, std::vector<Token>* tokens);

}  // namespace sep::lang
