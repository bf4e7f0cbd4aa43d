#include "methods/active_set/active_set.hpp"

#include <numeric>

#include "function/curves/quadratic.hpp"
#include "linalg/jacobian.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

constexpr std::size_t most_active_set_variables = 100;
constexpr std::size_t fewest_active_set_rows = 100;
constexpr std::size_t fewest_rows_a_variable = 5;
constexpr std::size_t most_steps_a_variable = 100;
/// A unit normal with less than this outside the held ones depends on them.
constexpr double least_free_part = 1e-11;

double dot_of(std::span<const double> a, std::span<const double> b) {
  return std::transform_reduce(a.begin(), a.end(), b.begin(), 0.0);
}

/// The held normals as Q*R, by columns.
class HeldNormals {
 public:
  struct Split {
    Doubles along;    ///< the coordinates in Q
    Doubles outside;  ///< what is left
  };

  /// Gram and Schmidt's method twice, which keeps nearly parallel rows apart.
  [[nodiscard]] Split split(std::span<const double> normal) const {
    Split parts{Doubles(q_.size(), 0.0), Doubles(normal.begin(), normal.end())};
    for (std::size_t k = 0; k < 2 * q_.size(); ++k) {
      const double share = dot_of(q_[k % q_.size()], parts.outside);
      parts.along[k % q_.size()] += share;
      add_multiple(parts.outside, -share, q_[k % q_.size()]);
    }
    return parts;
  }

  /// The multiples of the held normals that add up to Q*along.
  [[nodiscard]] Doubles multiples(Doubles along) const {
    for (std::size_t k = along.size(); k-- > 0;) {
      along[k] /= r_[k][k];
      for (std::size_t i = 0; i < k; ++i) along[i] -= along[k] * r_[k][i];
    }
    return along;
  }

  void append(Split parts) {
    parts.along.push_back(std::sqrt(dot_of(parts.outside, parts.outside)));
    for (double& entry : parts.outside) entry /= parts.along.back();
    q_.push_back(std::move(parts.outside));
    r_.push_back(std::move(parts.along));
  }

  void keep_first(std::size_t count) {
    q_.resize(count);
    r_.resize(count);
  }

 private:
  std::vector<Doubles> q_, r_;
};

/// Lines 0 to m - 1 are the rows, and the rest the variables' bounds.
class ActiveSet {
 public:
  explicit ActiveSet(const Instance& instance)
      : instance_(instance), n_(instance.size), m_(instance.rows.size()), home_(n_), unit_(n_), u_(n_, 0.0) {
    for (const Term& term : instance.costs) take_costs(term);
    normals_.assign((m_ + n_) * n_, 0.0);
    for (const Row& row : instance.rows) add_line(row);
    for (std::size_t j = 0; j < n_; ++j) add_line({Indices::run(j, 1), 1, instance.lower[j], instance.upper[j]});
  }

  Point run(const Control& control) {
    for (std::size_t steps = 0; steps < most_steps_a_variable * n_ && !control.should_stop(); ++steps) {
      const std::optional<Held> broken = most_broken();
      if (!broken) return point(steps);
      if (!take_in(*broken)) break;
    }
    return {};
  }

 private:
  struct Line {
    double lower, upper;  ///< for its unit normal
    double length;        ///< that the normal had
  };
  struct Held {
    std::size_t line;
    double way;  ///< 1 on the lower side
    double price = 0;
  };

  void take_costs(const Term& term) {
    const Quadratic& parabolas = *as_quadratic(term.curves);
    for (std::size_t k = 0; k < term.size(); ++k) {
      const Index j = term.variables[k];
      const double curvature = 2 * parabolas.weight()[k];
      home_[j] = instance_.fixed(j) ? instance_.lower[j] : parabolas.centre()[k] - term.slope[k] / curvature;
      unit_[j] = instance_.fixed(j) ? 0 : 1 / std::sqrt(curvature);
    }
  }

  void add_line(const Row& row) {
    const std::span<double> normal(&normals_[lines_.size() * n_], n_);
    double at_home = 0;
    for (std::size_t k = 0; k < row.variables.size(); ++k) {
      normal[row.variables[k]] = row.coefficients[k] * unit_[row.variables[k]];
      at_home += row.coefficients[k] * home_[row.variables[k]];
    }
    const double length = std::sqrt(dot_of(normal, normal));
    for (double& entry : normal) entry = length > 0 ? entry / length : 0;
    lines_.push_back(length > 0 ? Line{(row.lower - at_home) / length, (row.upper - at_home) / length, length}
                                : Line{-infinity, infinity, 1});
  }

  [[nodiscard]] std::span<const double> normal_of(std::size_t line) const { return {&normals_[line * n_], n_}; }

  [[nodiscard]] std::optional<Held> most_broken() const {
    std::optional<Held> found;
    double worst = data_noise * std::sqrt(dot_of(u_, u_));
    for (std::size_t i = 0; i < lines_.size(); ++i) {
      const double value = dot_of(normal_of(i), u_);
      const double shortfall = clip(value, lines_[i].lower, lines_[i].upper) - value;
      if (!(std::abs(shortfall) > worst) || std::ranges::count(held_, i, &Held::line) > 0) continue;
      std::tie(worst, found) = std::pair(std::abs(shortfall), Held{i, sign_of(shortfall)});
    }
    return found;
  }

  bool take_in(Held broken) {
    const std::span<const double> normal = normal_of(broken.line);
    const double side = broken.way > 0 ? lines_[broken.line].lower : lines_[broken.line].upper;
    while (true) {
      HeldNormals::Split parts = basis_.split(normal);
      const Doubles shares = basis_.multiples(parts.along);
      const double rate = dot_of(parts.outside, parts.outside);
      double length = rate > least_free_part * least_free_part ? std::abs(side - dot_of(normal, u_)) / rate : infinity;
      std::size_t leaving = held_.size();
      for (std::size_t k = 0; k < held_.size(); ++k) {
        const double fall = broken.way * held_[k].way * shares[k];
        const double price = std::abs(held_[k].price);
        if (fall > 0 && price < length * fall) std::tie(length, leaving) = std::pair(price / fall, k);
      }
      if (!std::isfinite(length)) return false;
      add_multiple(u_, broken.way * length, parts.outside);
      for (std::size_t k = 0; k < held_.size(); ++k) held_[k].price -= broken.way * length * shares[k];
      broken.price += broken.way * length;
      if (leaving == held_.size()) {
        held_.push_back(broken);
        basis_.append(std::move(parts));
        return true;
      }
      let_go(leaving);
    }
  }

  void let_go(std::size_t place) {
    held_.erase(held_.begin() + static_cast<std::ptrdiff_t>(place));
    basis_.keep_first(place);
    for (const Held& later : std::span(held_).subspan(place)) basis_.append(basis_.split(normal_of(later.line)));
  }

  [[nodiscard]] Point point(std::size_t steps) const {
    Point found{Doubles(n_), Doubles(m_, 0.0), Method::active_set, steps};
    for (std::size_t j = 0; j < n_; ++j)
      found.x[j] = clip(home_[j] + unit_[j] * u_[j], instance_.lower[j], instance_.upper[j]);
    for (const auto& [line, way, price] : held_) {
      if (line < m_) {
        found.prices[line] = way * price > 0 ? price / lines_[line].length : 0;
      } else {
        found.x[line - m_] = way > 0 ? instance_.lower[line - m_] : instance_.upper[line - m_];
      }
    }
    return found;
  }

  const Instance& instance_;
  std::size_t n_, m_;
  Doubles home_, unit_;  ///< x = home + unit*u
  Doubles u_;
  Doubles normals_;  ///< line by line
  std::vector<Line> lines_;
  std::vector<Held> held_;
  HeldNormals basis_;
};

}  // namespace

bool suits_active_set(const Instance& instance) {
  const std::size_t rows = instance.rows.size();
  // The rows are stored in full, which must not take much more than they do now.
  constexpr std::size_t most_padding = 10;
  return instance.size <= most_active_set_variables &&
         rows >= std::max(fewest_active_set_rows, fewest_rows_a_variable * instance.size) && instance.is_quadratic() &&
         instance.strictly_convex() && rows * instance.size <= most_padding * instance.nonzeros() &&
         std::ranges::all_of(instance.costs, [](const Term& term) { return as_quadratic(term.curves) != nullptr; });
}

Point solve_active_set(const Instance& instance, const Control& control) { return ActiveSet(instance).run(control); }

}  // namespace sep::solvers
