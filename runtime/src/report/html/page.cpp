#include "report/html/page.hpp"

#include <filesystem>
#include <ostream>

#include "lang/utf8.hpp"
#include "model/script.hpp"
#include "report/html/style.hpp"
#include "support/words.hpp"

namespace sep::runtime::html {
namespace {

constexpr std::size_t most_model_bytes = 20'000;

/// Keeps the lines of a block of text.
std::string preformatted(std::string_view text) {
  std::string block = "<pre>";
  while (!text.empty()) {
    const std::size_t end = std::min(text.find_first_of("\r\n"), text.size());
    block += escaped(text.substr(0, end)) + "\n";
    text.remove_prefix(std::min(text.size(), end + (text.substr(end, 2) == "\r\n" ? 2 : 1)));
  }
  return block + "</pre>";
}

std::string model_section(const Script& script) {
  const std::string text = script.text(std::filesystem::path(script.path).parent_path().string());
  const std::string_view shown = std::string_view(text).substr(0, lang::utf8::align(text, most_model_bytes));
  return section(
      "The model",
      shown.size() < text.size() ? format("Only the first {} of its {} bytes.", shown.size(), text.size()) : "",
      preformatted(trimmed(shown)));
}

}  // namespace

std::string escaped(std::string_view text) {
  std::string markup;
  for (const char c : lang::printable(text)) {
    markup += std::string_view("<>&\"'").find(c) != std::string_view::npos ? format("&#{};", static_cast<int>(c))
                                                                           : std::string(1, c);
  }
  return markup;
}

std::string number(double value, int digits) {
  if (!std::isfinite(value)) return std::isnan(value) ? "none" : value > 0 ? "∞" : "−∞";
  const double size = std::abs(value);
  std::string text = size >= std::pow(10, digits) - 0.5 && size < 1e10 ? format("{:.0f}", size) : show(size, digits);
  if (text.find("e+") != std::string::npos) text.erase(text.find('+'), 1);
  const std::size_t whole = std::min(text.find_first_of(".e"), text.size());
  for (std::size_t at = whole; whole > 4 && at > 3;) text.insert(at -= 3, "\u202F");
  return value < 0 ? "−" + text : text;
}

std::string section(std::string_view title, const std::string& lead, const std::string& content) {
  return format("<section><h2>{}</h2>{}{}</section>\n", escaped(title), lead.empty() ? "" : "<p>" + lead + "</p>",
                content);
}

std::string tile(const std::string& figure, const std::string& caption) {
  return format(R"(<div class="tile"><b>{}</b>{}</div>)", figure, caption);
}

std::string table(const std::vector<std::pair<std::string, std::string_view>>& header, const std::string& rows,
                  std::string_view kind) {
  std::string cells;
  for (const auto& [title, own_kind] : header) cells += format(R"(<th class="{}">{}</th>)", own_kind, title);
  return format(R"(<div class="scroll"><table class="{}"><tr>{}</tr>{}</table></div>)", kind, cells, rows);
}

std::string messages(const std::vector<Diagnostic>& diagnostics) {
  std::string text;
  for (const Diagnostic& diagnostic : diagnostics) text += preformatted(lang::render(diagnostic));
  return text.empty() ? "" : section("Messages", "", text);
}

void write_page(std::ostream& out, const Script* script, std::string_view subtitle, const std::string& body) {
  const std::string title = escaped(
      script == nullptr || script->path.empty() ? "Allocation" : std::filesystem::path(script->path).stem().string());
  out << "<!doctype html>\n<html lang=\"en\"><head><meta charset=\"utf-8\">"
         R"(<meta name="viewport" content="width=device-width,initial-scale=1">)"
         R"(<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">)"
      << "<title>" << title << "</title><style>" << style_sheet << "</style></head><body>\n"
      << "<header><h1>" << title << "</h1><p>" << escaped(subtitle) << "</p></header>\n"
      << body << (script != nullptr ? model_section(*script) : "") << "</body></html>\n";
}

}  // namespace sep::runtime::html
