#include <utility>

#include "linalg/gram.hpp"
#include "linalg/normal_matrix.hpp"
#include "methods/dual_newton/row_system.hpp"

namespace sep::solvers {
namespace {

/// With fewer rows, factorising is cheaper than iterating.
constexpr std::size_t fewest_to_iterate = 200;
constexpr int most_conjugate_steps = 40;
/// Where there is no factorisation to fall back on.
constexpr int most_unaided_steps = 200;

class SparseRows final : public RowSystem {
 public:
  explicit SparseRows(const Instance& problem)
      : RowSystem(problem),
        jacobian_(problem),
        columns_(jacobian_.rows().transposed(problem.size)),
        free_(problem.rows.size(), problem.ranks()) {
    // Iterating pays only where many variables stand behind each row, which keeps the Hessian well conditioned.
    iterate_ =
        problem.rows.size() >= fewest_to_iterate && problem.ranks().count(problem.size) >= 10 * problem.rows.size();
  }

  /// Whether forming the Hessian costs little more than reading the rows.
  [[nodiscard]] bool is_worthwhile() const {
    double products = 0;
    for (std::size_t j = 0; j < columns_.lines(); ++j) {
      products += std::pow(static_cast<double>(columns_.start[j + 1] - columns_.start[j]), 2);
    }
    return instance().ranks().all(products <= 100 * static_cast<double>(columns_.index.size()));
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
    free_.clear();
    for (std::size_t j = 0; j < columns_.lines(); ++j) {
      if (inverse_hessian_[j] != 0) free_.add_line(columns_.indices_of(j), columns_.values_of(j), inverse_hessian_[j]);
    }
    free_.finish();
    return free_.diagonal();
  }

  bool solve(const Doubles& diagonal, double tolerance, Doubles& right_side) override {
    for (std::size_t i = 0; i < diagonal.size(); ++i) right_side[i] = std::isfinite(diagonal[i]) ? right_side[i] : 0;
    if (instance().split != nullptr && diagonal.size() > most_rows_formed) {
      free_.iterate(diagonal, tolerance, most_unaided_steps, right_side);
      return true;
    }
    if (iterate_) {
      Doubles step = right_side;
      iterate_ = free_.iterate(diagonal, tolerance, most_conjugate_steps, step);
      if (iterate_) right_side = std::move(step);
      if (iterate_) return true;
    }
    form();
    return hessian_.solve(diagonal, right_side);
  }

 private:
  void write_aty(const Doubles& prices, Doubles& out) override { jacobian_.multiply_transposed(prices, out); }

  void form() {
    if (std::exchange(formed_, true)) return;
    // Each rank would find another pattern.
    if (instance().split != nullptr) below_ = free_.dense_below();
    if (instance().split != nullptr) return;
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

  Jacobian jacobian_;
  CsrMatrix columns_;
  GramMatrix free_;  ///< of the columns that have an inverse Hessian entry
  NormalMatrix hessian_;
  CsrMatrix& below_ = hessian_.below;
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
