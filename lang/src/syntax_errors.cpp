#include "syntax_errors.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <utility>

#include "lang/utf8.hpp"

namespace sep::lang {
namespace {

Diagnostic error_at(const Source& source, Span span, std::string message, std::string help) {
  return {Severity::error, std::move(message), std::move(help), excerpt(source, span), {}};
}

bool is_digit(char32_t c) { return c >= '0' && c <= '9'; }

/// The word or single character at the start of `text`.
std::string_view next_word(std::string_view text) {
  constexpr std::size_t longest = 40;
  std::size_t end = 0;
  for (auto c = utf8::first(text); end < longest && (utf8::is_letter(c.code) || is_digit(c.code));
       c = utf8::first(text.substr(end))) {
    end += c.bytes;
  }
  return text.substr(0, end > 0 ? end : std::max<std::size_t>(1, utf8::first(text).bytes));
}

bool is_one_of(std::string_view word, std::initializer_list<std::string_view> keywords) {
  return std::ranges::any_of(keywords, [&](std::string_view keyword) {
    return std::ranges::equal(word, keyword, [](char a, char b) { return (a | 0x20) == b; });
  });
}

bool starts_statement(std::string_view rest) {
  return rest.starts_with("s.t.") || is_one_of(next_word(rest), {"subject", "param", "let", "set", "table", "def",
                                                                 "var", "minimize", "maximize", "print", "baseline"});
}

/// Habits from other notations, and what to write here.
constexpr std::array<std::pair<std::string_view, std::string_view>, 14> foreign_notation{{
    {"²", "write `^2`"},
    {"³", "write `^3`"},
    {"÷", "write `/`"},
    {"√", "write `sqrt(...)`"},
    {"∞", "write `inf`"},
    {"∑", "write `sum(... for j in J)`"},
    {"%", "write a percentage as a fraction, such as 0.05, and a remainder as `mod(a, b)`; comments start with `#`"},
    {"|", "write `abs(...)` for an absolute value, and `or` in a condition"},
    {"&", "write `and`"},
    {"{", "write `x[j in J]` to declare, and `sum(... for j in J)` to add up"},
    {":=", "write `=`"},
    {"$", "write the number without its currency"},
    {"€", "write the number without its currency"},
    {"\\", "a statement may go on over several lines without any mark"},
}};

struct Wording {
  std::string_view wanted, help;
};

Wording wording(Expected expected) {
  switch (expected) {
    case Expected::value: return {"a value", "write a number, a name or an expression here"};
    case Expected::name: return {"a name", "a name starts with a letter or `_`"};
    case Expected::column: return {"a column name", "write a name, or any header in double quotes"};
    case Expected::file: return {"text in quotes", "for example: table t = \"plants.csv\" key name decimal \",\""};
    case Expected::totals:
      return {"`skip`, `keep` or the rows' labels in quotes",
              "for example: totals skip, or totals \"World\", \"Europe\""};
    case Expected::lines: return {"a number of lines", "for example: headers 2"};
    case Expected::equals: return {"`=`", "a definition has the form `param name = value`"};
    case Expected::open: return {"`(`", "a function is defined as in `def f(u, k) = k*u^2`"};
    case Expected::round: return {"`)`", "close the bracket"};
    case Expected::square: return {"`]`", "close the bracket"};
    case Expected::relation:
      return {"`=`, `<=` or `>=`", "a constraint compares two sides; an objective starts with `minimize`"};
    case Expected::then: return {"`then`", "write `if condition then a else b`"};
    case Expected::otherwise: return {"`else`", "an `if` needs a value either way; add `else 0` for nothing"};
    case Expected::semicolon: break;
  }
  return {"`;`", "end each statement with `;`"};
}

bool follows_value(Expected expected) {
  using enum Expected;
  return expected == round || expected == square || expected == relation || expected == then || expected == otherwise ||
         expected == semicolon;
}

/// An `if`, `then`, `else` or `for` that is out of place.
std::optional<Diagnostic> stray_keyword(const Stumble& stumble, std::string_view word, Span here) {
  constexpr std::string_view conditional =
      "for a value, write `if condition then a else b`; a filter follows its indices, as in `for j in J if j > 1`";
  if (!follows_value(stumble.expected)) return std::nullopt;
  if (is_one_of(stumble.source.text(stumble.previous), {"if"}))
    return error_at(stumble.source, stumble.previous, "this `if` has no `then`", std::string(conditional));
  if (is_one_of(word, {"if", "then", "else"}) && stumble.expected != Expected::otherwise)
    return error_at(stumble.source, here, fmt::format("`{}` cannot stand here", word), std::string(conditional));
  if (is_one_of(word, {"elif", "elseif", "elsif"}))
    return error_at(stumble.source, here, fmt::format("`{}` is not part of the language", word), "write `else if`");
  if (is_one_of(word, {"in"}) && stumble.expected == Expected::square && stumble.source.text(stumble.previous) == ")")
    return error_at(stumble.source, here, "a tuple before `in` holds only names",
                    "to fix one place, add a filter: `(i, j) in lanes if i = \"A\"`");
  if (is_one_of(word, {"for"}))
    return error_at(stumble.source, here, "`for` cannot stand here",
                    "write `sum(a for i in I, j in J)` with one `for`, or `[a for i in I]` for a list; a declaration "
                    "takes its indices as in `x[i in I]`");
  return std::nullopt;
}

std::optional<Diagnostic> missing_operator(const Stumble& stumble, std::string_view rest) {
  const Source& source = stumble.source;
  const std::string_view previous = source.text(stumble.previous);
  const std::string_view word = next_word(rest);
  const char32_t first = utf8::first(rest).code;
  const Span both{stumble.previous.begin, stumble.at + word.size()};
  if (source.line_at(stumble.at).begin > stumble.previous.begin) return std::nullopt;
  if (stumble.expected == Expected::relation && is_one_of(previous, {"min", "max", "minimum", "maximum"})) {
    const std::string_view keyword = (previous[1] | 0x20) == 'i' ? "minimize" : "maximize";
    return error_at(source, stumble.previous, fmt::format("`{}` does not start a statement", previous),
                    fmt::format("write `{}`", keyword));
  }
  if (!utf8::is_letter(first) && !is_digit(first) && first != '(') return std::nullopt;
  if (is_one_of(word, {"for", "if", "in", "and", "or", "then", "else", "integer", "key", "decimal", "sheet", "totals",
                       "headers", "split"}))
    return std::nullopt;
  std::string_view line = source.text({source.line_at(stumble.at).begin, stumble.previous.begin});
  const bool first_word = line.find_first_not_of(" \t") == std::string_view::npos;
  line.remove_prefix(std::min(line.size(), line.find_first_not_of(" \t", line.rfind(';') + 1)));
  if (stumble.expected == Expected::relation && first_word && utf8::is_letter(utf8::first(previous).code)) {
    return error_at(source, both, fmt::format("`{}` does not start a statement", previous),
                    fmt::format("start with param, let, set, table, def, var, minimize, maximize, subject to or print; "
                                "for a product write `{}*{}`",
                                previous, word));
  }
  return error_at(
      source, both, fmt::format("an operator is missing between `{}` and `{}`", previous, word),
      is_one_of(next_word(line), {"table"})
          ? fmt::format("for keys of several columns write `key {}, {}`; a header with a space goes in quotes",
                        previous, word)
          : fmt::format("for a product write `{}*{}`", previous, word));
}

Diagnostic unclosed_bracket(const Stumble& stumble, std::string_view found) {
  const std::string_view closer = wording(stumble.expected).wanted;
  Diagnostic diagnostic = error_at(stumble.source, stumble.open_bracket,
                                   fmt::format("this `{}` is never closed", stumble.source.text(stumble.open_bracket)),
                                   fmt::format("add the {} before {}", closer, found));
  diagnostic.related.push_back(excerpt(stumble.source, {stumble.previous.end, stumble.previous.end},
                                       fmt::format("expected {} by here", closer)));
  return diagnostic;
}

}  // namespace

Diagnostic missing_semicolon(const Source& source, Span last_token) {
  return error_at(source, {last_token.end, last_token.end}, "this statement has no `;` at its end", "add `;` here");
}

Diagnostic diagnose(const Stumble& stumble) {
  const Source& source = stumble.source;
  const std::string_view rest = source.text().substr(stumble.at);
  const std::string found = rest.empty() ? "the end of the text" : fmt::format("`{}`", next_word(rest));
  const Span here = rest.empty() ? Span{stumble.previous.end, stumble.previous.end}
                                 : Span{stumble.at, stumble.at + next_word(rest).size()};
  for (const auto& [notation, help] : foreign_notation) {
    if (!rest.starts_with(notation)) continue;
    return error_at(source, here, fmt::format("`{}` is not part of the language", notation), std::string(help));
  }
  if (follows_value(stumble.expected) && is_one_of(next_word(rest), {"binary", "not"})) {
    return error_at(source, here, fmt::format("{} cannot stand here", found),
                    next_word(rest).size() == 3 ? "write `not (a in S)`"
                                                : "it belongs in a declaration, as in `var build[sites] binary`");
  }
  if (auto diagnostic = stray_keyword(stumble, next_word(rest), here)) return *diagnostic;
  if (stumble.expected == Expected::semicolon && starts_statement(rest)) {
    return missing_semicolon(source, stumble.previous);
  }
  if (follows_value(stumble.expected) && !starts_statement(rest)) {
    if (auto diagnostic = missing_operator(stumble, rest)) return *diagnostic;
  }
  if (stumble.expected == Expected::square && rest.starts_with(':'))
    return error_at(source, here, "`:` stands only alone, for a whole index", "for a stretch write `x[2..5]`");
  if (stumble.expected == Expected::round || stumble.expected == Expected::square) {
    return unclosed_bracket(stumble, found);
  }
  if (follows_value(stumble.expected) && (rest.starts_with(')') || rest.starts_with(']'))) {
    return error_at(source, here, fmt::format("this {} closes no bracket", found), "remove it, or add its opening");
  }
  auto [wanted, help] = wording(stumble.expected);
  if (follows_value(stumble.expected) && rest.starts_with(',')) {
    help = "separate statements with `;`, and write decimals with a point";
  }
  if (rest.starts_with('<') || rest.starts_with('>')) help = "write `<=` or `>=`";
  if (stumble.expected == Expected::otherwise && rest.find_first_of("<>=") == 0)
    help = "an `if` chooses a value, not a constraint: write `x >= if c then 1 else 2`";
  return error_at(source, here, fmt::format("expected {}, found {}", wanted, found), std::string(help));
}

std::optional<Diagnostic> chain_fault(const Source& source, const Node& comparison) {
  const std::vector<Node>& sides = comparison.children;
  for (std::size_t i = 1; i < sides.size(); ++i) {
    const Span between{sides[i - 1].span.end, sides[i].span.begin};
    const Op op = sides[i].op;
    if (op == Op::less || op == Op::greater) {
      const char sign = op == Op::less ? '<' : '>';
      return error_at(source, between, fmt::format("a constraint cannot be strict, as `{}` is", sign),
                      fmt::format("write `{}=`", sign));
    }
    if (op == Op::unequal || op == Op::in) {
      return error_at(source, between, "`!=` and `in` are for conditions, not constraints", "use `=`, `<=` or `>=`");
    }
    if (i > 2) return error_at(source, between, "a chain has at most three sides", "split it into two constraints");
    if (op != sides[1].op) {
      return error_at(source, between, "a chain must point one way", "write `low <= expression <= high`");
    }
  }
  return std::nullopt;
}

}  // namespace sep::lang
