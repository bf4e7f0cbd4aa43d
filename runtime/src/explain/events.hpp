#pragma once

// Where the set of bounds that hold changes as something moves: the breakpoints of the paper's (2.39) and (2.40).

#include "core/control.hpp"
#include "session/outcome.hpp"

namespace sep::runtime {

/// Something reaches or leaves a bound, as `at` rises.
struct Event {
  double at = 0;
  Index variable = no_index;
  Index row = no_index;  ///< in place of a variable: a row begins or ceases to bind
  std::string_view what;
  double price = not_a_number;  ///< of a lone row

  [[nodiscard]] std::string subject(const Model& model) const;
};

/// Whether `events_of_one_row` applies.
bool has_one_linear_row(const solvers::Instance& instance);

/// For a convex instance with one linear row: the events as its total rises, in closed form, at prices from `least` to
/// `most`. With `nearest`, only that many prices on either side of `least`. Nothing if that would take too long.
std::optional<std::vector<Event>> events_of_one_row(const solvers::Instance& instance, double least, double most,
                                                    std::size_t nearest, const solvers::Control& control);

/// Which bound, kink or stretch each variable is at, and which rows bind. Empty if there is no optimum.
struct Regime {
  enum class Seat : std::uint8_t { stretch, kink, lower, upper };
  /// Kinks outside the bounds are dropped, so a count of them would change with a bound. A kink is known by where it
  /// is, and a stretch by a hash of its function.
  using Position = std::pair<Seat, std::uint64_t>;

  std::vector<Position> variables;
  std::vector<bool> rows;

  Regime() = default;
  Regime(const solvers::Instance& instance, const solvers::Answer& answer);
  bool operator==(const Regime&) const = default;
};

/// Locates changes of regime by bisection, to the last digits.
class EventSearch {
 public:
  /// It gives up after `most_solves`.
  EventSearch(std::function<Regime(double)> regime_at, std::size_t most_solves)
      : regime_at_(std::move(regime_at)), solves_left_(most_solves) {}

  /// Appends the events between two points, in order.
  void between(double low, const Regime& below, double high, const Regime& above, std::vector<Event>& events);
  /// The first point from `start` in direction `way` at which the regime changes; infinite if there is none.
  Event first_from(double start, const Regime& regime, double way);
  [[nodiscard]] bool gave_up() const { return solves_left_ == 0; }

  Regime probe(double at);

 private:
  /// Moves `inside` and `outside` together, keeping `regime` at the first and another, `beyond`, at the second.
  void narrow(double& inside, const Regime& regime, double& outside, Regime& beyond);

  std::function<Regime(double)> regime_at_;
  std::size_t solves_left_;
};

}  // namespace sep::runtime
