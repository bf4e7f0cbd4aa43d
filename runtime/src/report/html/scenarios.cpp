#include "report/html/page.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace html {
namespace {

constexpr std::size_t most_side_by_side_rows = 40;
constexpr std::size_t most_side_by_side_cases = 24;

using Header = std::vector<std::pair<std::string, std::string_view>>;

std::string blank_or_number(double value, int digits = 6) { return std::isnan(value) ? "" : number(value, digits); }

std::string cases_section(const ScenarioData& data) {
  const Outcome& reference = data.outcome(data.reference());
  const auto difference = [&](std::size_t k) { return data.outcome(k).objective() - reference.objective(); };
  const double largest = std::abs(difference(heaviest(data.cases.size(), 1, difference)[0]));
  Header header{{"case", ""}};
  for (const std::string& name : data.parameters) header.emplace_back(escaped(name), "n");
  header.insert(header.end(),
                {{"status", ""}, {escaped(objective_name(reference)), "n"}, {"change", "n"}, {"", "wide"}});
  std::string rows;
  for (std::size_t k = 0; k < data.cases.size(); ++k) {
    rows += format("<tr><td>{}</td>", escaped(shortened(data.cases[k].name)));
    for (const Setting& setting : data.settings[k])
      rows += format(R"(<td class="n soft">{}</td>)", escaped(shortened(setting.text, 24)));
    const double length = finite_or(50 * std::abs(difference(k)) / largest, 0);
    const bool is_worse = reference.model && reference.model->sense() * difference(k) > 0;
    rows +=
        format(R"(<td class="{0}">{0}</td><td class="n"><b>{1}</b></td><td class="n">{2}</td><td class="range wide">)"
               R"(<div class="track move{3}"><i style="left:{4:.1f}%;width:{5:.1f}%"></i></div></td></tr>)",
               to_string(data.outcome(k).status), blank_or_number(data.outcome(k).objective(), 8),
               k == data.reference() || std::isnan(difference(k)) ? "" : change(difference(k)), is_worse ? " held" : "",
               difference(k) < 0 ? 50 - length : 50, length);
  }
  return section("The cases",
                 format("Changes are from {}; orange ones are for the worse. A blank parameter has the model's value.",
                        escaped(shortened(data.cases[data.reference()].name))),
                 table(header, rows));
}

std::string side_by_side_section(std::string_view title, const ScenarioData& data, const SideBySide& figures) {
  if (figures.names.empty()) return "";
  const Indices solved = where(data.cases.size(), [&](std::size_t k) { return data.outcome(k).has_point(); });
  const std::size_t cases = std::min(solved.size(), most_side_by_side_cases);
  const Indices shown = figures.telling_rows(most_side_by_side_rows);
  Header header{{"", ""}};
  for (std::size_t k = 0; k < cases; ++k) header.emplace_back(escaped(shortened(data.cases[solved[k]].name, 30)), "n");
  std::string rows;
  for (std::size_t r = 0; r < shown.size(); ++r) {
    const double first = figures.at(shown[r], solved[0]);
    rows += format("<tr><td>{}</td>", escaped(shortened(figures.names[shown[r]])));
    for (std::size_t k = 0; k < cases; ++k) {
      const double value = figures.at(shown[r], solved[k]);
      const bool differs = !std::isnan(value - first) && number(value) != number(first);
      rows += format(R"(<td class="n" style="{}">{}</td>)",
                     !differs        ? ""
                     : value > first ? "--s:18%"
                                     : "--s:18%;--k:var(--c1)",
                     blank_or_number(value));
    }
    rows += "</tr>";
  }
  std::string lead = "Blue figures are above the first column's, and orange ones below.";
  if (shown.size() < figures.names.size())
    lead += format(" These {} of {} differ most.", shown.size(), how_many(figures.names.size()));
  if (cases < solved.size()) lead += format(" The first {} cases are here, and all are in the workbook output.", cases);
  return section(title, lead, table(header, rows, "cells"));
}

}  // namespace
}  // namespace html

void write_html(std::ostream& out, const ScenarioData& data, const Style& /*style*/) {
  const std::string body = data.cases.empty()
                               ? ""
                               : html::cases_section(data) +
                                     html::side_by_side_section("The allocations", data, values_side_by_side(data)) +
                                     html::side_by_side_section("The prices", data, prices_side_by_side(data));
  html::write_page(out, data.script.get(), format("{} side by side", counted(data.cases.size(), "case")),
                   body + html::messages(data.diagnostics));
}

}  // namespace sep::runtime
