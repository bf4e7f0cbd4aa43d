#pragma once

// The solvers' numeric vocabulary, which the whole runtime speaks.

#include "solvers/columns.hpp"
#include "solvers/numbers.hpp"

namespace sep::runtime {

using solvers::add_or_cancel;
using solvers::clip;
using solvers::Column;
using solvers::decimal_sum;
using solvers::Doubles;
using solvers::finite_or;
using solvers::Index;
using solvers::Indices;
using solvers::infinity;
using solvers::nearly_equal;
using solvers::no_index;
using solvers::not_a_number;
using solvers::tabulate;
using solvers::to_index;
using solvers::Vec;
using solvers::where;

// Objects, since a search through a column would call a plain function by pointer for each element.
inline constexpr auto is_not_finite = [](double value) { return !std::isfinite(value); };
inline constexpr auto is_nan = [](double value) { return std::isnan(value); };
inline constexpr auto is_zero = [](double value) { return value == 0; };

/// The decimal that a computed key or the side of a condition stands for, as 0.1 + 0.2 does for 0.3.
inline constexpr auto as_decimal = [](double value) {
  return value == std::floor(value) ? value : solvers::nearest_decimal(value, 2 * solvers::epsilon * std::abs(value));
};

/// The list of `function(i)` for i below `size`.
template <class Function>
Indices list_of(std::size_t size, Function function) {
  if (size == 1) return Indices::run(function(std::size_t{0}), 1);
  Vec<Index> list(size);
  for (std::size_t i = 0; i < size; ++i) list[i] = static_cast<Index>(function(i));
  return Indices(std::move(list));
}

/// Up to `count` positions below `size`: those whose `weight` is largest in size, the largest first. NaN counts as 0.
template <class Weight>
Indices heaviest(std::size_t size, std::size_t count, Weight weight) {
  std::vector<std::pair<double, Index>> ranked(size);
  for (Index i = 0; i < size; ++i) {
    const double own = weight(i);
    ranked[i] = {std::isnan(own) ? 0 : -std::abs(own), i};
  }
  count = std::min(count, size);
  std::ranges::partial_sort(ranked, ranked.begin() + static_cast<std::ptrdiff_t>(count));
  return list_of(count, [&](std::size_t k) { return ranked[k].second; });
}

/// Positions 0, 1, ... sorted by their key, keeping their order within one.
class Buckets {
 public:
  /// A key of `no_index` is left out.
  Buckets(const Indices& keys, std::size_t key_count) : start_(key_count + 2, 0) {
    for (std::size_t i = 0; i < keys.size(); ++i) {
      if (keys[i] != no_index) ++start_[keys[i] + 2];
    }
    for (std::size_t key = 2; key < start_.size(); ++key) start_[key] += start_[key - 1];
    positions_.resize(start_.back());
    for (std::size_t i = 0; i < keys.size(); ++i) {
      if (keys[i] != no_index) positions_[start_[keys[i] + 1]++] = to_index(i);
    }
  }

  std::span<const Index> operator[](std::size_t key) const {
    return {positions_.data() + start_[key], positions_.data() + start_[key + 1]};
  }
  [[nodiscard]] Indices indices(std::size_t key) const {
    return Indices(Vec<Index>((*this)[key].begin(), (*this)[key].end()));
  }
  /// Sorts the positions of each key by `rank(position)`. Equal ones keep their order.
  template <class Rank>
  void sort_each(Rank rank) {
    for (std::size_t key = 0; key + 2 < start_.size(); ++key)
      std::ranges::stable_sort(positions_.data() + start_[key], positions_.data() + start_[key + 1], {}, rank);
  }

 private:
  Vec<Index> start_;
  Vec<Index> positions_;
};

}  // namespace sep::runtime
