#include "explain/explain.hpp"
#include "explain/variable.hpp"
#include "solvers/control.hpp"
#include "solvers/solve.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

using solvers::Event;
using solvers::EventSearch;
using solvers::Regime;
using solvers::Seat;

constexpr std::size_t most_explained = 10;
constexpr std::size_t solves_for_a_range = 200;
constexpr double seconds_for_a_range = 60;

/// The nearest events below and above the side of a lone linear row.
std::optional<std::array<Event, 2>> closed_form_range(const Outcome& outcome, double side, const Options& options) {
  const double price = outcome.answer.prices[0];
  const solvers::Row& row = outcome.instance().rows[0];
  const auto events = events_of_one_row(outcome.instance(), price, price, 2, solvers::Control(options));
  if (!events) return std::nullopt;
  // One side of a range cannot pass the other.
  std::array range{Event{side == row.lower ? -infinity : row.lower}, Event{side == row.upper ? infinity : row.upper}};
  for (const Event& event : *events) {
    if (event.at <= side && event.at >= range[0].at) range[0] = event;
    if (event.at > side && event.at < range[1].at) range[1] = event;
  }
  return range;
}

std::optional<std::array<Event, 2>> searched_range(const Outcome& outcome, Index i, double side, Options options) {
  if (outcome.answer.solve_seconds * solves_for_a_range > seconds_for_a_range) return std::nullopt;
  options.progress = nullptr;
  solvers::Instance moved = outcome.instance();
  const solvers::Row row = moved.rows[i];
  const solvers::Control control(options);
  bool stopped = false;
  const auto regime_at = [&](double value) {
    if (row.lower == side) moved.rows[i].lower = value;
    if (row.upper == side) moved.rows[i].upper = value;
    const solvers::Answer answer = solvers::solve_instance(moved, options, outcome.answer.prices);
    stopped = stopped || (answer.status == solvers::Status::stopped && control.should_stop());
    return Regime(moved, answer);
  };
  EventSearch search(regime_at, solves_for_a_range);
  const Regime regime(outcome.instance(), outcome.answer);
  const std::array range{search.first_from(side, regime, -1), search.first_from(side, regime, 1)};
  return stopped || search.gave_up() ? std::nullopt : std::optional(range);
}

/// What happens past an end of the range. Events are worded for a rising side, so the lower end turns them round.
std::string past_end(const Event& event, const Model& model, bool upper) {
  if (event.seat == Seat::stretch) return "the model has no optimum";
  const std::string subject = lang::printable(shortened(subject_of(event, model)));
  const bool arrives = event.reaches == upper;
  if (event.variable == no_index) return format("{} {} binding", subject, arrives ? "starts" : "stops");

  return format("{} {} {}", subject, arrives ? "reaches" : "leaves",
                event.seat == Seat::kink    ? "a kink"
                : event.seat == Seat::lower ? "its lower bound"
                                            : "its upper bound");
}

std::string range_words(const Outcome& outcome, const Link& link, std::size_t member, const Options& options) {
  const Index i = link.row[member];
  if (outcome.has_moving_weights() || std::isnan(outcome.row_as_written(i, 0)))
    return "A sweep shows how long that holds.\n";
  const double side = outcome.instance().rows[i].side(outcome.answer.prices[i]);
  std::optional<std::array<Event, 2>> range = outcome.instance().has_one_linear_row()
                                                  ? closed_form_range(outcome, side, options)
                                                  : searched_range(outcome, i, side, options);
  if (!range) return "How long that holds would take too many solves to find; a sweep shows it.\n";
  const auto constant = [&](const Event& event) {
    return link.sign * (std::isinf(event.at) ? event.at : outcome.row_as_written(i, event.at)) + link.offset[member];
  };
  const std::size_t low = link.sign > 0 ? 0 : 1;
  std::string text = format("The same bounds hold while its constant is from {} to {}.\n",
                            show(constant(range->at(low))), show(constant(range->at(1 - low))));
  for (const std::size_t end : {low, 1 - low}) {
    const Event& event = range->at(end);
    if (std::isinf(constant(event))) continue;
    const std::string price = std::isnan(event.price) || outcome.restored
                                  ? ""
                                  : format(", and the price is {}", show(outcome.model->sense() * event.price, 8));
    text += format("  At {}, {}{}.\n", show(constant(event)), past_end(event, *outcome.model, end == 1), price);
  }
  return text;
}

std::string explain_constraint(const Outcome& outcome, std::size_t index, const Options& options) {
  const Constraint c = outcome.constraint(index);
  const auto [relation, member] = outcome.listed()[index];
  const std::string text = format("{} is {}, and must be {}.\n", lang::printable(c.name), show(c.value), limits_of(c));
  if (std::isnan(c.price))
    return text + (outcome.searched() ? "It has no price, since the objective does not change smoothly with it.\n"
                                      : "It has no finite price.\n");
  if (c.price == 0 && c.lower != c.upper) {
    return text + format("Its price is 0: it does not bind, and will not until its limit reaches {}.\n", show(c.value));
  }
  std::string priced =
      text + format("Its {}price is {}: each unit more in its constant {} the objective by that much, at first.\n",
                    outcome.searched() ? "local " : "", show(c.price, 8),
                    c.price == 0  ? "changes"
                    : c.price > 0 ? "raises"
                                  : "lowers");
  const auto link = std::ranges::find_if(relation->links, [&, at = member](const Link& l) {
    return l.row[at] != no_index && (outcome.answer.prices[l.row[at]] != 0 || c.lower == c.upper);
  });
  if (outcome.searched() || outcome.status != Status::optimal || link == relation->links.end()) return priced;
  return priced + range_words(outcome, *link, member, options);
}

std::string each_of(const Indices& members, const std::function<std::string(Index)>& explain) {
  std::string text;
  for (std::size_t k = 0; k < std::min(members.size(), most_explained); ++k)
    text += (k > 0 ? "\n" : "") + explain(members[k]);
  return text + (members.size() > most_explained
                     ? format("\n... and {} more; name one with its index.\n", members.size() - most_explained)
                     : "");
}

std::string explain_expression(const Outcome& outcome, const Expression& expression, std::size_t member) {
  const auto defines_it = [&](const auto& entry) {
    return entry->kind() == Kind::let && entry->name() == expression.named.name;
  };
  const Entry& let = **std::ranges::find_if(outcome.script->entries, defines_it);
  return lang::printable(format("{} = {}, by `{}`.", expression.named.member_name(member),
                                show(expression.values[member]), shortened(let.place().text(), 200))) +
         "\n";
}

/// p["Oak"] and flow[1, 2] as reports spell them.
std::string as_reported(std::string name) {
  std::erase(name, '"');
  for (std::size_t at = name.find(", "); at != std::string::npos; at = name.find(", ")) name.erase(at + 1, 1);
  return name;
}

}  // namespace

std::string explain_name(const Outcome& outcome, const std::string& name, const Options& options) {
  const auto variable = [&](Index j) { return explain_variable(outcome, j); };
  const auto constraint = [&](Index i) { return explain_constraint(outcome, i, options); };
  for (const std::string& spelling : {name, as_reported(name)}) {
    if (const Index j = outcome.find_variable(spelling); j != no_index) return variable(j);
    if (const Index i = outcome.find_constraint(spelling); i != no_index) return constraint(i);
  }
  for (const Expression& own : outcome.expressions) {
    const std::string wanted = as_reported(name);
    if (wanted.substr(0, wanted.find('[')) != own.named.name) continue;
    const Indices members = where(own.named.size(), [&](std::size_t k) {
      return wanted == own.named.name || wanted == own.named.member_name(k);
    });
    if (!members.empty()) return each_of(members, [&](Index k) { return explain_expression(outcome, own, k); });
  }
  for (const Family& family : outcome.model->variables->families()) {
    if (family.name == name) return each_of(Indices::run(family.first, family.size()), variable);
  }
  const Indices members =
      where(outcome.listed().size(), [&](std::size_t i) { return outcome.listed()[i].relation->name == name; });
  if (!members.empty()) return each_of(members, constraint);

  constexpr std::size_t most_compared = 2000;
  std::vector<std::string> known;
  for (std::size_t i = 0; i < std::min(outcome.listed().size(), most_compared); ++i)
    known.push_back(outcome.constraint(i).name);
  for (std::size_t j = 0; j < std::min(outcome.variable_count(), most_compared); ++j)
    known.push_back(outcome.model->variables->name(j));
  fail(Place{}, format("there is no variable, expression or constraint `{}`", name),
       suggestion(name, known, "the model has " + listed(known)));
}

}  // namespace sep::runtime
