#include <sstream>

#include "report/report.hpp"
#include "report/text_table.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

constexpr std::size_t most_listed_in_full = 30;
constexpr std::size_t listed_when_long = 20;
constexpr std::size_t longest_name = 40;

std::string figure(double value, int digits = 8) { return std::isnan(value) ? "none" : show(value, digits); }

/// The ends are kept for variables that are exactly on a bound.
std::string bar(const Variable& variable, const Style& style) {
  constexpr int width = 11;
  const double share = share_of_range(variable);
  if (std::isnan(share)) return "";
  const int mark = share == 0 ? 0 : share == 1 ? width - 1 : 1 + static_cast<int>(share * (width - 2));
  std::string text;
  for (int i = 0; i < width; ++i) {
    const bool end = i == 0 || i == width - 1;
    text += i == mark        ? (style.unicode ? "●" : "o")
            : !style.unicode ? (end ? "|" : "-")
            : !end           ? "─"
            : i == 0         ? "├"
                             : "┤";
  }
  return text;
}

std::size_t rows_to_show(std::size_t count) { return count <= most_listed_in_full ? count : listed_when_long; }

void write_variables(std::ostream& out, const Outcome& outcome, const Style& style) {
  const std::size_t count = outcome.variable_count();
  TextTable table(
      {"variable", "value", "lower", "", "upper", "at", outcome.model->maximize ? "marginal gain" : "marginal cost"},
      "lrrlrlr");
  for (std::size_t j = 0; j < rows_to_show(count); ++j) {
    const Variable v = outcome.variable(j);
    const auto bound = [](double value) { return std::isinf(value) ? "" : figure(value); };
    const bool whole = outcome.model->variables->is_integer(j);
    table.add({shortened(v.name, longest_name), figure(v.value, whole ? 16 : 8), bound(v.lower), bar(v, style),
               bound(v.upper), std::string(to_string(v.at)), figure(v.marginal)});
  }
  out << '\n';
  table.write(out, style);
  if (rows_to_show(count) == count) return;
  std::map<At, std::size_t> places;
  for (std::size_t j = 0; j < count; ++j) ++places[outcome.position(j)];
  out << format("... and {} more. Of all {}: {} at a lower bound, {} at an upper bound, {} between{}\n",
                count - listed_when_long, count, places[At::lower], places[At::upper], places[At::between],
                places[At::fixed] > 0 ? format(", {} fixed", places[At::fixed]) : "");
}

void write_expressions(std::ostream& out, const Outcome& outcome, const Style& style) {
  const std::size_t count = outcome.expression_count();
  if (count == 0) return;
  // Each gets its share of a long list, so that one with many members hides no other.
  const std::size_t share =
      count <= most_listed_in_full ? count : std::max<std::size_t>(listed_when_long / outcome.expressions.size(), 1);
  TextTable table({"expression", "value"}, "lr");
  std::size_t shown = 0;
  for (const auto& [named, values] : outcome.expressions) {
    for (std::size_t k = 0; k < std::min(named.size(), share) && shown < most_listed_in_full; ++k, ++shown)
      table.add({shortened(named.member_name(k), longest_name), figure(values[k])});
  }
  out << '\n';
  table.write(out, style);
  if (shown < count) out << format("... and {} more\n", count - shown);
}

void write_constraints(std::ostream& out, const Outcome& outcome, const Style& style) {
  const std::size_t count = outcome.listed().size();
  if (count == 0) return;
  TextTable table({"constraint", "value", "limit", outcome.searched() ? "local price" : "price"}, "lrlr");
  for (std::size_t i = 0; i < rows_to_show(count); ++i) {
    const Constraint c = outcome.constraint(i);
    table.add({shortened(c.name, longest_name), figure(c.value, 10), limits_of(c),
               outcome.searched() && std::isnan(c.price) ? "" : figure(c.price)});
  }
  out << '\n';
  table.write(out, style);
  if (rows_to_show(count) < count) out << format("... and {} more\n", count - listed_when_long);
}

}  // namespace

std::string attempts_table(const Outcome& outcome, const Style& style) {
  TextTable table({"tried", "outcome", "error", "steps", "ms"}, "llrrr");
  for (const solvers::Attempt& attempt : outcome.answer.attempts) {
    table.add({std::string(attempt.name), std::string(to_string(attempt.ending)),
               std::isnan(attempt.error) ? "" : show(attempt.error, 2),
               attempt.steps > 0 ? std::to_string(attempt.steps) : "", format("{:.2f}", 1000 * attempt.seconds)});
  }
  std::ostringstream text;
  table.write(text, style);
  return text.str();
}

void write_text(std::ostream& out, const Outcome& outcome, const Style& style) {
  if (outcome.status == Status::error || outcome.status == Status::unsupported) return;
  const bool good = outcome.status == Status::optimal || outcome.status == Status::checked;
  out << styled(to_string(outcome.status), good ? "1;32" : outcome.status == Status::stopped ? "1;33" : "1;31", style);
  if (outcome.has_point())
    out << ": "
        << styled(lang::printable(format("{} = {}", objective_name(outcome), show(outcome.objective(), 12))), "1",
                  style);
  const Variables& variables = *outcome.model->variables;
  out << format("\n{}{}, {}{}\n", outcome.form() == Form::none ? "" : format("form {}, ", name_of(outcome.form())),
                counted(variables.visible(), "variable"), counted(outcome.model->stated_rows(), "row"),
                outcome.has_point() ? format("; {}", name_of(outcome.answer.method)) : "");
  if (style.verbose && !outcome.answer.attempts.empty()) {
    out << '\n'
        << attempts_table(outcome, style)
        << format("In all: {:.2f} ms to read, {:.2f} to solve, {:.2f} to certify.\n", 1000 * outcome.read_seconds,
                  1000 * outcome.answer.solve_seconds, 1000 * outcome.answer.check_seconds);
  }
  if (!outcome.has_point()) return;
  if (!style.brief) {
    write_variables(out, outcome, style);
    write_expressions(out, outcome, style);
    write_constraints(out, outcome, style);
    if (std::max({outcome.variable_count(), outcome.expression_count(), outcome.listed().size()}) > most_listed_in_full)
      out << "\nFor the full lists, use --json or -o result.csv; in the REPL, :export.\n";
  }
  if (!outcome.printed.empty()) out << '\n';
  for (const std::string& line : outcome.printed) out << lang::printable(line) << '\n';
  out << (style.brief && outcome.printed.empty() ? "" : "\n") << styled(certificate_line(outcome), "2", style) << '\n';
}

}  // namespace sep::runtime
