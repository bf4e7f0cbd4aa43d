#include "changes.hpp"

#include <fmt/format.h>

#include <cmath>
#include <unordered_map>

namespace sep::cli {
namespace {

using runtime::At;
using runtime::Result;

constexpr std::size_t most_changes_shown = 8;

bool has_moved(double before, double after) {
  return std::abs(after - before) > 1e-9 * std::max(std::abs(before), std::abs(after));
}

std::string first_few(const std::vector<std::string>& lines) {
  std::string text;
  for (std::size_t i = 0; i < std::min(lines.size(), most_changes_shown); ++i)
    text += "  " + lang::printable(lines[i]) + "\n";
  return lines.size() > most_changes_shown
             ? fmt::format("{}  ... and {} more\n", text, lines.size() - most_changes_shown)
             : text;
}

std::vector<std::string> price_changes(const Result& before, const Result& after) {
  std::vector<std::string> lines;
  for (std::size_t i = 0; i < after.constraint_count(); ++i) {
    const runtime::Constraint now = after.constraint(i);
    const std::optional<double> old = before.price(now.name);
    if (old && has_moved(*old, now.price))
      lines.push_back(fmt::format("price of {}: {:.8g} -> {:.8g}", now.name, *old, now.price));
  }
  return lines;
}

std::vector<std::string> bound_changes(const Result& before, const Result& after) {
  std::unordered_map<std::string, At> was;
  for (std::size_t j = 0; j < before.variable_count(); ++j) was.emplace(before.variable(j).name, before.variable(j).at);
  const auto bound = [](At at) {
    return at == At::lower ? "its lower bound" : at == At::upper ? "its upper bound" : "a fixed value";
  };
  std::vector<std::string> lines;
  for (std::size_t j = 0; j < after.variable_count(); ++j) {
    const runtime::Variable now = after.variable(j);
    const auto old = was.find(now.name);
    if (old == was.end() || old->second == now.at) continue;
    lines.push_back(now.at == At::between ? fmt::format("{} left {}", now.name, bound(old->second))
                                          : fmt::format("{} reached {}", now.name, bound(now.at)));
  }
  return lines;
}

}  // namespace

std::string describe_undo(const std::vector<std::string>& before, const std::vector<std::string>& after) {
  std::vector<std::string> lines;
  const auto list_missing = [&](const std::vector<std::string>& from, const std::vector<std::string>& in,
                                std::string_view mark) {
    std::unordered_map<std::string_view, int> left;
    for (const std::string& statement : in) ++left[statement];
    for (const std::string& statement : from) {
      if (--left[statement] < 0) lines.push_back(fmt::format("{} {}", mark, statement.substr(0, statement.find('\n'))));
    }
  };
  list_missing(before, after, "-");
  list_missing(after, before, "+");
  return "undone\n" + first_few(lines);
}

std::string describe_changes(const Result& before, const Result& after) {
  std::string text;
  if (has_moved(before.objective(), after.objective())) {
    text = fmt::format("  objective: {:.10g} -> {:.10g} ({:+.6g})\n", before.objective(), after.objective(),
                       after.objective() - before.objective());
  }
  text += first_few(price_changes(before, after)) + first_few(bound_changes(before, after));
  return text.empty() ? "Since the last solve, the objective, the prices and the bounds that hold are the same.\n"
                      : "Since the last solve:\n" + text;
}

}  // namespace sep::cli
