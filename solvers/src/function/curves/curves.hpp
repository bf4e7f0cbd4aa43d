#pragma once

#include <functional>
#include <memory>

#include "function/asymptotic.hpp"
#include "solvers/columns.hpp"
#include "solvers/instance.hpp"

namespace sep::solvers {

/// A batch of the one-variable problems of Theorem 2.2: minimise f(x) - price*x within the bounds.
struct Subproblems {
  std::size_t count = 0;
  View price, lower, upper;
  double* x = nullptr;                ///< in: a guess, or NaN; out: the minimiser, which may be infinite
  double* inverse_hessian = nullptr;  ///< out: dx/dprice, which is 0 at a bound
};

/// What `formula_curves` takes, or with `is_inverted`, `convex_curves`.
struct CurvesSource {
  Formula formula;
  Column lower, upper;
  bool is_inverted = false;
};

/// A family of smooth one-variable functions, its members, that are worked on a batch at a time.
class Curves {
 public:
  Curves() = default;
  Curves(const Curves&) = delete;
  Curves& operator=(const Curves&) = delete;
  virtual ~Curves() = default;

  virtual void evaluate(std::size_t first, std::size_t count, const double* x, const Jets& out) const = 0;
  /// One member by scalar code, with the sizes of the terms behind its value and slope where the family knows them.
  [[nodiscard]] virtual Jet at(std::size_t member, double x) const;
  /// A convex member far out in `direction`. Without a formula, the rate is the slope at the far end of the doubles.
  [[nodiscard]] virtual Tail tail(std::size_t member, double direction) const;
  [[nodiscard]] virtual Bend bend(std::size_t /*member*/) const { return {}; }
  /// For convex members. Without a closed form, this searches for the point of that slope.
  virtual void minimise(std::size_t first, const Subproblems& batch) const;
  [[nodiscard]] virtual CurvesPtr gather(const Indices& members) const = 0;

  /// Appends numbers that are equal for two members only if they are the same function.
  virtual void describe(std::size_t member, std::vector<double>& numbers) const {
    numbers.push_back(static_cast<double>(member));
  }
  /// Nothing unless the curves come from a formula.
  [[nodiscard]] virtual std::optional<CurvesSource> source() const { return std::nullopt; }
  /// Whether a member has no curvature at all.
  [[nodiscard]] virtual bool straight(std::size_t /*member*/) const { return false; }
  [[nodiscard]] virtual bool is_quadratic() const { return false; }
  /// Whether every member that is not straight outgrows any line, in each direction where it is defined.
  [[nodiscard]] virtual bool outgrows_lines() const { return false; }
  /// Whether `minimise` reads its guess.
  [[nodiscard]] virtual bool searches() const { return true; }
  [[nodiscard]] virtual bool thread_safe() const { return true; }
};

/// Solves a Subproblems for any convex functions, given a way to evaluate them all at `x`.
void invert_slopes(const Subproblems& batch, const std::function<void(const double* x, const Jets& out)>& evaluate);

}  // namespace sep::solvers
