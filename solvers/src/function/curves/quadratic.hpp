#pragma once

#include <utility>

#include "function/curves/curves.hpp"
#include "solvers/numbers.hpp"

namespace sep::solvers {

/// weight*(x - centre)^2, kept centred because expanding it loses every digit when the centre is large.
/// A weight of 0 makes a straight member.
class Quadratic final : public Curves {
 public:
  Quadratic(Column weight, Column centre) : weight_(std::move(weight)), centre_(std::move(centre)) {}

  [[nodiscard]] const Column& weight() const { return weight_; }
  [[nodiscard]] const Column& centre() const { return centre_; }

  void evaluate(std::size_t first, std::size_t count, const double* x, const Jets& out) const override;
  [[nodiscard]] Jet at(std::size_t member, double x) const override {
    const long double weight = weight_[member];
    const long double distance = static_cast<long double>(x) - centre_[member];
    const long double size = std::abs(weight) * (std::abs(x) + std::abs(centre_[member]));
    return {weight * distance * distance, 2 * weight * distance, 2 * weight, size * std::abs(distance), 2 * size};
  }
  [[nodiscard]] Tail tail(std::size_t member, double /*direction*/) const override {
    return straight(member) ? Tail{} : Tail{infinity, infinity};
  }
  [[nodiscard]] Bend bend(std::size_t member) const override { return {straight(member) ? 0 : centre_[member], 0}; }
  void minimise(std::size_t first, const Subproblems& batch) const override;
  [[nodiscard]] CurvesPtr gather(const Indices& members) const override {
    return std::make_shared<Quadratic>(weight_.gather(members), centre_.gather(members));
  }
  void describe(std::size_t member, std::vector<double>& numbers) const override {
    numbers.insert(numbers.end(), {weight_[member], centre_[member]});
  }
  [[nodiscard]] bool straight(std::size_t member) const override { return weight_[member] == 0; }
  [[nodiscard]] bool is_quadratic() const override { return true; }
  [[nodiscard]] bool outgrows_lines() const override { return true; }
  [[nodiscard]] bool searches() const override { return false; }

 private:
  Column weight_;
  Column centre_;
};

inline CurvesPtr no_curves() { return std::make_shared<Quadratic>(0, 0); }

inline const Quadratic* as_quadratic(const CurvesPtr& curves) {
  return curves->is_quadratic() ? static_cast<const Quadratic*>(curves.get()) : nullptr;
}

}  // namespace sep::solvers
