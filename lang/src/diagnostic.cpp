#include "sep/lang/diagnostic.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <utility>

#include "lang/utf8.hpp"

namespace sep::lang {
namespace {

// A generated model can have megabytes on one line; an excerpt shows only this many bytes a side.
constexpr std::size_t context_bytes = 70;

std::string head(std::string_view text) {
  if (text.size() <= context_bytes) return std::string(text);
  return std::string(text.substr(0, utf8::align(text, context_bytes))) + "...";
}

std::string tail(std::string_view text) {
  if (text.size() <= context_bytes) return std::string(text);
  return "..." + std::string(text.substr(utf8::align(text, text.size() - context_bytes)));
}

bool steers_terminal(char32_t c) {
  const bool reorders_text = (c >= 0x202A && c <= 0x202E) || (c >= 0x2066 && c <= 0x2069);
  return c < 0x20 || (c >= 0x7F && c < 0xA0) || reorders_text;
}

std::string paint(std::string_view text, std::string_view style, bool colour) {
  return colour ? fmt::format("\x1b[{}m{}\x1b[0m", style, text) : std::string(text);
}

std::string render_excerpt(const Excerpt& place, std::size_t gutter, std::string_view style, bool colour) {
  const std::string margin(gutter, ' ');
  const std::string arrow = paint("-->", "34", colour);
  if (place.line == 0) return place.file.empty() ? "" : fmt::format("{}{} {}\n", margin, arrow, printable(place.file));
  const std::string bar = paint("|", "34", colour);
  const std::string before = printable(place.before);
  const std::string marked = printable(place.marked);
  std::string carets(std::max<std::size_t>(1, utf8::length(marked)), '^');
  if (!place.label.empty()) carets += " " + printable(place.label);
  return fmt::format("{}{} {}:{}:{}\n", margin, arrow, printable(place.file), place.line, place.column) +
         fmt::format("{} {}\n", margin, bar) +
         fmt::format("{:>{}} {} {}{}{}\n", place.line, gutter, bar, before, marked, printable(place.after)) +
         fmt::format("{} {} {}{}\n", margin, bar, std::string(utf8::length(before), ' '), paint(carets, style, colour));
}

}  // namespace

Excerpt excerpt(const Source& source, Span span, std::string label) {
  const Span line = source.line_at(span.begin);
  const std::size_t begin = std::min(span.begin, line.end);
  const std::size_t end = std::clamp(span.end, begin, line.end);
  const Position position = source.position(begin);
  return {source.name(),
          position.line,
          position.column,
          tail(source.text({line.begin, begin})),
          head(source.text({begin, end})),
          head(source.text({end, line.end})),
          std::move(label)};
}

std::string_view to_string(Severity severity) {
  return severity == Severity::error ? "error" : severity == Severity::warning ? "warning" : "note";
}

std::string printable(std::string_view text) {
  std::string shown;
  while (!text.empty()) {
    const auto [code, bytes] = utf8::first(text);
    if (bytes == 0) {
      shown += fmt::format("\\x{:02x}", static_cast<unsigned char>(text[0]));
    } else if (code == '\t') {
      shown += ' ';
    } else if (code == '\n') {
      shown += "\\n";
    } else if (steers_terminal(code)) {
      shown += fmt::format("\\u{:04x}", static_cast<unsigned>(code));
    } else {
      shown += text.substr(0, bytes);
    }
    text.remove_prefix(std::max<std::size_t>(bytes, 1));
  }
  return shown;
}

std::string render(const Diagnostic& diagnostic, bool colour) {
  const Severity severity = diagnostic.severity;
  const std::string_view style = severity == Severity::error ? "1;31" : severity == Severity::warning ? "1;33" : "1;36";
  std::size_t last_line = diagnostic.place.line;
  for (const Excerpt& place : diagnostic.related) last_line = std::max(last_line, place.line);
  const std::size_t gutter = std::to_string(last_line).size();

  std::string text = fmt::format("{}: {}\n", paint(to_string(severity), style, colour),
                                 paint(printable(diagnostic.message), "1", colour));
  text += render_excerpt(diagnostic.place, gutter, style, colour);
  for (const Excerpt& place : diagnostic.related) text += render_excerpt(place, gutter, "34", colour);
  if (!diagnostic.help.empty()) {
    text +=
        fmt::format("{} = {}: {}\n", std::string(gutter, ' '), paint("help", "1", colour), printable(diagnostic.help));
  }
  return text;
}

}  // namespace sep::lang
