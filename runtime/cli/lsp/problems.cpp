#include "problems.hpp"

#include <fmt/format.h>

#include "outline.hpp"

namespace sep::lsp {
namespace {

struct Edit {
  Span span;
  std::string text;
};

/// What stands between `start` and `end`, if the text is no more than that.
std::optional<std::string> between(std::string_view text, std::string_view start, std::string_view end) {
  if (text.size() < start.size() + end.size() || !text.starts_with(start) || !text.ends_with(end)) return std::nullopt;
  text = text.substr(start.size(), text.size() - start.size() - end.size());
  return text.find('`') == std::string_view::npos ? std::optional(std::string(text)) : std::nullopt;
}

std::string_view last_quoted(std::string_view message) {
  const std::string_view before = message.substr(0, message.rfind('`'));
  return before.substr(before.rfind('`') + 1);
}

/// Puts `right` in place of the word that the message names, within the marked text.
std::optional<Edit> respelling(const lang::Diagnostic& problem, Span marked, const Text& text,
                               const std::string& right) {
  const std::string_view wrong = last_quoted(problem.message);
  const bool is_column = problem.message.find(" has no column ") != std::string::npos;
  const std::size_t at = is_column ? text.at(marked).rfind(wrong) : text.at(marked).find(wrong);
  if (wrong.empty() || at == std::string_view::npos) return std::nullopt;
  const Span word{marked.begin + at, marked.begin + at + wrong.size()};
  const bool is_quoted =
      word.begin > 0 && (text.bytes()[word.begin - 1] == '"' || text.bytes()[word.begin - 1] == '\'');
  if (right.find_first_of("\"'\\\n") != std::string::npos) return std::nullopt;
  return Edit{word, is_quoted || !is_column || is_plain_name(right) ? right : '"' + right + '"'};
}

/// A help that shows a pattern, or offers a choice, is no exact mend.
std::optional<Edit> mend_of(const lang::Diagnostic& problem, Span marked, const Text& text) {
  if (const auto added = between(problem.help, "add `", "` here")) return Edit{{marked.end, marked.end}, *added};
  if (const auto right = between(problem.help, "did you mean `", "`?"))
    return respelling(problem, marked, text, *right);
  // After a name, the slip is as likely a misspelt keyword or a header with a space.
  if (const auto product = between(problem.help, "for a product write `", "`");
      product && product->find_first_of("0123456789.)") == 0)
    return Edit{marked, *product};
  const std::optional<std::string> written = between(problem.help, "write `", "`");
  if (!written || (written->find_first_of(" (") != std::string::npos && *written != "else if")) return std::nullopt;
  if (problem.message.starts_with("there is no function")) return respelling(problem, marked, text, *written);
  // As in `a&b`, where a word must not run into its neighbours.
  const bool needs_spaces = *written == "and" && marked.begin > 0 && text.bytes()[marked.begin - 1] != ' ';
  if (*written == "and" && text.bytes()[marked.end] == '&') ++marked.end;
  return Edit{marked, needs_spaces ? " and " : *written};
}

Json problem_of(const lang::Diagnostic& diagnostic, const Text& text, const std::string& path) {
  // A fault in a table shows where the model needs that cell.
  const auto related = std::ranges::find(diagnostic.related, path, &lang::Excerpt::file);
  const bool is_here = diagnostic.place.file == path;
  const Span span = text.span_of(is_here                               ? diagnostic.place
                                 : related != diagnostic.related.end() ? *related
                                                                       : lang::Excerpt{});
  std::string message = diagnostic.message;
  if (!is_here && diagnostic.place.line > 0)
    message += fmt::format(" ({}, line {})", diagnostic.place.file, diagnostic.place.line);
  if (!diagnostic.help.empty()) message += "\nhelp: " + diagnostic.help;
  Json problem{{"range", text.range_of(span)},
               {"severity", static_cast<int>(diagnostic.severity) + 1},
               {"source", "sep"},
               {"message", message}};
  if (const std::optional<Edit> edit = is_here ? mend_of(diagnostic, span, text) : std::nullopt)
    problem["data"] = {{"range", text.range_of(edit->span)}, {"newText", edit->text}};
  return problem;
}

}  // namespace

Json problems_of(const std::vector<lang::Diagnostic>& diagnostics, const Text& text, const std::string& path) {
  Json problems = Json::array();
  for (const lang::Diagnostic& diagnostic : diagnostics) problems.push_back(problem_of(diagnostic, text, path));
  return problems;
}

Json fixes_for(const Json& problems, const Text& text, const std::string& uri, Span span) {
  Json actions = Json::array();
  for (const Json& problem : problems) {
    const Span marked = text.span_of(problem.at("range"));
    // A cursor on a line's last letter counts as touching a mark just after it.
    if (!problem.contains("data") || marked.begin > span.end + 1 || marked.end < span.begin) continue;
    const Json& edit = problem.at("data");
    const bool adds = text.at(text.span_of(edit.at("range"))).empty();
    actions.push_back({{"title", fmt::format("{} `{}`", adds ? "Add" : "Write", edit.at("newText").get<std::string>())},
                       {"kind", "quickfix"},
                       {"isPreferred", true},
                       {"diagnostics", Json::array({problem})},
                       {"edit", {{"changes", {{uri, Json::array({edit})}}}}}});
  }
  return actions;
}

}  // namespace sep::lsp
