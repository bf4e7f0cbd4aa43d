#include <numeric>
#include <utility>

#include "methods/dual_newton/normal_matrix.hpp"
#include "methods/dual_newton/row_system.hpp"

namespace sep::solvers {
namespace {

/// With fewer rows, factorising is cheaper than iterating.
constexpr std::size_t fewest_to_iterate = 200;
constexpr int most_conjugate_steps = 40;

double dot(const Doubles& a, const Doubles& b) { return std::inner_product(a.begin(), a.end(), b.begin(), 0.0); }

class SparseRows final : public RowSystem {
 public:
  explicit SparseRows(const Instance& problem)
      : RowSystem(problem), jacobian_(problem), columns_(jacobian_.rows().transposed(problem.size)) {
    // Iterating pays only where many variables stand behind each row, which keeps the Hessian well conditioned.
    iterate_ = problem.rows.size() >= fewest_to_iterate && problem.size >= 10 * problem.rows.size();
  }

  /// Whether forming the Hessian costs little more than reading the rows.
  [[nodiscard]] bool is_worthwhile() const {
    double products = 0;
    for (std::size_t j = 0; j < columns_.lines(); ++j) {
      products += std::pow(static_cast<double>(columns_.start[j + 1] - columns_.start[j]), 2);
    }
    return products <= 100 * static_cast<double>(columns_.index.size());
  }

  void measure(DualState& state) override {
    jacobian_.move_to(state.x.data());
    for (std::size_t i = 0; i < state.values.size(); ++i) {
      state.values[i] = jacobian_.value(i);
      state.sizes[i] = jacobian_.size(i);
    }
  }

  Doubles assemble(const DualState& state) override {
    if (instance().has_curved_rows()) columns_ = jacobian_.rows().transposed(instance().size);
    inverse_hessian_ = state.inverse_hessian;
    formed_ = false;
    keep_free_columns();
    diagonal_.assign(jacobian_.rows().lines(), 0.0);
    for (std::size_t e = 0; e < free_.index.size(); ++e) diagonal_[free_.index[e]] += free_.value[e] * free_.value[e];
    return diagonal_;
  }

  bool solve(const Doubles& diagonal, double tolerance, Doubles& right_side) override {
    for (std::size_t i = 0; i < diagonal.size(); ++i) right_side[i] = std::isfinite(diagonal[i]) ? right_side[i] : 0;
    iterate_ = iterate_ && conjugate_gradients(diagonal, tolerance, right_side);
    if (iterate_) return true;
    form();
    return hessian_.solve(diagonal, right_side);
  }

 private:
  void write_aty(const Doubles& prices, Doubles& out) override { jacobian_.multiply_transposed(prices, out); }

  void keep_free_columns() {
    free_.start.resize(1);
    free_.index.clear();
    free_.value.clear();
    for (std::size_t j = 0; j < columns_.lines(); ++j) {
      if (inverse_hessian_[j] == 0) continue;
      const double root = std::sqrt(inverse_hessian_[j]);
      for (std::size_t e = columns_.start[j]; e < columns_.start[j + 1]; ++e) {
        free_.index.push_back(columns_.index[e]);
        free_.value.push_back(times(columns_.value[e], root));
      }
      free_.start.push_back(free_.index.size());
    }
  }

  void form() {
    if (std::exchange(formed_, true)) return;
    const CsrMatrix& rows = jacobian_.rows();
    if (below_.lines() == 0) below_ = overlapping_rows(rows, columns_, [](Index) { return true; });
    Doubles line(rows.lines(), 0.0);
    for (std::size_t i = 0; i < rows.lines(); ++i) {
      for (std::size_t e = rows.start[i]; e < rows.start[i + 1]; ++e) {
        const Index j = rows.index[e];
        if (inverse_hessian_[j] == 0) continue;
        const double weight = rows.value[e] * inverse_hessian_[j];
        for (std::size_t c = columns_.start[j]; columns_.index[c] < i; ++c)
          line[columns_.index[c]] += weight * columns_.value[c];
      }
      for (std::size_t e = below_.start[i]; e < below_.start[i + 1]; ++e)
        below_.value[e] = std::exchange(line[below_.index[e]], 0);
    }
  }

  /// The Hessian times `v`, straight from the columns of the free variables, which costs less than forming it.
  void multiply(const Doubles& diagonal, const Doubles& v, Doubles& out) const {
    for (std::size_t i = 0; i < v.size(); ++i) out[i] = times(diagonal[i] - diagonal_[i], v[i]);
    for (std::size_t k = 0; k < free_.lines(); ++k) {
      double move = 0;
      for (std::size_t e = free_.start[k]; e < free_.start[k + 1]; ++e) move += free_.value[e] * v[free_.index[e]];
      for (std::size_t e = free_.start[k]; e < free_.start[k + 1]; ++e) out[free_.index[e]] += free_.value[e] * move;
    }
  }

  bool conjugate_gradients(const Doubles& diagonal, double tolerance, Doubles& right_side) {
    const std::size_t m = diagonal.size();
    Doubles residual = right_side;
    Doubles solution(m, 0.0);
    Doubles direction(m, 0.0);
    Doubles scaled(m);
    Doubles product(m);
    double goal = 0;
    double previous = 1;
    for (int step = 0; step < most_conjugate_steps; ++step) {
      for (std::size_t i = 0; i < m; ++i) scaled[i] = residual[i] / diagonal[i];
      const double energy = dot(residual, scaled);
      if (step == 0) goal = tolerance * tolerance * energy;
      if (energy <= goal) {
        right_side = solution;
        return true;
      }
      for (std::size_t i = 0; i < m; ++i) direction[i] = scaled[i] + energy / previous * direction[i];
      previous = energy;
      multiply(diagonal, direction, product);
      const double length = energy / dot(direction, product);
      for (std::size_t i = 0; i < m; ++i) {
        solution[i] += length * direction[i];
        residual[i] -= length * product[i];
      }
    }
    return false;
  }

  Jacobian jacobian_;
  CsrMatrix columns_;
  CsrMatrix free_;  ///< the columns that have an inverse Hessian entry, times its root
  NormalMatrix hessian_;
  CsrMatrix& below_ = hessian_.below;
  Doubles diagonal_;
  Doubles inverse_hessian_;
  bool formed_ = false;
  bool iterate_ = false;
};

}  // namespace

std::unique_ptr<RowSystem> sparse_rows(const Instance& instance) {
  auto rows = std::make_unique<SparseRows>(instance);
  return rows->is_worthwhile() ? std::move(rows) : nullptr;
}

}  // namespace sep::solvers
