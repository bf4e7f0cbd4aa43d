#include "methods/simplex/simplex.hpp"

#include <numbers>
#include <utility>

#include "function/curves/quadratic.hpp"
#include "solvers/numbers.hpp"

namespace sep::solvers {
namespace {

#ifdef __SIZEOF_FLOAT128__
__extension__ using Quad = __float128;
#else
using Quad = long double;  // which is quadruple on ARM64
#endif

/// What cancels to these shares of its terms is 0: with decimal data, and with data that carry a double's rounding.
constexpr double exact_noise = 1e-25;
constexpr double rounded_noise = 1e-14;
/// After this many pivots that go nowhere the bounds are perturbed, once, by about this share.
constexpr std::size_t most_idle_pivots = 20;
constexpr double perturbation = 1e-10;
/// The most entries that all the pivots together may visit.
constexpr std::size_t most_simplex_work = 40'000'000;

Quad magnitude(Quad value) { return value < 0 ? -value : value; }

/// A sum that knows when only rounding is left of it.
struct QuadSum {
  Quad total = 0;
  Quad size = 0;

  void add(Quad term) {
    total += term;
    size += magnitude(term);
  }
  [[nodiscard]] Quad value(double noise) const { return magnitude(total) <= noise * size ? 0 : total; }
};

struct SimplexVariable {
  Quad lower = 0, upper = 0, cost = 0, value = 0;
  Quad constants = 0;  ///< see Row
};

/// The variables and then the rows' own.
struct Program {
  std::vector<SimplexVariable> variables;
  std::vector<Quad> tableau;  ///< row by row: each basic variable in terms of the others
  bool decimal = true;        ///< whether every number is a short decimal

  Quad read(double value) {
    if (value == 0 || std::isinf(value)) return value;
    const std::optional<Decimal> typed = short_decimal(value);
    decimal = decimal && typed;
    if (!typed) return value;
    Quad power = 1;
    for (int k = 0; k < std::abs(typed->exponent); ++k) power *= 10;
    return typed->exponent < 0 ? static_cast<Quad>(typed->digits) / power : static_cast<Quad>(typed->digits) * power;
  }

  explicit Program(const Instance& instance) : tableau(instance.rows.size() * instance.size) {
    for (std::size_t j = 0; j < instance.size; ++j) {
      const Quad lower = read(instance.lower[j]);
      const Quad upper = read(instance.upper[j]);
      // Starting nearest to 0 leaves far bounds out of it unless they matter.
      variables.push_back({lower, upper, 0, lower > 0 ? lower : upper < 0 ? upper : 0});
    }
    for (const Term& term : instance.costs) {
      for (std::size_t k = 0; k < term.size(); ++k) variables[term.variables[k]].cost = read(term.slope[k]);
    }
    for (std::size_t i = 0; i < instance.rows.size(); ++i) {
      const Row& row = instance.rows[i];
      variables.push_back({read(row.lower), read(row.upper), 0, 0, row.constants});
      for (std::size_t k = 0; k < row.variables.size(); ++k)
        tableau[i * instance.size + row.variables[k]] = read(row.coefficients[k]);
    }
  }
};

class Simplex {
 public:
  Simplex(Program program, std::size_t size, double noise)
      : variables_(std::move(program.variables)),
        tableau_(std::move(program.tableau)),
        n_(size),
        m_(variables_.size() - size),
        noise_(noise),
        violation_(m_),
        reduced_(n_) {
    for (std::size_t k = 0; k < variables_.size(); ++k) (k < n_ ? nonbasic_ : basic_).push_back(k);
  }

  Answer run(const Control& control) {
    const std::size_t most_steps = std::min(50 * (n_ + m_), most_simplex_work / (n_ * m_ + 1));
    for (; steps_ < most_steps && !control.should_stop(); ++steps_) {
      if (idle_ > most_idle_pivots && !was_perturbed_) perturb();
      const bool feasible = update_values();
      update_reduced_costs(feasible);
      const std::size_t column = entering();
      if ((column < n_ && advance(column)) || remove_perturbation()) continue;
      if (column == n_) return feasible ? answer(Status::optimal) : farkas();
      return feasible ? ray(column) : Answer{};
    }
    return {};
  }

 private:
  Quad& entry(std::size_t row, std::size_t column) { return tableau_[row * n_ + column]; }
  [[nodiscard]] Quad way(std::size_t column) const { return reduced_[column] < 0 ? 1 : -1; }

  /// Moves the basic variables' bounds apart by irregular amounts, so that no more of them meet in a vertex than must.
  void perturb() {
    unperturbed_ = variables_;
    for (const std::size_t k : basic_) {
      SimplexVariable& own = variables_[k];
      const Quad amount =
          perturbation * (1 + std::fmod(static_cast<double>(k) * std::numbers::phi, 1)) * (1 + magnitude(own.value));
      std::tie(own.lower, own.upper) = std::pair(own.lower - amount, own.upper + amount);
    }
    std::tie(was_perturbed_, idle_) = std::pair(true, 0);
  }

  /// Returns whether there was one. The basis stays.
  bool remove_perturbation() {
    if (unperturbed_.empty()) return false;
    for (std::size_t k = 0; k < variables_.size(); ++k)
      unperturbed_[k].value = std::min(std::max(variables_[k].value, unperturbed_[k].lower), unperturbed_[k].upper);
    variables_ = std::exchange(unperturbed_, {});
    return true;
  }

  /// Returns whether every basic variable is within its bounds.
  bool update_values() {
    for (std::size_t row = 0; row < m_; ++row) {
      SimplexVariable& own = variables_[basic_[row]];
      QuadSum sum;
      for (std::size_t column = 0; column < n_; ++column) {
        const Quad value = variables_[nonbasic_[column]].value;
        if (value != 0 && entry(row, column) != 0) sum.add(entry(row, column) * value);
      }
      own.value = sum.value(noise_);
      for (const Quad bound : {own.lower, own.upper}) {
        if (magnitude(own.value - bound) <= noise_ * (sum.size + own.constants)) own.value = bound;
      }
      violation_[row] = own.value < own.lower ? -1 : own.value > own.upper ? 1 : 0;
    }
    return std::ranges::all_of(violation_, [](double side) { return side == 0; });
  }

  void update_reduced_costs(bool feasible) {
    std::vector<QuadSum> sums(n_);
    for (std::size_t column = 0; feasible && column < n_; ++column)
      sums[column].add(variables_[nonbasic_[column]].cost);
    for (std::size_t row = 0; row < m_; ++row) {
      const Quad cost = feasible ? variables_[basic_[row]].cost : violation_[row];
      for (std::size_t column = 0; cost != 0 && column < n_; ++column) {
        if (entry(row, column) != 0) sums[column].add(cost * entry(row, column));
      }
    }
    for (std::size_t column = 0; column < n_; ++column) reduced_[column] = sums[column].value(noise_);
  }

  /// The squared length of the edge along which each column moves. Its digits do not matter.
  [[nodiscard]] Doubles edge_lengths() const {
    Doubles lengths(n_, 1.0);
    for (std::size_t e = 0; tableau_.size() > small_tableau && e < tableau_.size(); ++e) {
      const auto entry = static_cast<double>(tableau_[e]);
      lengths[e % n_] += entry * entry;
    }
    return lengths;
  }

  /// The steepest edge, or after steps that went nowhere the first, by which Bland's rule prevents cycling.
  [[nodiscard]] std::size_t entering() const {
    const bool is_stalled = idle_ > most_idle_pivots;
    const Doubles lengths = edge_lengths();
    const auto steepness = [&](std::size_t column) { return magnitude(reduced_[column]) / std::sqrt(lengths[column]); };
    std::size_t best = n_;
    for (std::size_t column = 0; column < n_; ++column) {
      const SimplexVariable& own = variables_[nonbasic_[column]];
      if (reduced_[column] == 0 || own.value == (reduced_[column] < 0 ? own.upper : own.lower)) continue;
      if (best == n_ || (is_stalled ? nonbasic_[column] < nonbasic_[best] : steepness(column) > steepness(best)))
        best = column;
    }
    return best;
  }

  /// Moves a variable until it or a basic one reaches a bound. False if none ever does.
  bool advance(std::size_t column) {
    SimplexVariable& own = variables_[nonbasic_[column]];
    Quad target = way(column) > 0 ? own.upper : own.lower;
    Quad length = magnitude(target - own.value);
    std::size_t leaving = m_;
    for (std::size_t row = 0; row < m_; ++row) {
      const Quad rate = way(column) * entry(row, column);
      if (rate == 0 || rate * violation_[row] > 0) continue;
      const SimplexVariable& other = variables_[basic_[row]];
      const Quad bound = (rate > 0) == (violation_[row] == 0) ? other.upper : other.lower;
      const Quad room = (bound - other.value) / rate;
      if (room < length || (room == length && leaving < m_ && basic_[row] < basic_[leaving]))
        std::tie(length, leaving, target) = std::tuple(room, row, bound);
    }
    if (length == infinity) return false;
    idle_ = length == 0 ? idle_ + 1 : 0;
    (leaving < m_ ? variables_[basic_[leaving]] : own).value = target;
    if (leaving < m_) pivot(leaving, column);
    return true;
  }

  void pivot(std::size_t leaving, std::size_t column) {
    const Quad inverse = 1 / std::exchange(entry(leaving, column), -1);
    for (std::size_t k = 0; k < n_; ++k) entry(leaving, k) *= -inverse;
    for (std::size_t row = 0; row < m_; ++row) {
      if (row == leaving || entry(row, column) == 0) continue;
      const Quad factor = std::exchange(entry(row, column), 0);
      for (std::size_t k = 0; k < n_; ++k) {
        if (entry(leaving, k) == 0) continue;
        const Quad sum = entry(row, k) + factor * entry(leaving, k);
        entry(row, k) = magnitude(sum) <= noise_ * magnitude(entry(row, k)) ? 0 : sum;
      }
    }
    std::swap(basic_[leaving], nonbasic_[column]);
  }

  [[nodiscard]] Answer answer(Status status) const {
    Answer found{{Doubles(n_), Doubles(m_, 0.0), Method::simplex, steps_}, status};
    for (std::size_t j = 0; j < n_; ++j) found.x[j] = static_cast<double>(variables_[j].value);
    for (std::size_t column = 0; column < n_; ++column) {
      if (nonbasic_[column] >= n_) found.prices[nonbasic_[column] - n_] = static_cast<double>(reduced_[column]);
    }
    return found;
  }

  [[nodiscard]] Answer farkas() const {
    Answer found = answer(Status::infeasible);
    found.proof = found.prices;
    for (std::size_t row = 0; row < m_; ++row) {
      if (basic_[row] >= n_) found.proof[basic_[row] - n_] = 0 - violation_[row];
    }
    return found;
  }

  Answer ray(std::size_t column) {
    Answer found = answer(Status::unbounded);
    found.proof.assign(n_ + m_, 0.0);
    found.proof[nonbasic_[column]] = static_cast<double>(way(column));
    for (std::size_t row = 0; row < m_; ++row)
      found.proof[basic_[row]] = static_cast<double>(way(column) * entry(row, column)) + 0.0;
    found.proof.resize(n_);
    return found;
  }

  std::vector<SimplexVariable> variables_;
  std::vector<Quad> tableau_;
  std::size_t n_, m_;
  double noise_;
  std::vector<std::size_t> basic_, nonbasic_;
  std::vector<double> violation_;  ///< of each basic variable: -1 below its bounds, 1 above them, or 0
  std::vector<Quad> reduced_;
  std::size_t steps_ = 0;
  std::size_t idle_ = 0;
  std::vector<SimplexVariable> unperturbed_;  ///< empty unless the bounds are perturbed now
  bool was_perturbed_ = false;
};

}  // namespace

bool suits_simplex(const Instance& instance, std::size_t most_entries) {
  const auto is_straight = [](const Term& term) {
    const Quadratic* quadratic = as_quadratic(term.curves);
    return quadratic != nullptr && quadratic->weight().is(0) && !term.piece;
  };
  return instance.size * std::max<std::size_t>(instance.rows.size(), 1) <= most_entries &&
         !instance.has_curved_rows() && std::ranges::all_of(instance.costs, is_straight);
}

bool solve_simplex(const Instance& instance, const Control& control, const std::function<bool(Answer)>& accept) {
  const Program program(instance);
  const auto attempt = [&](double noise) {
    Answer answer = Simplex(program, instance.size, noise).run(control);
    return answer.status != Status::stopped && accept(std::move(answer));
  };
  return (program.decimal && attempt(exact_noise)) || attempt(rounded_noise) ||
         (!program.decimal && attempt(exact_noise));
}

}  // namespace sep::solvers
