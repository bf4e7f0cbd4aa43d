#include <ostream>

#include "report/report.hpp"
#include "report/text_grid.hpp"
#include "report/text_table.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

constexpr std::size_t most_compared_rows = 20;
constexpr std::size_t longest_case_name = 16;
constexpr std::size_t longest_row_name = 30;

std::string case_figure(double value, int digits) { return std::isnan(value) ? "" : show(value, digits); }

void write_cases(std::ostream& out, const ScenarioData& data, const Style& style) {
  const Outcome& reference = data.outcome(data.reference());
  std::vector<std::string> header{"case"};
  header.insert(header.end(), data.parameters.begin(), data.parameters.end());
  header.insert(header.end(), {"status", objective_name(reference), "change"});
  const std::string alignment = "l" + std::string(data.parameters.size(), 'r') + "lrr";
  TextTable table(header, alignment);
  for (std::size_t k = 0; k < data.cases.size(); ++k) {
    const Outcome& outcome = data.outcome(k);
    const double change = k == data.reference() ? not_a_number : outcome.objective() - reference.objective();
    std::vector<std::string> cells{shortened(data.cases[k].name, longest_row_name)};
    for (const Setting& setting : data.settings[k]) cells.push_back(shortened(setting.text, longest_case_name));
    cells.insert(cells.end(), {std::string(to_string(outcome.status)), case_figure(outcome.objective(), 10),
                               (change > 0 ? "+" : "") + case_figure(change, 6)});
    table.add(std::move(cells));
  }
  table.write(out, style);
}

/// Returns whether anything was left out.
bool write_side_by_side(std::ostream& out, const ScenarioData& data, const SideBySide& figures,
                        const std::string& title, const Style& style) {
  if (figures.names.empty()) return false;
  const Indices rows = figures.telling_rows(most_compared_rows);
  std::vector<std::vector<std::string>> lines{{title}};
  for (std::size_t r = 0; r < rows.size(); ++r) lines.push_back({shortened(figures.names[rows[r]], longest_row_name)});
  const auto last_width = [&] {
    return std::ranges::max(lines, {}, [](const auto& line) { return line.back().size(); }).back().size();
  };
  std::size_t k = 0;
  for (std::size_t used = last_width(); k < data.cases.size() && used + longest_case_name <= text_width; ++k) {
    if (!data.outcome(k).has_point()) continue;
    lines[0].push_back(shortened(data.cases[k].name, longest_case_name));
    for (std::size_t r = 0; r < rows.size(); ++r) lines[r + 1].push_back(case_figure(figures.at(rows[r], k), 7));
    used += last_width() + 2;
  }
  const std::string alignment = "l" + std::string(lines[0].size() - 1, 'r');
  TextTable table(lines[0], alignment);
  for (std::size_t r = 1; r < lines.size(); ++r) table.add(lines[r]);
  out << '\n';
  table.write(out, style);
  if (rows.size() < figures.names.size())
    out << format("... and {} more, which differ less\n", figures.names.size() - rows.size());
  return rows.size() < figures.names.size() || k < data.cases.size();
}

}  // namespace

void write_text(std::ostream& out, const ScenarioData& data, const Style& style) {
  if (data.cases.empty()) return;
  write_cases(out, data, style);
  if (style.brief) return;
  const bool values_are_cut = write_side_by_side(out, data, values_side_by_side(data), "value", style);
  if (write_side_by_side(out, data, prices_side_by_side(data), price_name(data.outcome(data.reference())), style) ||
      values_are_cut)
    out << "\nFor everything, use --json or -o cases.xlsx.\n";
}

}  // namespace sep::runtime
