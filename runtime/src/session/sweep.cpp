#include "report/report.hpp"
#include "session/dependence.hpp"
#include "session/session.hpp"
#include "solvers/control.hpp"
#include "support/guard.hpp"
#include "support/limits.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

using solvers::Event;
using solvers::EventSearch;
using solvers::Regime;
using solvers::Seat;

/// The share of the range at which both sides of a breakpoint are drawn.
constexpr double beside_breakpoint = 1e-9;

/// How long the search for breakpoints of a model with several rows may take, judged by the points' own solves.
constexpr double search_seconds = 30;
/// Locating a breakpoint takes about 50 solves, but several variables may change at one.
constexpr std::size_t least_solves_a_change = 10;
/// A parameter that does not enter linearly is tried at no fewer points than this.
constexpr std::size_t fine_steps = 200;
constexpr std::size_t most_drawn_breakpoints = 200;

/// The terms as written are compared, since a bound that passes a kink changes their pieces.
bool same_parts(const std::vector<Part>& first, const std::vector<Part>& second) {
  return std::ranges::equal(first, second, [](const Part& a, const Part& b) {
    return a.cell == b.cell && a.variable == b.variable && same_column(a.weight, b.weight) &&
           same_formula(a.atom, b.atom);
  });
}

enum class Change : std::uint8_t { nothing, sides_of_rows, bounds, more };

Change change_between(const Outcome& first, const Outcome& second) {
  const solvers::Instance& a = first.instance();
  const solvers::Instance& b = second.instance();
  const auto same_body = [](const solvers::Row& s, const solvers::Row& t) {
    return s.variables == t.variables && same_column(s.coefficients, t.coefficients);
  };
  const auto same_sides = [](const solvers::Row& s, const solvers::Row& t) {
    return s.lower == t.lower && s.upper == t.upper;
  };
  if (a.size != b.size || !same_parts(first.model->cost.parts, second.model->cost.parts) ||
      !same_parts(first.model->row_parts, second.model->row_parts) || !std::ranges::equal(a.rows, b.rows, same_body) ||
      second.searched() || second.has_moving_weights())
    return Change::more;
  if (!same_column(a.lower, b.lower) || !same_column(a.upper, b.upper)) return Change::bounds;
  return std::ranges::equal(a.rows, b.rows, same_sides) ? Change::nothing : Change::sides_of_rows;
}

/// What the breakpoints need to know of each point.
struct Sample {
  double value = 0;
  double lower = 0, upper = 0;  ///< of the first row
  double price = not_a_number;
  Regime regime;
};

class Sweeper {
 public:
  Sweeper(Session& session, const Options& options, SweepData& data)
      : session_(session), options_(options), data_(data) {}

  void run(double from, double to, std::size_t steps) {
    for (std::size_t k = 0; k <= steps; ++k) {
      const double value = k == steps ? to : from + (to - from) * static_cast<double>(k) / static_cast<double>(steps);
      const std::shared_ptr<const Outcome> outcome = solve_at(value);
      observe(value, outcome);
      data_.points.push_back(point_of(value, *outcome, SIZE_MAX));
      data_.curve.push_back(point_of(value, *outcome, most_curves));
    }
    if (!first_ && !failure_.empty()) throw_if_any(failure_);
    for (Diagnostic& diagnostic : failure_) diagnostic.severity = Severity::warning;
    data_.diagnostics = failure_;
    if (first_ && change_ < Change::more && !first_->searched())
      find_breakpoints(clock_.seconds() / static_cast<double>(steps + 1));
  }

 private:
  std::shared_ptr<const Outcome> solve_at(double value) {
    session_.set_parameter(data_.parameter, {Column(value)});
    Options own = options_;
    own.time_limit = std::max(0.0, options_.time_limit - clock_.seconds());
    own.progress = nullptr;
    std::shared_ptr<const Outcome> outcome = session_.solve(own);
    solvers::Control(options_, clock_).report("sweep, solve", ++solves_, outcome->answer.certificate.gap);
    return outcome;
  }

  void observe(double value, const std::shared_ptr<const Outcome>& outcome) {
    if (!outcome->recognized || outcome->status == Status::error) {
      if (failure_.empty()) failure_ = outcome->diagnostics;
      change_ = Change::more;
      return;
    }
    if (!first_ && outcome->form() != Form::none) first_ = outcome;
    if (outcome->has_point() && data_.variable_names.empty()) take_names(*outcome);
    const solvers::Instance& instance = outcome->instance();
    if (change_ < Change::more)
      change_ = std::max(change_, outcome->form() == Form::none ? Change::bounds : change_between(*first_, *outcome));
    if (change_ == Change::more) return;
    Sample& sample = samples_.emplace_back(Sample{value, 0, 0, not_a_number, Regime(instance, outcome->answer)});
    if (instance.rows.empty()) return;
    std::tie(sample.lower, sample.upper) = std::pair(instance.rows[0].lower, instance.rows[0].upper);
    if (outcome->status == Status::optimal) sample.price = outcome->answer.prices[0];
  }

  void take_names(const Outcome& outcome) {
    data_.objective_name = objective_name(outcome);
    for (std::size_t j = 0; j < outcome.variable_count(); ++j)
      data_.variable_names.push_back(outcome.model->variables->name(j));
    for (const auto& [relation, member] : outcome.listed())
      data_.constraint_names.push_back(relation->member_name(member));
  }

  /// A parameter that changes the model's size leaves the lists empty where they no longer fit the names.
  [[nodiscard]] SweepPoint point_of(double value, const Outcome& outcome, std::size_t most) const {
    SweepPoint point{value, outcome.status, outcome.objective(), {}, {}};
    if (outcome.variable_count() == data_.variable_names.size())
      point.values.assign(outcome.answer.x.data(), outcome.answer.x.data() + std::min(most, outcome.variable_count()));
    if (outcome.listed().size() != data_.constraint_names.size()) return point;
    for (std::size_t i = 0; i < std::min(most, outcome.listed().size()); ++i)
      point.prices.push_back(outcome.measure(*outcome.listed()[i].relation, outcome.listed()[i].member).price);
    return point;
  }

  /// Turns an event at a total of the row into one at a value of the parameter, which is NaN if it never gets there.
  void place_on_parameter(Event& event) const {
    const bool on_lower_side = event.price > 0 || (event.price == 0 && event.reaches == (event.seat == Seat::binding));
    const double Sample::*side = on_lower_side ? &Sample::lower : &Sample::upper;
    const Sample& first = samples_.front();
    const Sample& last = samples_.back();
    const double rate = (last.*side - first.*side) / (last.value - first.value);
    const bool is_identity = first.*side == first.value && last.*side == last.value;
    if (!is_identity) event.at = rate != 0 ? first.value + (event.at - first.*side) / rate : not_a_number;
    if (rate < 0) event.reaches = !event.reaches;
  }

  [[nodiscard]] std::optional<std::vector<Event>> closed_form_events() const {
    const bool has_ends = !std::isnan(samples_.front().price + samples_.back().price);
    const auto [least, most] =
        has_ends ? std::minmax({samples_.front().price, samples_.back().price}) : std::pair(-infinity, infinity);
    std::optional<std::vector<Event>> events =
        events_of_one_row(first_->instance(), least, most, 1, solvers::Control(options_, clock_));
    if (!events) return events;
    for (Event& event : *events) place_on_parameter(event);
    std::erase_if(*events, [&](const Event& event) {
      return !(event.at >= samples_.front().value && event.at <= samples_.back().value);
    });
    std::ranges::stable_sort(*events, {}, &Event::at);
    return events;
  }

  /// Of variables that had a value before and after.
  [[nodiscard]] std::size_t changes_between_samples() const {
    std::size_t count = 0;
    for (std::size_t k = 1; k < samples_.size(); ++k) {
      const auto& [before, after] = std::tie(samples_[k - 1].regime.variables, samples_[k].regime.variables);
      for (std::size_t j = 0; j < std::min(before.size(), after.size()); ++j) count += before[j] == after[j] ? 0U : 1U;
    }
    return count;
  }

  /// Each step is searched in `parts`, since a regime can be left and met again between two points.
  std::optional<std::vector<Event>> searched_events(double seconds_a_solve, std::size_t parts) {
    const auto solves = static_cast<std::size_t>(std::min(search_seconds / seconds_a_solve, 1e5)) + 1;
    if (least_solves_a_change * changes_between_samples() > solves) return std::nullopt;
    EventSearch search(
        [&](double value) {
          if (cut_short_) return Regime();
          const std::shared_ptr<const Outcome> outcome = solve_at(value);
          cut_short_ =
              cut_short_ || (outcome->status == Status::stopped && solvers::Control(options_, clock_).should_stop());
          return outcome->recognized ? Regime(outcome->instance(), outcome->answer) : Regime();
        },
        solves);
    std::vector<Event> events;
    Sample low = samples_[0];
    for (std::size_t k = 1; k < samples_.size(); ++k) {
      for (std::size_t part = 1; part <= parts && !search.gave_up(); ++part) {
        Sample high = samples_[k];
        if (part < parts) {
          high.value =
              std::lerp(samples_[k - 1].value, high.value, static_cast<double>(part) / static_cast<double>(parts));
          high.regime = search.probe(high.value);
        }
        search.between(low.value, low.regime, high.value, high.regime, events);
        low = std::move(high);
      }
    }
    return search.gave_up() || cut_short_ ? std::nullopt : std::optional(events);
  }

  void note(std::string message, std::string help) {
    data_.diagnostics.push_back(diagnostic_at({}, std::move(message), std::move(help), Severity::note));
  }

  void find_breakpoints(double seconds_a_solve) {
    const bool linear = enters_linearly(*data_.script, data_.parameter);
    const bool closed_form =
        linear && !first_->restored && change_ < Change::bounds && first_->instance().has_one_linear_row();
    const std::optional<std::vector<Event>> events =
        closed_form ? closed_form_events()
                    : searched_events(seconds_a_solve, linear ? 1 : 1 + fine_steps / samples_.size());
    if (!events) return note("the breakpoints could not all be located, so none is listed", "sweep a narrower range");
    data_.has_exact_breakpoints = linear;
    if (!linear) {
      note(format("there may be more breakpoints than were found, as `{}` does not enter linearly", data_.parameter),
           "for all of them, make the constant that it moves a parameter of its own, and sweep that");
    }
    for (const Event& event : *events)
      data_.breakpoints.push_back({event.at, subject_of(event, *first_->model), wording_of(event)});
    for (std::size_t k = 0; events->size() <= most_drawn_breakpoints && k < events->size(); ++k) {
      // Prices can jump at a breakpoint, so draw both of its sides.
      const double hair = beside_breakpoint * (samples_.back().value - samples_.front().value);
      for (const double value : {(*events)[k].at - hair, (*events)[k].at + hair}) {
        if (value > samples_.front().value && value < samples_.back().value)
          data_.curve.push_back(point_of(value, *solve_at(value), most_curves));
      }
    }
    std::ranges::stable_sort(data_.curve, {}, &SweepPoint::value);
  }

  Session& session_;
  const Options& options_;
  SweepData& data_;
  solvers::Stopwatch clock_;
  std::shared_ptr<const Outcome> first_;
  std::vector<Diagnostic> failure_;
  std::vector<Sample> samples_;
  Change change_ = Change::nothing;
  bool cut_short_ = false;
  std::size_t solves_ = 0;
};

}  // namespace

void run_sweep(Session& session, double from, double to, std::size_t steps, const Options& options, SweepData& data) {
  if (!std::isfinite(to - from) || from == to)
    fail(Place{}, "a sweep needs two different finite ends", "write, for example, budget=10..50");
  if (steps == 0 || steps > limits::sweep_steps)
    fail(Place{}, format("a sweep takes from 1 step to the limit of {}", limits::sweep_steps), "");
  for (const auto& entry : session.script().entries) {
    const bool is_vector = entry->kind() == Kind::param &&
                           (!entry->node->children[0].children.empty() || entry->node->find(Kind::list) != nullptr ||
                            entry->node->find(Kind::comprehension) != nullptr);
    if (is_vector && entry->name() == data.parameter) {
      fail(entry->place(), format("`{}` is not a single number", data.parameter),
           "multiply it by a new parameter, and sweep that");
    }
  }
  data.script = std::make_shared<Script>(session.script());
  const Session::Excursion excursion(session);
  try {
    Sweeper(session, options, data).run(from, to, steps);
  } catch (...) {
    data.points.clear();
    throw;
  }
}

}  // namespace sep::runtime
