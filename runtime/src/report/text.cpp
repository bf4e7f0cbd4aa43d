#include <sstream>

#include "report/gain.hpp"
#include "report/report.hpp"
#include "report/text_grid.hpp"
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

/// Writes the chapters of a report, and notes whether any had to be cut.
class ChapterWriter {
 public:
  ChapterWriter(std::ostream& out, const Outcome& outcome, const Style& style)
      : out_(out), outcome_(outcome), style_(style) {}

  void write() {
    for (const Topic topic : {Topic::variable, Topic::expression}) {
      const std::vector<Chapter> chapters = chapters_of(outcome_, topic);
      for (const Chapter& chapter : chapters) write_values(chapter, rows_to_show(chapter.size(), chapters));
    }
    const std::vector<Chapter> chapters = chapters_of(outcome_, Topic::constraint);
    for (const BindingFirst& list :
         binding_first(outcome_, chapters, [&](std::size_t n) { return rows_to_show(n, chapters); }))
      write_constraints(list);
    if (outcome_.part) return write_spread(*outcome_.part);
    if (is_cut_) out_ << "\nFor the full lists, use --json or -o result.xlsx; in the REPL, :export.\n";
  }

 private:
  static std::size_t rows_to_show(std::size_t count, const std::vector<Chapter>& all) {
    return count <= most_listed_in_full ? count : all.size() == 1 ? listed_when_long : listed_when_long / 2;
  }

  void write_spread(const PartsSummary& summary) {
    out_ << '\n';
    for (const auto& [name, kind, members] : summary.spread)
      out_ << lang::printable(
                  format("{}: {}, spread over the ranks", shortened(name, longest_name), counted(members, kind)))
           << '\n';
    out_ << "For the full lists, use -o \"result-*.csv\" or -o \"result-*.json\".\n";
  }

  void write_values(const Chapter& chapter, std::size_t shown) {
    out_ << '\n';
    if (chapter.family != nullptr && shown < chapter.size() && is_all_zero(outcome_, chapter)) {
      out_ << lang::printable(format("{}: all {} are 0", chapter.family->name, chapter.size())) << '\n';
      return;
    }
    if (const std::optional<Grid> grid = grid_of(outcome_, chapter, 2)) {
      is_cut_ = write_grid(out_, *grid, chapter.family->name, chapter.topic == Topic::variable, style_) || is_cut_;
      return;
    }
    (chapter.topic == Topic::variable ? variable_table(chapter, shown) : expression_table(chapter, shown))
        .write(out_, style_);
    if (shown < chapter.size()) write_rest(chapter, shown, chapter.topic == Topic::variable ? positions(chapter) : "");
  }

  void write_rest(const Chapter& chapter, std::size_t shown, const std::string& summary) {
    is_cut_ = true;
    out_ << format("... and {} more{}\n", chapter.size() - shown,
                   summary.empty() ? "" : format(". Of all {}: {}", chapter.size(), summary));
  }

  [[nodiscard]] TextTable variable_table(const Chapter& chapter, std::size_t shown) const {
    TextTable table({"variable", "value", "today", "lower", "", "upper", "at", marginal_name(outcome_)}, "lrrrlrlr");
    for (std::size_t k = 0; k < shown; ++k) {
      const Index j = chapter.items[k];
      const Variable v = outcome_.variable(j);
      const auto finite = [](double value) { return std::isfinite(value) ? figure(value) : ""; };
      table.add({shortened(v.name, longest_name), figure(v.value, outcome_.model->variables->is_integer(j) ? 16 : 8),
                 outcome_.baseline ? finite(outcome_.baseline->x[j]) : "", finite(v.lower), bar(v, style_),
                 finite(v.upper), std::string(to_string(v.at)), figure(v.marginal)});
    }
    return table;
  }

  [[nodiscard]] std::string positions(const Chapter& chapter) const {
    std::map<At, std::size_t> places;
    for (std::size_t k = 0; k < chapter.size(); ++k) ++places[outcome_.position(chapter.items[k])];
    return format("{} at a lower bound, {} at an upper bound, {} between{}", places[At::lower], places[At::upper],
                  places[At::between], places[At::fixed] > 0 ? format(", {} fixed", places[At::fixed]) : "");
  }

  [[nodiscard]] TextTable expression_table(const Chapter& chapter, std::size_t shown) const {
    TextTable table({"expression", "value"}, "lr");
    for (std::size_t k = 0; k < shown; ++k) {
      const auto [name, value] = outcome_.expression(chapter.items[k]);
      table.add({shortened(name, longest_name), figure(value)});
    }
    return table;
  }

  void write_constraints(const BindingFirst& list) {
    TextTable table({"constraint", "value", "limit", price_name(outcome_)}, "lrlr");
    for (std::size_t k = 0; k < list.items.size(); ++k) {
      const Constraint c = outcome_.constraint(list.items[k]);
      table.add({shortened(c.name, longest_name), figure(c.value, 10), limits_of(c),
                 outcome_.searched() && std::isnan(c.price) ? "" : figure(c.price)});
    }
    out_ << '\n';
    table.write(out_, style_);
    if (list.items.size() < list.chapter->size())
      write_rest(*list.chapter, list.items.size(), format("{} binding", list.binding));
  }

  std::ostream& out_;
  const Outcome& outcome_;
  const Style& style_;
  bool is_cut_ = false;
};

void write_comparison(std::ostream& out, const Outcome& outcome, const Comparison& today, const Style& style) {
  constexpr std::size_t most_moves = 8;
  constexpr std::size_t most_breaches = 5;
  out << '\n' << styled(lang::printable(gain_line(outcome)), "1", style) << '\n';
  if (const Indices moves = largest_moves(outcome, style.brief ? 0 : most_moves); !moves.empty()) {
    TextTable table({"largest moves", "today", "plan", "change"}, "lrrr");
    for (std::size_t k = 0; k < moves.size(); ++k) {
      const double change = outcome.answer.x[moves[k]] - today.x[moves[k]];
      table.add({shortened(outcome.model->variables->name(moves[k]), longest_name), figure(today.x[moves[k]]),
                 figure(outcome.answer.x[moves[k]] + 0.0), (change > 0 ? "+" : "") + figure(change)});
    }
    out << '\n';
    table.write(out, style);
    out << '\n';
  }
  for (const std::string& remark : baseline_remarks(outcome)) out << lang::printable(remark) << '\n';
  for (std::size_t k = 0; k < std::min(today.breach_count, most_breaches); ++k)
    out << "  " << styled(lang::printable(wording_of(today.breaches[k])), "33", style) << '\n';
  if (today.breach_count > most_breaches) out << format("  ... and {} more\n", today.breach_count - most_breaches);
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
                counted(outcome.part ? outcome.part->variables : variables.visible(), "variable"),
                counted(outcome.part ? outcome.part->rows : outcome.model->stated_rows(), "row") +
                    (outcome.part ? " on " + counted(outcome.part->ranks, "rank") : ""),
                outcome.has_point() ? format("; {}", name_of(outcome.answer.method)) : "");
  if (style.verbose && !outcome.answer.attempts.empty()) {
    out << '\n'
        << attempts_table(outcome, style)
        << format("In all: {:.2f} ms to read, {:.2f} to solve, {:.2f} to certify.\n", 1000 * outcome.read_seconds,
                  1000 * outcome.answer.solve_seconds, 1000 * outcome.answer.check_seconds);
  }
  if (!outcome.has_point()) return;
  if (outcome.baseline) write_comparison(out, outcome, *outcome.baseline, style);
  if (!style.brief) ChapterWriter(out, outcome, style).write();
  if (!outcome.printed.empty()) out << '\n';
  for (const std::string& line : outcome.printed) out << lang::printable(line) << '\n';
  out << (style.brief && outcome.printed.empty() ? "" : "\n") << styled(certificate_line(outcome), "2", style) << '\n';
}

}  // namespace sep::runtime
