// Which sheets a workbook has, and what is on them.

#include "report/chapters.hpp"
#include "report/gain.hpp"
#include "report/xlsx/workbook.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

void add_messages(std::vector<ListedRow>& rows, const std::vector<Diagnostic>& diagnostics) {
  for (const Diagnostic& said : diagnostics) {
    rows.push_back({std::string(lang::to_string(said.severity)),
                    said.message + (said.place.label.empty() ? "" : ": " + said.place.label) +
                        (said.help.empty() ? "" : "; " + said.help)});
  }
}

void add_comparison(std::vector<ListedRow>& rows, const Outcome& outcome, const Comparison& today) {
  constexpr std::size_t most_moves = 10;
  rows.push_back({format("{} today", objective_name(outcome)), today.objective});
  rows.push_back({"gain over today's plan", gain_of(outcome)});
  const Indices moves = largest_moves(outcome, most_moves);
  for (std::size_t k = 0; k < moves.size(); ++k)
    rows.push_back({format("change of {}", outcome.model->variables->name(moves[k])),
                    outcome.answer.x[moves[k]] - today.x[moves[k]]});
  for (const std::string& remark : baseline_remarks(outcome)) rows.push_back({"baseline", remark});
  for (const Breach& breach : today.breaches) rows.push_back({"broken today", wording_of(breach)});
}

Listing summary_sheet(const Outcome& outcome) {
  std::vector<ListedRow> rows{{"status", std::string(to_string(outcome.status))}};
  if (outcome.has_point()) {
    rows.push_back({objective_name(outcome), outcome.objective()});
    if (outcome.baseline) add_comparison(rows, outcome, *outcome.baseline);
    rows.push_back({"goal", outcome.model->maximize ? "maximize" : "minimize"});
    rows.push_back({"form", std::string(name_of(outcome.form()))});
    rows.push_back({"method", std::string(name_of(outcome.answer.method))});
    rows.push_back({"certificate", certificate_line(outcome)});
  }
  if (outcome.script && !outcome.script->path.empty()) rows.push_back({"model", outcome.script->path});
  for (const std::string& line : outcome.printed) rows.push_back({"printed", line});
  add_messages(rows, outcome.diagnostics);
  return listing_of("Summary", {"item", "value"}, std::move(rows));
}

/// The first is the item's name.
std::vector<std::string> figure_headers(const Outcome& outcome, Topic topic) {
  if (topic == Topic::expression) return {"expression", "value"};
  if (topic == Topic::constraint) return {"constraint", "value", "lower", "upper", "binding", price_name(outcome)};
  std::vector<std::string> header{"variable", "value", "lower", "upper", "at", "marginal", "price"};
  if (outcome.baseline) header.insert(header.begin() + 2, {"today", "change"});
  return header;
}

ListedRow figure_cells(const Outcome& outcome, Topic topic, Index item) {
  if (topic == Topic::expression) {
    const auto [name, value] = outcome.expression(item);
    return {name, value};
  }
  if (topic == Topic::constraint) {
    const Constraint c = outcome.constraint(item);
    return {c.name, c.value, c.lower, c.upper, is_binding(c) ? "yes" : "no", c.price};
  }
  const Variable v = outcome.variable(item);
  ListedRow row{v.name, v.value, v.lower, v.upper, std::string(to_string(v.at)), v.marginal, v.price};
  if (outcome.baseline) row.insert(row.begin() + 2, {outcome.baseline->x[item], v.value - outcome.baseline->x[item]});
  return row;
}

Listing singles_sheet(const Outcome& outcome, const Chapter& chapter) {
  std::vector<std::string> header = figure_headers(outcome, chapter.topic);
  return {header[0] + "s", header, chapter.size(),
          [&outcome, chapter](std::size_t k) { return figure_cells(outcome, chapter.topic, chapter.items[k]); }};
}

/// The keys lead. The whole name comes last, where it lets the workbook serve as a baseline.
Listing family_sheet(const Outcome& outcome, const Chapter& chapter) {
  std::vector<std::string> figures = figure_headers(outcome, chapter.topic);
  std::ranges::rotate(figures, figures.begin() + 1);
  std::vector<std::string> header;
  for (std::string name : index_names_of(*chapter.family->domain, outcome)) {
    if (name.empty()) name = chapter.family->domain->arity() == 1 ? "key" : format("key{}", header.size() + 1);
    while (std::ranges::count(figures, folded(name)) + std::ranges::count(header, name) > 0) name += "_key";
    header.push_back(std::move(name));
  }
  header.insert(header.end(), figures.begin(), figures.end());
  const auto row = [&outcome, chapter, places = chapter.family->domain->places()](std::size_t k) {
    ListedRow cells;
    for (const Keys& place : places) {
      const Index key = place.cells[chapter.members[k]];
      const double number = place.field->is_numeric() ? place.field->numbers()[key] : not_a_number;
      cells.push_back(std::isnan(number) ? ListedCell(place.field->label(key)) : ListedCell(number));
    }
    const ListedRow own = figure_cells(outcome, chapter.topic, chapter.items[k]);
    std::ranges::rotate_copy(own, own.begin() + 1, std::back_inserter(cells));
    return cells;
  };
  return {chapter.family->name, header, chapter.size(), row};
}

Listing side_by_side_sheet(std::string title, std::string subject, const ScenarioData& data,
                           const SideBySide& figures) {
  std::vector<std::string> header{std::move(subject)};
  for (const Scenario& scenario : data.cases) header.push_back(scenario.name);
  return {std::move(title), header, figures.names.size(), [&figures](std::size_t i) {
            ListedRow row{figures.names[i]};
            for (std::size_t k = 0; k < figures.by_case.size(); ++k) row.emplace_back(figures.at(i, k));
            return row;
          }};
}

void write_with_messages(std::ostream& out, std::vector<Listing> sheets, const std::vector<Diagnostic>& diagnostics) {
  std::vector<ListedRow> rows;
  add_messages(rows, diagnostics);
  if (!rows.empty()) sheets.push_back(listing_of("Messages", {"kind", "message"}, std::move(rows)));
  write_workbook(out, sheets);
}

}  // namespace

void write_xlsx(std::ostream& out, const Outcome& outcome, const Style& /*style*/) {
  std::vector<Listing> sheets{summary_sheet(outcome)};
  for (const Topic topic : {Topic::variable, Topic::expression, Topic::constraint}) {
    for (const Chapter& chapter : chapters_of(outcome, topic))
      sheets.push_back(chapter.family != nullptr ? family_sheet(outcome, chapter) : singles_sheet(outcome, chapter));
  }
  write_workbook(out, sheets);
}

void write_xlsx(std::ostream& out, const SweepData& sweep, const Style& /*style*/) {
  const Listing breakpoints{
      "Breakpoints", {sweep.parameter, "what", "event"}, sweep.breakpoints.size(), [&](std::size_t k) {
        const Breakpoint& point = sweep.breakpoints[k];
        return ListedRow{point.value, point.variable, point.event};
      }};
  write_with_messages(out, {points_listing(sweep), breakpoints}, sweep.diagnostics);
}

void write_xlsx(std::ostream& out, const ScenarioData& data, const Style& /*style*/) {
  const SideBySide values = values_side_by_side(data);
  const SideBySide prices = prices_side_by_side(data);
  write_with_messages(out,
                      {cases_listing(data), side_by_side_sheet("Values", "name", data, values),
                       side_by_side_sheet("Prices", "constraint", data, prices)},
                      data.diagnostics);
}

}  // namespace sep::runtime
