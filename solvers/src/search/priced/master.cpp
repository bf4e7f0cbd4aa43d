#include "search/priced/master.hpp"

namespace sep::solvers {
namespace {

constexpr int most_master_pivots = 200;
/// As shares of the terms that make up a reduced cost, or an entry of the pivot column.
constexpr long double least_master_gain = 1e-15L;
constexpr long double least_master_pivot = 1e-12L;

}  // namespace

Master::Master(const Choices& choices) : rows_(choices.rows.size()) {
  for (std::size_t i = 0; i < rows_; ++i) scales_[i] = choices.sizes[i] > 0 ? choices.sizes[i] : 1;
}

void Master::restart(const Plan& first) {
  columns_.assign(2 * rows_, {});
  origin_ = first.cost;
  add(first);
  inverse_ = {};
  for (std::size_t i = 0; i < rows_; ++i) {
    columns_[2 * i].entries[i] = 1;
    columns_[2 * i + 1].entries[i] = -1;
    const Real excess = columns_.back().entries[i];
    basis_[i] = 2 * i + (excess > 0 ? 1 : 0);
    inverse_[i][i] = excess > 0 ? -1 : 1;
    inverse_[i][rows_] = std::abs(excess);
  }
  basis_[rows_] = 2 * rows_;
  inverse_[rows_][rows_] = 1;
}

void Master::add(const Plan& plan) {
  Candidate& column = columns_.emplace_back(Candidate{Real{plan.cost} - origin_});
  for (std::size_t i = 0; i < rows_; ++i) column.entries[i] = Real{plan.excess[i]} / scales_[i];
  column.entries[rows_] = 1;
}

std::size_t Master::entering(const Vector& duals) const {
  std::size_t best = columns_.size();
  Real least = 0;
  for (std::size_t c = 0; c < columns_.size(); ++c) {
    Real reduced = columns_[c].cost;
    Real size = std::abs(reduced);
    for (std::size_t i = 0; i <= rows_; ++i) {
      reduced -= duals[i] * columns_[c].entries[i];
      size += std::abs(duals[i] * columns_[c].entries[i]);
    }
    const bool gains = reduced < least && reduced < -least_master_gain * size;
    if (gains && std::count(basis_.data(), basis_.data() + rows_ + 1, c) == 0)
      std::tie(best, least) = std::pair(c, reduced);
  }
  return best;
}

bool Master::pivot(std::size_t column) {
  Vector direction{};
  std::size_t leaving = rows_ + 1;
  Real step = 0;
  for (std::size_t r = 0; r <= rows_; ++r) {
    Real size = 0;
    for (std::size_t i = 0; i <= rows_; ++i) {
      direction[r] += inverse_[r][i] * columns_[column].entries[i];
      size += std::abs(inverse_[r][i] * columns_[column].entries[i]);
    }
    if (direction[r] <= least_master_pivot * size) continue;
    const Real ratio = std::max(inverse_[r][rows_], Real{0}) / direction[r];
    if (leaving > rows_ || ratio < step) std::tie(leaving, step) = std::pair(r, ratio);
  }
  if (leaving > rows_) return false;
  for (std::size_t i = 0; i <= rows_; ++i) inverse_[leaving][i] /= direction[leaving];
  for (std::size_t r = 0; r <= rows_; ++r) {
    for (std::size_t i = 0; r != leaving && i <= rows_; ++i) inverse_[r][i] -= direction[r] * inverse_[leaving][i];
  }
  basis_[leaving] = column;
  return true;
}

bool Master::solve(const PerRow& least, const PerRow& most) {
  for (std::size_t i = 0; i < rows_; ++i) {
    columns_[2 * i].cost = Real{most[i]} * scales_[i];
    columns_[2 * i + 1].cost = -Real{least[i]} * scales_[i];
  }
  for (int pivots = 0; pivots < most_master_pivots; ++pivots) {
    Vector duals{};
    for (std::size_t r = 0; r <= rows_; ++r) {
      for (std::size_t i = 0; i <= rows_; ++i) duals[i] += columns_[basis_[r]].cost * inverse_[r][i];
    }
    if (const std::size_t column = entering(duals); column < columns_.size()) {
      if (pivot(column)) continue;
      return false;
    }
    for (std::size_t i = 0; i < rows_; ++i)
      prices_[i] = clip(static_cast<double>(duals[i] / scales_[i]), least[i], most[i]);
    value_ = static_cast<double>(duals[rows_] + origin_);
    return std::isfinite(value_);
  }
  return false;
}

int Master::miss(std::size_t row) const {
  for (std::size_t r = 0; r <= rows_; ++r) {
    if (basis_[r] / 2 == row && inverse_[r][rows_] > rounding) return basis_[r] % 2 == 0 ? 1 : -1;
  }
  return 0;
}

std::vector<std::pair<std::size_t, double>> Master::mix() const {
  std::vector<std::pair<std::size_t, double>> plans;
  for (std::size_t r = 0; r <= rows_; ++r) {
    if (basis_[r] >= 2 * rows_ && inverse_[r][rows_] > 0)
      plans.emplace_back(basis_[r] - 2 * rows_, static_cast<double>(inverse_[r][rows_]));
  }
  return plans;
}

}  // namespace sep::solvers
