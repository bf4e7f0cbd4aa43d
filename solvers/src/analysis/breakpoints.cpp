#include <charconv>

#include "methods/one_row/linear_row.hpp"
#include "presolve/kink_splitting.hpp"
#include "solvers/analysis.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

/// A total that moves by less has only drifted with a price near 0.
constexpr double least_jump = 1e-50;
/// Events closer together than this share of the range are one, seen through rounding.
constexpr double same_event_within = 1e-11;

/// Each price takes a pass over the variables; this bounds all the passes together.
constexpr double most_event_work = 3e8;

std::uint64_t mixed_in(std::uint64_t hash, double number) {
  hash = (hash ^ std::bit_cast<std::uint64_t>(number + 0.0)) * 0x9E3779B97F4A7C15U;
  return hash ^ (hash >> 29U);
}

double rounded_to(double value, int digits) {
  std::array<char, 32> text{};
  std::from_chars(text.data(), std::to_chars(text.begin(), text.end(), value, std::chars_format::general, digits).ptr,
                  value);
  return value;
}

void append_differences(double at, const Regime& below, const Regime& above, std::vector<Event>& events) {
  for (Index j = 0; j < std::min(below.variables.size(), above.variables.size()); ++j) {
    if (below.variables[j] == above.variables[j]) continue;
    const auto [from, to] = std::pair(below.variables[j].first, above.variables[j].first);
    if (from != Seat::stretch) events.push_back({at, j, no_index, from, false});
    if (to != Seat::stretch) events.push_back({at, j, no_index, to, true});
  }
  for (Index i = 0; i < std::min(below.rows.size(), above.rows.size()); ++i) {
    if (below.rows[i] != above.rows[i]) events.push_back({at, no_index, i, Seat::binding, above.rows[i]});
  }
}

/// The number with the fewest digits that the solves cannot tell from the two given.
double simplest_between(double a, double b) {
  const double middle = a / 2 + b / 2;
  const double slack = std::abs(b - a) + feasible_within * std::abs(middle);
  if (std::abs(middle) <= slack) return 0;
  for (int digits = 1; digits <= 10; ++digits) {
    const double rounded = rounded_to(middle, digits);
    if (std::abs(rounded - middle) <= slack) return rounded;
  }
  return middle;
}

/// The price at which each end of each stretch is reached. An event's `at` is 0 for the end that is left as the total
/// rises, and 1 for the end that is reached.
std::vector<Event> price_events(const Instance& original, const KinkSplitting& splitting, const Column& coefficients) {
  const Instance& smooth = splitting.instance();
  std::vector<Event> events;
  for (const bool upper : {false, true}) {
    const Column& ends = upper ? smooth.upper : smooth.lower;
    const Doubles x = tabulate(smooth.size, [&](std::size_t z) {
                        return finite_or(ends[z], somewhere_inside(smooth.lower[z], smooth.upper[z]));
                      }).expand(smooth.size);
    visit_variables(smooth.costs, x.data(), [&](Index z, const Derivatives& f) {
      const double price = f.slope / coefficients[z] + 0.0;
      if (!std::isfinite(price) || std::isinf(ends[z]) || smooth.fixed(z)) return;
      const Index j = splitting.origin(z);
      const Seat state = ends[z] == original.lower[j]   ? Seat::lower
                         : ends[z] == original.upper[j] ? Seat::upper
                                                        : Seat::kink;
      const bool reaches = upper == (coefficients[z] > 0);
      events.push_back({reaches ? 1.0 : 0.0, j, no_index, state, reaches, price});
    });
  }
  return events;
}

void keep_prices(std::vector<Event>& events, double least, double most, std::size_t nearest) {
  std::ranges::stable_sort(events, {}, &Event::price);
  const auto slack = [](double price) { return same_slope_within * std::abs(price); };
  auto first = std::ranges::lower_bound(events, least - slack(least), {}, &Event::price);
  auto end = std::ranges::upper_bound(events, most + slack(most), {}, &Event::price);
  for (std::size_t k = 0; k < nearest; ++k) {
    if (first != events.begin()) --first;
    if (end != events.end()) ++end;
  }
  events = std::vector<Event>(first, end);
}

/// The row's total at a price, with the straight costs that tie there all at their low or all at their high end.
double total_at(LinearRowDual& dual, double price, bool high) {
  const double exact_total = dual.probe(price).total;
  const RowSums beside = dual.probe(price + (high ? 1 : -1) * std::max(rounding * std::abs(price), tiny_price));
  const double drift = data_noise * (beside.size + std::abs(price) * beside.rate) + least_jump;
  return std::abs(beside.total - exact_total) <= finite_or(drift, 0) ? exact_total : beside.total;
}

}  // namespace

std::optional<std::vector<Event>> events_of_one_row(const Instance& instance, double least, double most,
                                                    std::size_t nearest, const Control& control) {
  Instance unshifted = instance;
  unshifted.rows[0].lower = unshifted.rows[0].upper = 0;
  const KinkSplitting splitting(unshifted);
  const Instance& smooth = splitting.instance();
  const Row& row = instance.rows[0];
  std::vector<Event> events = price_events(instance, splitting, dense_coefficients(smooth.rows[0], smooth.size));
  if (!row.equality()) {
    // At a price of 0, a seat is reached from below and left upwards.
    std::erase_if(events, [&](const Event& event) {
      return row.allowed(event.price != 0 ? event.price : event.reaches ? -1 : 1) == 0;
    });
    if (std::isfinite(row.upper)) events.push_back({0, no_index, 0, Seat::binding, false, 0});
    if (std::isfinite(row.lower)) events.push_back({1, no_index, 0, Seat::binding, true, 0});
  }
  keep_prices(events, least, most, nearest);
  if (static_cast<double>(events.size()) * static_cast<double>(smooth.size) > most_event_work) return std::nullopt;
  LinearRowDual dual(term_blocks(smooth), 1);
  for (Event& event : events) {
    if (control.should_stop()) return std::nullopt;
    event.at = total_at(dual, event.price, event.at > 0) - smooth.rows[0].lower;
  }
  std::erase_if(events, [](const Event& event) { return !std::isfinite(event.at); });
  std::ranges::stable_sort(events, {}, &Event::at);
  return events;
}

Regime::Regime(const Instance& instance, const Answer& answer) {
  if (answer.status != Status::optimal) return;
  variables.resize(instance.size);
  std::vector<double> numbers;
  for (const Term& term : instance.costs) {
    for (std::size_t k = 0; k < term.size(); ++k) {
      const Index j = term.variables[k];
      const double x = answer.x[j];
      if (!term.covers(k, x)) continue;
      numbers.assign({term.slope[k], term.offset[k]});
      term.curves->describe(k, numbers);
      std::uint64_t function = 0;
      for (const double number : numbers) function = mixed_in(function, number);
      variables[j] = x == instance.lower[j]   ? Position{Seat::lower, 0}
                     : x == instance.upper[j] ? Position{Seat::upper, 0}
                     : x == term.from[k]      ? Position{Seat::kink, mixed_in(0, x)}
                                              : Position{Seat::stretch, function};
    }
  }
  for (std::size_t i = 0; i < instance.rows.size(); ++i)
    rows.push_back(instance.rows[i].equality() || answer.prices[i] != 0);
}

Regime EventSearch::probe(double at) {
  if (solves_left_ > 0) --solves_left_;
  return regime_at_(at);
}

void EventSearch::narrow(double& inside, const Regime& regime, double& outside, Regime& beyond) {
  const double resolution = 2 * epsilon * std::max(std::abs(inside), std::abs(outside));
  while (std::abs(outside - inside) > resolution && !gave_up()) {
    const double middle = inside / 2 + outside / 2;
    Regime there = probe(middle);
    if (there == regime) {
      inside = middle;
    } else {
      outside = middle;
      beyond = std::move(there);
    }
  }
}

void EventSearch::between(double low, const Regime& below, double high, const Regime& above,
                          std::vector<Event>& events) {
  const double hair = same_event_within * std::max({std::abs(low), std::abs(high), high - low});
  for (Regime regime = below; regime != above && low < high && !gave_up();) {
    double outside = high;
    Regime beyond = above;
    narrow(low, regime, outside, beyond);
    const double at = simplest_between(low, outside);
    low = std::min(outside + hair, high);
    beyond = low < high ? probe(low) : above;
    if (!gave_up()) append_differences(at, regime, beyond, events);
    regime = std::move(beyond);
  }
}

Event EventSearch::first_from(double start, const Regime& regime, double way) {
  const double scale = start != 0 ? std::abs(start) : 1;
  double inside = start;
  for (int power = -4; power <= 12; power += 2) {
    double outside = start + way * scale * std::pow(10, power);
    Regime beyond = probe(outside);
    if (beyond == regime) {
      inside = outside;
      continue;
    }
    narrow(inside, regime, outside, beyond);
    std::vector<Event> events;
    append_differences(simplest_between(inside, outside), way > 0 ? regime : beyond, way > 0 ? beyond : regime, events);
    return events.empty() ? Event{simplest_between(inside, outside)} : events[0];
  }
  return {way * infinity};
}

}  // namespace sep::solvers
