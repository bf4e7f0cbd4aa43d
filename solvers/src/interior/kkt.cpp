#include "interior/kkt.hpp"

#include <utility>

namespace sep::solvers {

bool Kkt::factorise(Doubles diagonal, const Scales& scales, double regularisation) {
  diagonal_ = std::move(diagonal);
  entries_ = rows_.value;
  for (std::size_t i = 0; i < rows_.lines(); ++i) {
    for (std::size_t e = rows_.start[i]; e < rows_.start[i + 1]; ++e) {
      if (std::isinf(diagonal_[n_ + i] + diagonal_[rows_.index[e]])) entries_[e] = 0;
    }
  }
  weights_.resize(diagonal_.size());
  for (std::size_t k = 0; k < diagonal_.size(); ++k) {
    weights_[k] = std::isinf(diagonal_[k]) ? 0 : k < n_ ? scales.size[k] / scales.money : 1 / scales.size[k];
  }
  Doubles regular(diagonal_.size());
  for (; regularisation < 1; regularisation *= 100) {
    for (std::size_t k = 0; k < regular.size(); ++k) {
      const double unit = scales.money / scales.size[k] / scales.size[k];
      const double entry = finite_or(diagonal_[k], 1);
      regular[k] = k < n_ ? entry + regularisation * unit : -entry - regularisation / unit;
    }
    if (factor_->compute(regular, entries_, n_)) return true;
  }
  return false;
}

void Kkt::find_residual(const Doubles& right_side, const Doubles& solution, Doubles& residual) const {
  residual.resize(right_side.size());
  for (std::size_t j = 0; j < n_; ++j) residual[j] = right_side[j] - finite_or(diagonal_[j], 0) * solution[j];
  for (std::size_t i = 0; i < rows_.lines(); ++i) {
    const double own = solution[n_ + i];
    double left = right_side[n_ + i] + finite_or(diagonal_[n_ + i], 0) * own;
    for (std::size_t e = rows_.start[i]; e < rows_.start[i + 1]; ++e) {
      left -= entries_[e] * solution[rows_.index[e]];
      residual[rows_.index[e]] -= entries_[e] * own;
    }
    residual[n_ + i] = left;
  }
}

double Kkt::norm(const Doubles& residual) const {
  double squares = 0;
  for (std::size_t k = 0; k < residual.size(); ++k) squares += residual[k] * weights_[k] * residual[k] * weights_[k];
  return std::sqrt(squares);
}

void Kkt::solve(Doubles& right_side, double tolerance, int most_refinements) const {
  for (std::size_t k = 0; k < right_side.size(); ++k) right_side[k] = weights_[k] == 0 ? 0 : right_side[k];
  Doubles solution = right_side;
  factor_->solve(solution);
  Doubles residual;
  if (most_refinements > 0) find_residual(right_side, solution, residual);
  const double goal = tolerance * norm(right_side);
  double error = norm(residual);
  for (int step = 0; step < most_refinements && error > goal; ++step) {
    Doubles better = residual;
    factor_->solve(better);
    for (std::size_t k = 0; k < better.size(); ++k) better[k] += solution[k];
    find_residual(right_side, better, residual);
    const double previous = std::exchange(error, norm(residual));
    if (error < previous) solution = std::move(better);
    if (!(error < 0.5 * previous)) break;
  }
  right_side = std::move(solution);
}

}  // namespace sep::solvers
