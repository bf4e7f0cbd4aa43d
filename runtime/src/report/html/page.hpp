#pragma once

#include <iosfwd>

#include "report/report.hpp"

namespace sep::runtime::html {

/// Users' text as text. Every string that a user may have written passes through this.
std::string escaped(std::string_view text);

/// For reading: up to `digits` significant digits, with thin spaces between thousands.
std::string number(double value, int digits = 6);

inline std::string how_many(std::size_t count) { return number(static_cast<double>(count)); }
/// With its sign.
inline std::string change(double value, int digits = 6) { return (value > 0 ? "+" : "") + number(value, digits); }

/// A self-contained page: no script, and nothing fetched.
void write_page(std::ostream& out, const Script* script, std::string_view subtitle, const std::string& body);

/// A titled box. `lead` and `content` are markup.
std::string section(std::string_view title, const std::string& lead, const std::string& content);

/// A large figure with a caption. Both are markup.
std::string tile(const std::string& figure, const std::string& caption);

/// `rows` are `<tr>` elements. The header cells are markup, each with its class: "n" for a column of numbers.
std::string table(const std::vector<std::pair<std::string, std::string_view>>& header, const std::string& rows,
                  std::string_view kind = {});

std::string messages(const std::vector<Diagnostic>& diagnostics);

}  // namespace sep::runtime::html
