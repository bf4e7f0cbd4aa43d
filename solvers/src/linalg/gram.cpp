#include "linalg/gram.hpp"

#include <numeric>

namespace sep::solvers {
namespace {

double dot(const Doubles& a, const Doubles& b) { return std::inner_product(a.begin(), a.end(), b.begin(), 0.0); }

}  // namespace

void GramMatrix::clear() {
  lines_.start.resize(1);
  lines_.index.clear();
  lines_.value.clear();
  weights_.clear();
  std::ranges::fill(diagonal_, 0);
  std::ranges::fill(lone_, 0);
}

void GramMatrix::add_line(std::span<const Index> index, std::span<const double> value, double weight) {
  for (std::size_t k = 0; k < index.size(); ++k) diagonal_[index[k]] += times(weight, value[k] * value[k]);
  if (index.size() == 1) lone_[index[0]] += times(weight, value[0] * value[0]);
  if (index.size() <= 1) return;
  for (std::size_t k = 0; k < index.size(); ++k) {
    lines_.index.push_back(index[k]);
    lines_.value.push_back(value[k]);
  }
  lines_.start.push_back(lines_.index.size());
  weights_.push_back(weight);
}

void GramMatrix::finish() {
  ranks_.sum(diagonal_);
  ranks_.sum(lone_);
}

CsrMatrix GramMatrix::dense_below() const {
  CsrMatrix below;
  for (Index i = 0; i < diagonal_.size(); ++i) {
    for (Index k = 0; k < i; ++k) below.index.push_back(k);
    below.start.push_back(below.index.size());
  }
  below.value.assign(below.index.size(), 0.0);
  for (std::size_t line = 0; line < lines_.lines(); ++line) {
    for (std::size_t e = lines_.start[line]; e < lines_.start[line + 1]; ++e) {
      for (std::size_t other = lines_.start[line]; other < e; ++other) {
        const auto [column, row] = std::minmax(lines_.index[e], lines_.index[other]);
        below.value[below.start[row] + column] += weights_[line] * lines_.value[e] * lines_.value[other];
      }
    }
  }
  ranks_.sum(below.value);
  return below;
}

void GramMatrix::multiply(const Doubles& diagonal, const Doubles& v, Doubles& out) const {
  for (std::size_t i = 0; i < v.size(); ++i)
    out[i] = ranks_.is_first() ? times(diagonal[i] - diagonal_[i] + lone_[i], v[i]) : 0;
  for (std::size_t k = 0; k < lines_.lines(); ++k) {
    const double move = weights_[k] * lines_.dot(k, v.data());
    for (std::size_t e = lines_.start[k]; e < lines_.start[k + 1]; ++e) out[lines_.index[e]] += lines_.value[e] * move;
  }
  ranks_.sum(out);
}

bool GramMatrix::iterate(const Doubles& diagonal, double tolerance, int most_steps, Doubles& right_side) const {
  const std::size_t m = diagonal.size();
  Doubles residual = std::exchange(right_side, Doubles(m, 0.0));
  Doubles direction(m, 0.0);
  Doubles scaled(m);
  Doubles product(m);
  double goal = 0;
  double previous = 1;
  for (int step = 0; step < most_steps; ++step) {
    for (std::size_t i = 0; i < m; ++i) scaled[i] = residual[i] / diagonal[i];
    const double energy = dot(residual, scaled);
    if (step == 0) goal = tolerance * tolerance * energy;
    if (energy <= goal) return true;
    for (std::size_t i = 0; i < m; ++i) direction[i] = scaled[i] + energy / previous * direction[i];
    previous = energy;
    multiply(diagonal, direction, product);
    const double length = energy / dot(direction, product);
    if (!(length > 0 && length < infinity)) return false;
    for (std::size_t i = 0; i < m; ++i) {
      right_side[i] += length * direction[i];
      residual[i] -= length * product[i];
    }
  }
  return false;
}

}  // namespace sep::solvers
