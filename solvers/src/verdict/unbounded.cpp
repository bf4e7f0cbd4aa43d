#include "certificate/certificate.hpp"
#include "curves/quadratic.hpp"
#include "verdict/verdict.hpp"

namespace sep::solvers {
namespace {

/// The rate at which a member grows far out in `direction`; infinite if it outgrows every line.
double far_rate(const Term& term, std::size_t k, double direction, double start) {
  if (term.curves->straight(k)) return direction * term.slope[k];
  if (term.curves->outgrows_lines()) return infinity;
  const auto slope = [&](double distance) {
    return term.curves->at(k, start + direction * distance).slope * direction;
  };
  // Look as far as the formula can be evaluated. Its slope only rises, so that is its limit or is closing in on it.
  double far = far_away;
  if (std::isnan(slope(far))) {
    double broken = far;
    far = 0;
    for (int step = 0; step < 20; ++step)
      (std::isnan(slope(middle_double(far, broken))) ? broken : far) = middle_double(far, broken);
    far /= 8;
  }
  const long double outer = slope(far);
  const long double inner = slope(far == far_away ? 1e150 : far / 2);
  const bool settled = std::abs(outer - inner) <= 1e-12 * std::abs(outer);
  const bool vanishing = !settled && std::abs(outer) < std::abs(inner) && outer <= 0;
  if (!std::isfinite(static_cast<double>(outer)) || (!settled && !vanishing)) return infinity;
  const double limit = vanishing ? 0 : static_cast<double>(outer);
  return nearly_equal(limit, -direction * term.slope[k], 2 * rounding) ? 0 : limit + direction * term.slope[k];
}

/// Calls `visit(term, k, move)` for each member that reaches to infinity in a direction in which its variable can go.
/// Moves are numbered 2*j for up and 2*j + 1 for down.
template <class Visit>
void visit_tails(const Terms& terms, const std::vector<bool>& open, Visit visit) {
  for (const Term& term : terms) {
    for (std::size_t k = 0; k < term.size(); ++k) {
      const std::size_t up = 2 * std::size_t{term.variables[k]};
      if (open[up] && term.to[k] == infinity) visit(term, k, up);
      if (open[up + 1] && term.from[k] == -infinity) visit(term, k, up + 1);
    }
  }
}

double direction_of(std::size_t move) { return move % 2 == 0 ? 1 : -1; }

/// The ways in which variables can run off: the bounds are open, and the cost does not outgrow every line.
class Moves {
 public:
  explicit Moves(const Instance& instance) : instance_(instance), open_(2 * instance.size), curved_(2 * instance.size) {
    for (std::size_t j = 0; j < instance.size; ++j) {
      open_[2 * j] = instance.upper[j] == infinity;
      open_[2 * j + 1] = instance.lower[j] == -infinity;
    }
    visit_tails(instance.costs, open_, [&](const Term& term, std::size_t k, std::size_t move) {
      curved_[move] = !term.curves->straight(k);
      if (curved_[move] && term.curves->outgrows_lines()) open_[move] = false;
    });
    close_blocked();
  }

  /// Computes the costs' far rates, which takes longer than the tests of signs above.
  void measure() {
    rates_.assign(open_.size(), 0.0);
    const auto close_steep = [&](const Terms& terms, Doubles* rates) {
      visit_tails(terms, open_, [&](const Term& term, std::size_t k, std::size_t move) {
        const double rate = rate_of(term, k, move);
        if (rates != nullptr) (*rates)[move] = rate;
        if (std::isinf(rate)) open_[move] = false;
      });
    };
    close_steep(instance_.costs, &rates_);
    for (const Row& row : instance_.rows) close_steep(row.terms, nullptr);
    close_blocked();
  }

  [[nodiscard]] bool any(bool curved_only) const {
    for (std::size_t move = 0; move < open_.size(); ++move) {
      if (open_[move] && (curved_[move] || !curved_only)) return true;
    }
    return false;
  }
  [[nodiscard]] bool curved(std::size_t move) const { return open_[move] && curved_[move]; }
  [[nodiscard]] double rate(std::size_t move) const { return open_[move] ? rates_[move] : 0; }

  /// The cone of directions that keep every row, cut to the unit box. It has no costs yet.
  [[nodiscard]] Instance cone() const {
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
    return cone;
  }

 private:
  [[nodiscard]] double rate_of(const Term& term, std::size_t k, std::size_t move) const {
    const double start = clip(clip(0, instance_.lower[move / 2], instance_.upper[move / 2]), term.from[k], term.to[k]);
    return far_rate(term, k, direction_of(move), start);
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
      bool rises = false;
      bool falls = false;
      visit_moves(row, [&](std::size_t /*move*/, double rate) { (rate > 0 ? rises : falls) = true; });
      if (rises == falls || !std::isfinite(rises ? row.upper : row.lower)) continue;
      visit_moves(row, [&](std::size_t move, double /*rate*/) { open_[move] = false; });
    }
  }

  const Instance& instance_;
  std::vector<bool> open_;
  std::vector<bool> curved_;
  Doubles rates_;
};

/// The moves within the cone of least total `cost`, if that is clearly below 0.
std::optional<Doubles> best_moves(Instance cone, const Column& cost, const Control& control) {
  cone.costs = {linear_term(Indices::run(0, cone.size), cost)};
  // The box has to be cut in the variables' own units, or the small ones would pass for noise.
  cone.rows.push_back({Indices::run(0, cone.size), cost, -infinity, infinity, {}});
  Doubles sizes = natural_sizes(cone);
  cone.rows.pop_back();
  cone.upper = tabulate(cone.size, [&](std::size_t move) { return cone.upper[move] * sizes[move]; });
  for (double& size : sizes) size = 1 / size;
  Answer found = solve_auxiliary(cone, control);
  if (found.x.empty()) return std::nullopt;
  drop_noise(found.x, sizes);
  // Opposite moves of one variable cancel; what is left has to pass on its own.
  for (std::size_t up = 0; up < cone.size; up += 2) {
    const double both = std::min(found.x[up], found.x[up + 1]);
    found.x[up] = add_or_cancel(found.x[up], -both);
    found.x[up + 1] = add_or_cancel(found.x[up + 1], -both);
  }
  const Activity total = activity_of({Indices::run(0, cone.size), cost, 0, 0, {}}, found.x);
  if (!(total.value < -1e-9 * total.size) || primal_error(cone, found.x) > 1e-14) return std::nullopt;
  return std::move(found.x);
}

Answer ray_from(const Doubles& moves, bool limit_is_finite) {
  Answer answer;
  answer.status = Status::unbounded;
  answer.method = "recession direction";
  answer.limit_is_finite = limit_is_finite;
  for (std::size_t up = 0; up < moves.size(); up += 2) answer.proof.push_back(moves[up] - moves[up + 1]);
  return answer;
}

}  // namespace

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
  Instance cone = moves.cone();
  const Column rates = tabulate(cone.size, [&](std::size_t move) { return moves.rate(move); });
  if (rates.any([](double rate) { return rate < 0; })) {
    if (auto found = best_moves(cone, rates, control)) return ray_from(*found, false);
  }
  if (!moves.any(true)) return std::nullopt;
  // A strictly convex cost is always below its far rate, so if the rates only break even the total still falls.
  cone.rows.push_back({Indices::run(0, cone.size), rates, -infinity, 0, {}});
  // Moving a variable both ways at once would pass for progress, so try one way at a time.
  for (const std::size_t way : {0U, 1U}) {
    const Column reward = tabulate(cone.size, [&](std::size_t move) {
      return moves.curved(move - move % 2 + way) ? (move % 2 == way ? -1.0 : moves.curved(move) ? 1.0 : 0.0) : 0.0;
    });
    if (reward.is(0)) continue;
    if (auto found = best_moves(cone, reward, control)) return ray_from(*found, true);
  }
  return std::nullopt;
}

}  // namespace sep::solvers
