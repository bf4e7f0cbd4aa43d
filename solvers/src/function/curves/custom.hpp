#pragma once

#include <utility>

#include "function/curves/curves.hpp"
#include "sep/solvers/problem.hpp"

namespace sep::solvers {

/// The caller's own cost function.
class CustomCurves final : public Curves {
 public:
  CustomCurves(std::shared_ptr<const CostFunction> cost, Indices variables)
      : cost_(std::move(cost)), variables_(std::move(variables)) {}

  void evaluate(std::size_t first, std::size_t count, const double* x, const Jets& out) const override {
    for (std::size_t i = 0; i < count; ++i) {
      const Derivatives point = (*cost_)(variables_[first + i], x[i]);
      out.value[i] = point.value;
      out.slope[i] = point.slope;
      out.curvature[i] = point.curvature;
    }
  }
  [[nodiscard]] CurvesPtr gather(const Indices& members) const override {
    return std::make_shared<CustomCurves>(cost_, variables_.gather(members));
  }
  [[nodiscard]] bool thread_safe() const override { return false; }

 private:
  std::shared_ptr<const CostFunction> cost_;
  Indices variables_;
};

}  // namespace sep::solvers
