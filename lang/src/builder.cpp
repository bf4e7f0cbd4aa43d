#include "builder.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <charconv>
#include <iterator>
#include <utility>

#include "lang/utf8.hpp"
#include "syntax_errors.hpp"

namespace sep::lang {
namespace {

/// The content of a string token. Inside straight quotes, a doubled quote stands for one.
std::string unquote(std::string_view token) {
  const std::size_t begin = utf8::first(token).bytes;
  const std::size_t end = utf8::align(token, token.size() - 1);
  std::string content;
  for (std::size_t i = begin; i < end; ++i) {
    content += token[i];
    if (begin == 1 && token[i] == token[0]) ++i;
  }
  return content;
}

std::string lower_case(std::string word) {
  for (char& c : word) c = static_cast<char>(c | 0x20);
  return word;
}

/// Kinds whose first child is a name that becomes the node's own text.
bool absorbs_name(const Node& node) {
  const Kind kind = node.kind;
  return kind == Kind::item || kind == Kind::call || kind == Kind::option ||
         (kind == Kind::binding && node.children.size() == 2);
}

}  // namespace

void Builder::token(Span span, Role role, std::string_view spelling) {
  last_ = span;
  if (role == Role::open || role == Role::attached_open) open_brackets_.push_back(span);
  if (role == Role::close) open_brackets_.pop_back();
  if (tokens_ != nullptr) tokens_->push_back({span, role, spelling});
}

void Builder::comment(Span span) {
  if (document_.comments.empty() || document_.comments.back().end <= span.begin) document_.comments.push_back(span);
}

double Builder::read_number(std::string_view spelling) {
  std::string digits(spelling);
  std::erase(digits, '_');
  double value = 0;
  if (std::from_chars(digits.data(), digits.data() + digits.size(), value).ec != std::errc()) {
    fail(last_, "this number is outside the range of 1e-308 to 1e308", "change the units, or write `inf` or 0");
  }
  return value;
}

void Builder::leaf(Kind kind) {
  const std::string_view spelling = text_.substr(last_.begin, last_.end - last_.begin);
  Node node;
  node.kind = kind;
  node.span = last_;
  node.text = kind == Kind::string ? unquote(spelling) : std::string(spelling);
  if (kind == Kind::number) node.number = read_number(spelling);
  stack_.push_back(std::move(node));
}

void Builder::fold(Kind kind, Mark mark) {
  Node node;
  node.kind = kind;
  node.span = {mark.offset, last_.end};
  const auto first = stack_.begin() + static_cast<std::ptrdiff_t>(mark.height);
  node.children.assign(std::make_move_iterator(first), std::make_move_iterator(stack_.end()));
  stack_.erase(first, stack_.end());
  if (kind == Kind::group && node.children.size() > 1) node.kind = Kind::tuple;
  if (kind == Kind::list && !node.children.empty() && node.children[0].kind == Kind::generator) {
    if (node.children.size() > 1)
      fail(node.children[1].span, "nothing can follow the `for` of a list",
           "put the filter last, or close the list before this");
    node.kind = Kind::comprehension;
    node.children = std::vector(std::move(node.children[0].children));
  }
  if (kind == Kind::binding && node.children.size() == 2 && node.children[0].kind == Kind::tuple) {
    std::swap(node.children[0], node.children[1]);
  } else if (absorbs_name(node)) {
    node.text = kind == Kind::option ? lower_case(node.children.front().text) : node.children.front().text;
    node.children.erase(node.children.begin());
  }
  stack_.push_back(std::move(node));
}

void Builder::fold_suffix(Kind kind, Mark mark) {
  fold(kind, {mark.height - 1, stack_[mark.height - 1].span.begin});
  if (kind != Kind::field) return;
  top().text = std::move(top().children.back().text);
  top().children.pop_back();
}

void Builder::descend(std::size_t at) {
  if (++depth_ <= max_nesting) return;
  fail({at, at + 1}, fmt::format("this is nested too deeply: the limit is {} levels", max_nesting),
       "name the inner parts with `param` or `def`");
}

void Builder::check_constraint(Node& statement, std::size_t next) {
  const Node* comparison = statement.find(Kind::comparison);
  if (comparison == nullptr) {
    if (!options_.interactive || statement.children.size() > 1) fail(Expected::relation, next);
    statement.kind = Kind::query;
  } else if (auto fault = chain_fault(*document_.source, *comparison)) {
    report(std::move(*fault), false);
    throw StatementFailed{};
  }
}

void Builder::finish_statement(std::size_t next) {
  if (top().kind == Kind::constraint) check_constraint(top(), next);
  document_.statements.push_back(std::move(top()));
  stack_.pop_back();
}

void Builder::missing_terminator(std::size_t next) {
  if (tokens_ != nullptr) tokens_->push_back({{last_.end, last_.end}, Role::terminator, ";"});
  if (next == text_.size()) return;
  if (!is_on_new_line(next)) {
    document_.statements.pop_back();
    fail(Expected::semicolon, next);
  }
  if (!options_.interactive) report(missing_semicolon(*document_.source, last_), false);
}

void Builder::abandon_statement() {
  stack_.clear();
  open_brackets_.clear();
  depth_ = 0;
}

void Builder::report(Diagnostic diagnostic, bool at_end) {
  if (document_.diagnostics.empty()) document_.unfinished = at_end;
  document_.diagnostics.push_back(std::move(diagnostic));
}

void Builder::fail(Expected expected, std::size_t at) {
  const Span bracket = open_brackets_.empty() ? Span{} : open_brackets_.back();
  report(diagnose({*document_.source, expected, at, last_, bracket}), at == text_.size());
  throw StatementFailed{};
}

void Builder::fail(Span span, std::string message, std::string help, bool at_end) {
  report({Severity::error, std::move(message), std::move(help), excerpt(*document_.source, span), {}}, at_end);
  throw StatementFailed{};
}

}  // namespace sep::lang
