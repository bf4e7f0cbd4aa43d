#include "report/gain.hpp"
#include "report/html/chapters.hpp"
#include "report/html/margins.hpp"
#include "report/html/page.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace html {
namespace {

constexpr std::size_t most_printed_lines = 40;
constexpr std::size_t constraints_tried_for_tiles = 40;
constexpr std::size_t most_drawn_moves = 10;

std::string gain_tile(const Outcome& outcome, const Comparison& today) {
  const double gain = gain_of(outcome);
  if (std::isnan(gain)) return "";
  const std::string share =
      today.objective == 0 ? "" : format(" ({}%)", number(100 * std::abs(gain / today.objective), 3));
  return tile(
      format(R"(<span class="{}">{}{}</span>)", gain < 0 ? "warning" : "optimal", number(std::abs(gain)), share),
      format("{} today's plan{}", gain < 0 ? "loss against" : "gain over",
             today.feasible == false ? ", which breaks the constraints" : ""));
}

std::string tiles(const Outcome& outcome) {
  std::string text = outcome.baseline ? gain_tile(outcome, *outcome.baseline) : "";
  text += tile(format(R"(<span class="{0}">{0}</span>)", to_string(outcome.status)),
               outcome.status == Status::optimal ? (outcome.searched() ? "proved by a global search" : "certified")
                                                 : "see the messages below");
  if (outcome.has_point())
    text += tile(number(outcome.objective(), 8), format("{}, {}", escaped(objective_name(outcome)),
                                                        outcome.model->maximize ? "maximised" : "minimised"));
  for (std::size_t i = 0, shown = 0;
       i < std::min(outcome.listed().size(), constraints_tried_for_tiles) && shown < 2 && !outcome.baseline; ++i) {
    const Constraint c = outcome.constraint(i);
    if (finite_or(c.price, 0) == 0 || outcome.listed()[i].relation->size() > 2) continue;
    text += tile(number(c.price, 5),
                 format("{}price of {}", outcome.searched() ? "local " : "", escaped(shortened(c.name, 30))));
    ++shown;
  }
  return R"(<div class="tiles">)" + text + "</div>\n";
}

std::string moves_table(const Outcome& outcome, const Comparison& today) {
  const Indices moves = largest_moves(outcome, most_drawn_moves);
  const auto move = [&](std::size_t k) { return outcome.answer.x[moves[k]] - today.x[moves[k]]; };
  std::string rows;
  for (std::size_t k = 0; k < moves.size(); ++k) {
    const double length = finite_or(50 * std::abs(move(k) / move(0)), 0);
    rows += format(R"(<tr><td>{}</td><td class="n">{}</td><td class="n">{}</td><td class="n"><b>{}</b></td>)"
                   R"(<td class="range wide"><div class="track move{}">)"
                   R"(<i style="left:{:.1f}%;width:{:.1f}%"></i></div></td></tr>)",
                   escaped(shortened(outcome.model->variables->name(moves[k]))), number(today.x[moves[k]]),
                   number(outcome.answer.x[moves[k]]), change(move(k)), move(k) < 0 ? " held" : "",
                   move(k) < 0 ? 50 - length : 50, length);
  }
  return moves.empty()
             ? ""
             : table({{"largest moves", ""}, {"today", "n"}, {"plan", "n"}, {"change", "n"}, {"", "wide"}}, rows);
}

std::string comparison_section(const Outcome& outcome, const Comparison& today) {
  std::string content = moves_table(outcome, today);
  for (const std::string& remark : baseline_remarks(outcome)) content += format("<p>{}</p>", escaped(remark));
  std::string breaches;
  for (const Breach& breach : today.breaches) breaches += format("<li>{}</li>", escaped(wording_of(breach)));
  if (today.breach_count > today.breaches.size())
    breaches += format("<li>and {} more</li>", how_many(today.breach_count - today.breaches.size()));
  if (!breaches.empty()) content += format(R"(<ul class="warning">{}</ul>)", breaches);
  const std::string lead = std::isfinite(today.objective) ? format("From {} today to {}.", number(today.objective, 8),
                                                                   number(outcome.objective(), 8))
                                                          : escaped(gain_line(outcome));
  return section("Against today's plan", lead, content);
}

std::string printed(const Outcome& outcome) {
  std::string lines;
  for (std::size_t k = 0; k < std::min(outcome.printed.size(), most_printed_lines); ++k)
    lines += escaped(shortened(outcome.printed[k], 2000)) + "\n";
  return lines.empty() ? "" : section("Printed by the model", "", "<pre>" + lines + "</pre>");
}

}  // namespace
}  // namespace html

void write_html(std::ostream& out, const Outcome& outcome, const Style& /*style*/) {
  std::string body = html::tiles(outcome) +
                     (outcome.baseline ? html::comparison_section(outcome, *outcome.baseline) : "") +
                     html::messages(outcome.diagnostics);
  if (outcome.has_point()) {
    body += html::chapter_sections(outcome, Topic::variable) + html::margins_section(outcome) +
            html::chapter_sections(outcome, Topic::expression) + html::chapter_sections(outcome, Topic::constraint) +
            html::printed(outcome) +
            html::section("The certificate",
                          format("Checked from the model and the answer alone, and {}.",
                                 html::escaped(certificate_line(outcome))),
                          "");
  }
  html::write_page(out, outcome.script.get(),
                   outcome.has_point()
                       ? format("Form {}, solved by {}", name_of(outcome.form()), name_of(outcome.answer.method))
                       : "No allocation was found",
                   body);
}

}  // namespace sep::runtime
