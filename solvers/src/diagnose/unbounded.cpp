#include "diagnose/unbounded.hpp"

#include <numbers>

#include "check/activity.hpp"
#include "check/refutations.hpp"
#include "diagnose/auxiliary.hpp"
#include "function/curves/quadratic.hpp"

namespace sep::solvers {
namespace {

/// One for each move. Packed bits would take several times as long to set.
struct Flag {
  Flag(bool is_set = false) : value(is_set) {}
  operator bool() const { return value; }

  bool value;
};
using Flags = std::vector<Flag>;

/// Calls `visit(term, k, move)` for each member that reaches to infinity in a direction in which its variable can go.
/// Moves are numbered 2*j for up and 2*j + 1 for down.
template <class Visit>
void visit_tails(const Terms& terms, const Flags& open, Visit visit) {
  for (const Term& term : terms) {
    for (std::size_t k = 0; k < term.size(); ++k) {
      const std::size_t up = 2 * std::size_t{term.variables[k]};
      if (open[up] && term.to[k] == infinity) visit(term, k, up);
      if (open[up + 1] && term.from[k] == -infinity) visit(term, k, up + 1);
    }
  }
}

double direction_of(std::size_t move) { return move % 2 == 0 ? 1 : -1; }

struct Tails {
  Column rates;
  Flags curved;
};

/// The ways in which variables can run off: the bounds are open, and the cost does not outgrow every line.
class Moves {
 public:
  explicit Moves(const Instance& instance) : instance_(instance), open_(2 * instance.size), curved_(2 * instance.size) {
    for (std::size_t j = 0; j < instance.size; ++j) {
      open_[2 * j] = instance.upper[j] == infinity;
      open_[2 * j + 1] = instance.lower[j] == -infinity;
    }
    for (const Row& row : instance.rows) {
      visit_tails(row.terms, open_, [&](const Term& term, std::size_t k, std::size_t move) {
        open_[move] = term.curves->straight(k) || !term.curves->outgrows_lines();
      });
    }
    visit_tails(instance.costs, open_, [&](const Term& term, std::size_t k, std::size_t move) {
      curved_[move] = !term.curves->straight(k);
      if (curved_[move] && term.curves->outgrows_lines()) open_[move] = false;
    });
    close_blocked();
  }

  /// Closes the moves along which some function outgrows every line, which takes longer than the tests of signs.
  void measure() {
    const auto close_steep = [&](const Terms& terms) {
      visit_tails(terms, open_, [&](const Term& term, std::size_t k, std::size_t move) {
        open_[move] = std::isfinite(rate_of(term, k, move));
      });
    };
    close_steep(instance_.costs);
    for (const Row& row : instance_.rows) close_steep(row.terms);
    close_blocked();
  }

  [[nodiscard]] bool any(bool curved_only) const {
    for (std::size_t move = 0; move < open_.size(); ++move) {
      if (open_[move] && (curved_[move] || !curved_only)) return true;
    }
    return false;
  }
  /// The far rate of a function for each move, and whether it is curved out there.
  [[nodiscard]] Tails tails_of(const Terms& terms) const {
    Doubles rates(open_.size(), 0.0);
    Flags curved(open_.size());
    visit_tails(terms, open_, [&](const Term& term, std::size_t k, std::size_t move) {
      rates[move] = rate_of(term, k, move);
      curved[move] = !term.curves->straight(k);
    });
    return {Column(std::move(rates)), std::move(curved)};
  }

  /// The cone of directions that keep every row and raise no cost in the long run, cut to the unit box.
  [[nodiscard]] Instance cone(const Tails& costs) const {
    Instance cone;
    cone.size = open_.size();
    cone.lower = 0;
    cone.upper = tabulate(cone.size, [&](std::size_t move) { return open_[move] ? 1.0 : 0.0; });
    for (const Row& row : instance_.rows) {
      Vec<Index> moves;
      Doubles rates;
      const auto add = [&](std::size_t move, double rate) {
        moves.push_back(to_index(move));
        rates.push_back(rate);
      };
      visit_moves(row, add);
      visit_tails(row.terms, open_,
                  [&](const Term& term, std::size_t k, std::size_t move) { add(move, rate_of(term, k, move)); });
      if (moves.empty()) continue;
      cone.rows.push_back({Indices(std::move(moves)),
                           Column(std::move(rates)),
                           std::isfinite(row.lower) ? 0 : -infinity,
                           std::isfinite(row.upper) ? 0 : infinity,
                           {}});
    }
    cone.rows.push_back({Indices::run(0, cone.size), costs.rates, -infinity, 0, {}});
    return cone;
  }

 private:
  static double rate_of(const Term& term, std::size_t k, std::size_t move) {
    return term.tail(k, direction_of(move)).rate;
  }

  template <class Visit>
  void visit_moves(const Row& row, Visit visit) const {
    for (std::size_t k = 0; k < row.variables.size(); ++k) {
      const std::size_t up = 2 * std::size_t{row.variables[k]};
      for (const std::size_t move : {up, up + 1}) {
        if (open_[move] && row.coefficients[k] != 0) visit(move, direction_of(move) * row.coefficients[k]);
      }
    }
  }

  /// Closes each move that pushes a linear row against a side when no other move pushes back.
  void close_blocked() {
    for (const Row& row : instance_.rows) {
      if (is_blocking(row)) visit_moves(row, [&](std::size_t move, double /*rate*/) { open_[move] = false; });
    }
  }
  [[nodiscard]] bool is_blocking(const Row& row) const {
    bool rises = false;
    bool falls = false;
    for (std::size_t k = 0; k < row.variables.size(); ++k) {
      const std::size_t up = 2 * std::size_t{row.variables[k]};
      if (row.coefficients[k] == 0) continue;
      rises = rises || open_[row.coefficients[k] > 0 ? up : up + 1];
      falls = falls || open_[row.coefficients[k] > 0 ? up + 1 : up];
      if (rises && falls) return false;
    }
    return rises != falls && std::isfinite(rises ? row.upper : row.lower);
  }

  const Instance& instance_;
  Flags open_;
  Flags curved_;
};

using RayTest = std::function<bool(const Doubles& ray)>;

/// The ray of least total `cost` within the cone, if that is clearly below 0 and the ray passes `test`.
std::optional<Doubles> best_ray(Instance cone, const Column& cost, const RayTest& test, const Control& control) {
  cone.costs = {linear_term(Indices::run(0, cone.size), cost)};
  // The box has to be cut in the variables' own units, or the small ones would pass for noise.
  cone.rows.push_back({Indices::run(0, cone.size), cost, -infinity, infinity, {}});
  Doubles sizes = natural_sizes(cone);
  cone.rows.pop_back();
  cone.upper = tabulate(cone.size, [&](std::size_t move) { return cone.upper[move] * sizes[move]; });
  for (double& size : sizes) size = 1 / size;
  Answer found = solve_auxiliary(cone, control);
  if (found.x.empty() || !(found.objective < 0)) return std::nullopt;
  drop_noise(found.x, sizes);
  // Opposite moves of one variable cancel; what is left has to pass on its own.
  Doubles ray;
  for (std::size_t up = 0; up < cone.size; up += 2) ray.push_back(add_or_cancel(found.x[up], -found.x[up + 1]));
  return test(ray) ? std::optional(ray) : std::nullopt;
}

/// A ray within `cone` along which a function falls for ever. The cone must keep its far rate from being positive.
std::optional<Doubles> find_descent(const Instance& cone, const Tails& tails, const RayTest& test,
                                    const Control& control) {
  if (tails.rates.any([](double rate) { return rate < 0; })) {
    if (auto ray = best_ray(cone, tails.rates, test, control)) return ray;
  }
  // A curved function falls even where the rates only break even. Moving a variable both ways at once would pass for
  // progress, so try one way at a time. Irregular weights keep one variable's rise from cancelling another's fall.
  for (const std::size_t way : {0U, 1U}) {
    const Column reward = tabulate(cone.size, [&](std::size_t move) {
      const std::size_t up = move - move % 2;
      const double weight = 1 + std::fmod(static_cast<double>(up) * std::numbers::egamma, 1);
      return !tails.curved[up + way] ? 0.0 : move % 2 == way ? -weight : weight;
    });
    if (reward.is(0)) continue;
    if (auto ray = best_ray(cone, reward, test, control)) return ray;
  }
  return std::nullopt;
}

}  // namespace

std::optional<Answer> verdict_from_ray(const Instance& instance, Doubles ray) {
  const std::optional<double> residue = residue_along(instance, ray);
  const Trend trend = residue ? trend_of(instance.costs, ray, *residue) : Trend::unproved;
  if (trend != Trend::sinks && trend != Trend::vanishes) return std::nullopt;
  Answer answer{{{}, {}, Method::recession}, Status::unbounded, Proof::ray};
  answer.proof = std::move(ray);
  answer.limit_is_finite = trend == Trend::sinks;
  return answer;
}

bool may_fade_away(const Instance& instance) {
  const bool can_fade =
      std::ranges::any_of(instance.costs, [](const Term& term) { return !term.curves->outgrows_lines(); });
  const auto is_infinite = [](double bound) { return std::isinf(bound); };
  return can_fade && (instance.lower.any(is_infinite) || instance.upper.any(is_infinite)) && Moves(instance).any(true);
}

std::optional<Answer> find_ray(const Instance& instance, const Control& control) {
  Moves moves(instance);
  moves.measure();
  if (!moves.any(false)) return std::nullopt;
  const Tails costs = moves.tails_of(instance.costs);
  std::optional<Answer> verdict;
  const RayTest proves = [&](const Doubles& ray) { return (verdict = verdict_from_ray(instance, ray)).has_value(); };
  find_descent(moves.cone(costs), costs, proves, control);
  return verdict;
}

std::optional<Loosening> find_loosening(const Instance& instance, const Indices& rows, const Control& control) {
  constexpr std::size_t most_rows_tried = 20;
  Moves moves(instance);
  if (moves.any(false)) moves.measure();
  if (!moves.any(false)) return std::nullopt;
  const Instance cone = moves.cone(moves.tails_of(instance.costs));
  for (std::size_t k = 0; k < std::min(rows.size(), most_rows_tried); ++k) {
    const Row& row = instance.rows[rows[k]];
    const RayTest loosens = [&](const Doubles& ray) {
      const std::optional<double> residue = residue_along(instance, ray);
      const Trend trend = residue ? trend_of(row.terms, ray, *residue) : Trend::unproved;
      return (trend == Trend::sinks || trend == Trend::vanishes) && trend_of(instance.costs, ray) != Trend::unproved;
    };
    if (auto ray = find_descent(cone, moves.tails_of(row.terms), loosens, control))
      return Loosening{std::move(*ray), rows[k]};
  }
  return std::nullopt;
}

}  // namespace sep::solvers
