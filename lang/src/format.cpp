// Formatting works on the parser's tokens and changes only the space between them, so it cannot change the tree.

#include "sep/lang/format.hpp"

#include <algorithm>

#include "builder.hpp"

namespace sep::lang {
namespace {

bool wants_space(Role left, Role right) {
  if (right == Role::close || right == Role::separator || right == Role::terminator) return false;
  if (right == Role::attached_open || right == Role::tight) return false;
  return left != Role::tight && left != Role::prefix && left != Role::open && left != Role::attached_open;
}

bool starts_declaration(const Token& token) { return token.role == Role::keyword || token.role == Role::heading; }

class Formatter {
 public:
  explicit Formatter(const Document& document) : source_(*document.source), comments_(document.comments) {}

  std::string run(const std::vector<Token>& tokens) {
    for (const Token& token : tokens) {
      if (between_statements_ && starts_declaration(token)) under_heading_ = false;
      write_comments_before(token.span.begin);
      write(token);
    }
    under_heading_ = false;
    write_comments_before(source_.text().size());
    return out_.empty() ? out_ : out_ + '\n';
  }

 private:
  /// Keeps the source's line breaks before `offset`, with at most one blank line. False if it has none.
  bool break_line(std::size_t offset, bool closing) {
    const std::string_view gap = source_.text({done_, offset});
    const auto breaks = std::max(std::ranges::count(gap, '\n'), std::ranges::count(gap, '\r'));
    if (breaks == 0 || out_.empty()) return out_.empty();
    out_.append(breaks > 1 ? 2 : 1, '\n');
    out_.append((under_heading_ ? 2U : 0U) + (between_statements_ || closing ? 0U : 4U), ' ');
    return true;
  }

  void write_comments_before(std::size_t offset) {
    for (; next_comment_ < comments_.size() && comments_[next_comment_].begin < offset; ++next_comment_) {
      const Span span = comments_[next_comment_];
      std::string_view text = source_.text(span);
      if (!break_line(span.begin, false)) out_ += text.starts_with("/*") ? " " : "  ";
      text = text.substr(0, text.find_last_not_of(" \t") + 1);
      out_ += text;
      done_ = span.end;
      previous_ = Role::spaced;
    }
  }

  void write(const Token& token) {
    const std::string_view text = token.spelling.empty() ? source_.text(token.span) : token.spelling;
    if (!break_line(token.span.begin, token.role == Role::close)) {
      const bool would_join = out_.back() == '.' && text.front() == '.';
      if (would_join || wants_space(previous_, token.role)) out_ += ' ';
    }
    out_ += text;
    done_ = token.span.end;
    previous_ = token.role;
    between_statements_ = token.role == Role::terminator || token.role == Role::heading;
    under_heading_ = under_heading_ || token.role == Role::heading;
  }

  const Source& source_;
  const std::vector<Span>& comments_;
  std::string out_;
  std::size_t done_ = 0;
  std::size_t next_comment_ = 0;
  Role previous_ = Role::terminator;
  bool between_statements_ = true;
  bool under_heading_ = false;
};

}  // namespace

std::string format(const Document& document) {
  Document again;
  again.source = document.source;
  std::vector<Token> tokens;
  run_grammar(again, {}, &tokens);
  return again.ok() ? Formatter(again).run(tokens) : std::string(document.source->text());
}

}  // namespace sep::lang
