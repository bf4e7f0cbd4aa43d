#include "linalg/normal_equations.hpp"

#include <utility>

namespace sep::solvers {

bool NormalEquations::suit(const CsrMatrix& columns) {
  constexpr std::size_t most_pairs_an_entry = 3;
  std::size_t pairs = 0;
  for (std::size_t j = 0; j < columns.lines(); ++j) {
    const std::size_t length = columns.indices_of(j).size();
    pairs += (length * length - length) / 2;
  }
  return pairs > 0 && pairs <= most_pairs_an_entry * columns.index.size() && pairs + columns.index.size() < no_index;
}

NormalEquations::NormalEquations(const CsrMatrix& rows, const CsrMatrix& columns) : rows_(rows), n_(columns.lines()) {
  CsrMatrix pattern;
  Vec<Index> entry_of(columns.index.size());  // in `rows`, for each entry of `columns` so far
  Vec<std::size_t> next = columns.start;
  Vec<Index> sum_with(rows.lines(), no_index);
  for (std::size_t i = 0; i < rows.lines(); ++i) {
    for (Index e = to_index(rows.start[i]); e < rows.start[i + 1]; ++e) {
      const Index j = rows.index[e];
      for (std::size_t c = columns.start[j]; c < next[j] && columns.index[c] < i; ++c) {
        Index& sum = sum_with[columns.index[c]];
        if (sum == no_index || sum < pattern.start.back()) {
          sum = to_index(pattern.index.size());
          pattern.index.push_back(columns.index[c]);
        }
        pairs_.push_back({sum, e, entry_of[c]});
      }
      entry_of[next[j]++] = e;
    }
    pattern.start.push_back(pattern.index.size());
  }
  below_.resize(pattern.index.size());
  factor_ = definite_factor(pattern);
}

bool NormalEquations::compute(const Doubles& diagonal, const Doubles& entries, const Doubles& floors) {
  inverses_.resize(n_);
  for (std::size_t j = 0; j < n_; ++j) inverses_[j] = 1 / diagonal[j];
  scaled_.resize(entries.size());
  Doubles reduced(rows_.lines());
  for (std::size_t i = 0; i < rows_.lines(); ++i) {
    double sum = 0;
    for (std::size_t e = rows_.start[i]; e < rows_.start[i + 1]; ++e) {
      scaled_[e] = entries[e] * inverses_[rows_.index[e]];
      sum += scaled_[e] * entries[e];
    }
    reduced[i] = diagonal[n_ + i] - sum;
  }
  std::fill(below_.begin(), below_.end(), 0.0);
  for (const Pair& pair : pairs_) below_[pair.sum] -= scaled_[pair.later] * entries[pair.earlier];
  return factor_->compute(reduced, below_, Doubles(floors.data() + n_, floors.data() + floors.size()));
}

void NormalEquations::solve(Doubles& right_side) const {
  Doubles y(rows_.lines());
  for (std::size_t i = 0; i < y.size(); ++i) {
    double rest = right_side[n_ + i];
    for (std::size_t e = rows_.start[i]; e < rows_.start[i + 1]; ++e) rest -= scaled_[e] * right_side[rows_.index[e]];
    y[i] = rest;
  }
  factor_->solve(y);
  for (std::size_t j = 0; j < n_; ++j) right_side[j] *= inverses_[j];
  for (std::size_t i = 0; i < y.size(); ++i) {
    const double own = right_side[n_ + i] = y[i];
    for (std::size_t e = rows_.start[i]; e < rows_.start[i + 1]; ++e) right_side[rows_.index[e]] -= scaled_[e] * own;
  }
}

}  // namespace sep::solvers
