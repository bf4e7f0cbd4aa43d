#include "solvers/squares.hpp"

#include <map>
#include <numeric>

#include "linalg/factor.hpp"
#include "linalg/ordering.hpp"

namespace sep::solvers {
namespace {

// All are shares of the diagonal entries concerned.
/// Without pivoting, a pivot above this is sound.
constexpr double sound_pivot = 1e-8;
/// Once that has failed, smaller pivots than this wait for the dense stage.
constexpr double safe_pivot = 1e-2;
/// A pivot or an entry that is only rounding.
constexpr double vanished = 1e-13;
/// What rounding may leave of a singular matrix once all its pivots are taken: on the diagonal, and anywhere.
constexpr double leftover_pivot = 1e-12;
constexpr double leftover = 4e-12;
/// As a multiple of the diagonal, a pivot that leaves the other columns as they are.
constexpr double inert_pivot = 1e100;

void add_line(Squares& squares, Index pivot, double weight, std::span<const Index> rows,
              std::span<const double> values) {
  Vec<Index> variables(rows.size() + 1, pivot);
  Doubles coefficients(rows.size() + 1, 1.0);
  std::ranges::copy(rows, variables.begin() + 1);
  std::ranges::copy(values, coefficients.begin() + 1);
  squares.lines.push_back({Indices(std::move(variables)), Column(std::move(coefficients))});
  squares.weights.push_back(weight);
}

/// What is left of the matrix over some variables, scaled by the diagonal that it had at first.
class DenseBlock {
 public:
  DenseBlock(std::span<const Index> variables, const Doubles& diagonal)
      : variables_(variables.begin(), variables.end()),
        size_(variables.size()),
        scale_(size_),
        cells_(size_ * size_, 0.0) {
    for (std::size_t k = 0; k < size_; ++k) {
      scale_[k] = std::sqrt(diagonal[variables[k]]);
      at(k, k) = 1;
    }
  }

  void add(std::size_t a, std::size_t b, double value) { at(a, b) += value / (scale_[a] * scale_[b]); }

  /// Cholesky's method with the largest pivot first, which shows the rank. False if more than rounding is left.
  bool factor_into(Squares& squares) {
    Vec<Index> open(size_);
    std::iota(open.begin(), open.end(), 0);
    Doubles column(size_);
    while (!open.empty()) {
      const auto largest = std::ranges::max_element(open, {}, [&](Index k) { return at(k, k); });
      const Index p = *largest;
      const double pivot = at(p, p);
      if (!(pivot > leftover_pivot)) break;
      open.erase(largest);
      for (std::size_t k = 0; k < size_; ++k) column[k] = std::exchange(at(k, p), 0);
      column[p] = 0;
      eliminate(p, pivot, column, open, squares);
    }
    return std::ranges::all_of(cells_, [](double cell) { return std::abs(cell) <= leftover; });
  }

 private:
  double& at(std::size_t a, std::size_t b) { return cells_[std::max(a, b) * size_ + std::min(a, b)]; }

  void eliminate(Index p, double pivot, const Doubles& column, const Vec<Index>& open, Squares& squares) {
    Vec<Index> rows;
    Doubles values;
    for (const Index r : open) {
      if (column[r] == 0) continue;
      const double factor = column[r] / pivot;
      double* line = &at(r, 0);
      for (std::size_t c = 0; c <= r; ++c) line[c] -= factor * column[c];
      rows.push_back(variables_[r]);
      values.push_back(factor * scale_[r] / scale_[p]);
    }
    add_line(squares, variables_[p], pivot * scale_[p] * scale_[p], rows, values);
  }

  Vec<Index> variables_;
  std::size_t size_;
  Doubles scale_, cells_;
};

/// For each variable, one that stands for all those that the matrix connects it with.
Vec<Index> components_of(const CsrMatrix& below) {
  Vec<Index> root(below.lines());
  std::iota(root.begin(), root.end(), 0);
  const auto find = [&](Index k) {
    while (root[k] != k) k = root[k] = root[root[k]];
    return k;
  };
  for (Index i = 0; i < root.size(); ++i) {
    for (std::size_t e = below.start[i]; e < below.start[i + 1]; ++e) root[find(below.index[e])] = find(i);
  }
  for (Index i = 0; i < root.size(); ++i) root[i] = find(i);
  return root;
}

class Decomposition {
 public:
  Decomposition(const FormMatrix& matrix, double sign)
      : pattern_(*matrix.below),
        diagonal_(matrix.diagonal),
        entries_(pattern_.value),
        order_(fill_reducing_order(pattern_)),
        factor_(sparse_factor(pattern_, 0, order_, false)) {
    for (double& value : diagonal_) value *= sign;
    for (double& value : entries_) value *= sign;
  }

  std::optional<Squares> squares() {
    if (!has_sound_diagonal()) return std::nullopt;
    Squares squares;
    if (sparse_pass(sound_pivot, squares)) return squares;
    sparse_pass(safe_pivot, squares);
    return with_dense_stage();
  }

  /// The least shift of the diagonal that makes the matrix definite is found by bisection, and its direction by
  /// inverse iteration.
  Eigenpair least_eigenpair() {
    constexpr double close_ratio = 1.0001;
    double enough = 0;
    for (const Doubles* values : {&diagonal_, &entries_}) {
      for (const double value : *values) enough += 2 * std::abs(value);
    }
    for (double too_little = epsilon * epsilon * enough; enough > close_ratio * too_little;) {
      const double shift = std::sqrt(enough) * std::sqrt(too_little);
      (is_definite_after(shift) ? enough : too_little) = shift;
    }
    is_definite_after(enough);
    Eigenpair pair{-enough, Doubles(diagonal_.size())};
    for (std::size_t k = 0; k < pair.vector.size(); ++k) pair.vector[k] = std::cos(static_cast<double>(k * k));
    for (int round = 0; round < 5; ++round) {
      factor_->solve(pair.vector);
      const double length =
          std::sqrt(std::inner_product(pair.vector.begin(), pair.vector.end(), pair.vector.begin(), 0.0));
      for (double& entry : pair.vector) entry /= length;
      pair.value = 1 / length - enough;
    }
    return pair;
  }

 private:
  /// A variable with a cross term needs a square of its own.
  [[nodiscard]] bool has_sound_diagonal() const {
    for (std::size_t i = 0; i < diagonal_.size(); ++i) {
      if (!(diagonal_[i] >= 0)) return false;
      for (std::size_t e = pattern_.start[i]; e < pattern_.start[i + 1]; ++e) {
        if (diagonal_[i] == 0 || diagonal_[pattern_.index[e]] == 0) return false;
      }
    }
    return true;
  }

  /// Calls `visit(column, pivot, rows, values, true pivot)`, as the factor replaces a pivot that is below its floor.
  template <class Visit>
  bool factorise(const Doubles& diagonal, double floor, Visit visit) {
    Doubles floors = diagonal;
    for (double& value : floors) value = value != 0 ? floor * std::abs(value) : 1;
    const bool is_finite = factor_->compute(diagonal, entries_, floors);
    Doubles left = diagonal;
    factor_->visit_columns(
        [&](Index column, double pivot, std::span<const Index> rows, std::span<const double> values) {
          for (std::size_t k = 0; k < rows.size(); ++k) left[rows[k]] -= values[k] * values[k] * pivot;
          visit(column, pivot, rows, values, left[column]);
        });
    return is_finite;
  }

  bool is_definite_after(double shift) {
    Doubles shifted = diagonal_;
    for (double& value : shifted) value += shift;
    bool is_definite = true;
    const auto check = [&](Index column, double, auto, auto, double pivot) {
      is_definite = is_definite && pivot > 2 * epsilon * std::abs(shifted[column]);
    };
    return factorise(shifted, epsilon, check) && is_definite;
  }

  /// Whether every pivot is above `least`, or vanishes with its whole column. The others are put in `waits_`.
  bool sparse_pass(double least, Squares& squares) {
    squares = {};
    waits_.assign(diagonal_.size(), false);
    bool is_clean = true;
    const auto take = [&](Index column, double pivot, std::span<const Index> rows, std::span<const double> values,
                          double true_pivot) {
      const double own = diagonal_[column];
      if (true_pivot > least * own) return add_line(squares, column, pivot, rows, values);
      bool vanishes = std::abs(true_pivot) <= vanished * own;
      for (std::size_t k = 0; vanishes && k < rows.size(); ++k)
        vanishes = std::abs(values[k] * pivot) <= vanished * std::sqrt(own) * std::sqrt(diagonal_[rows[k]]);
      waits_[column] = own != 0;
      is_clean = is_clean && vanishes;
    };
    return factorise(diagonal_, least / 2, take) && is_clean;
  }

  /// The safe pivots go first. What they leave over the others is dense within each connected part.
  std::optional<Squares> with_dense_stage() {
    const auto waiting = std::ranges::stable_partition(order_, [&](Index j) { return !waits_[j]; });
    factor_ = sparse_factor(pattern_, 0, order_, false);
    make_blocks(waiting);
    Doubles diagonal = diagonal_;
    for (const Index j : waiting) diagonal[j] *= inert_pivot;
    Squares squares;
    bool is_positive = true;
    const auto take = [&](Index column, double pivot, std::span<const Index> rows, std::span<const double> values,
                          double true_pivot) {
      if (waits_[column] || diagonal_[column] == 0) return;
      is_positive = is_positive && true_pivot > sound_pivot * diagonal_[column];
      add_line(squares, column, pivot, rows, values);
      subtract_from_block(pivot, rows, values);
    };
    if (!factorise(diagonal, sound_pivot / 2, take) || !is_positive) return std::nullopt;
    for (auto& entry : blocks_) {
      if (!entry.second.factor_into(squares)) return std::nullopt;
    }
    return squares;
  }

  void make_blocks(std::span<const Index> waiting) {
    component_ = components_of(pattern_);
    position_.resize(diagonal_.size());
    std::map<Index, Vec<Index>> members;
    for (const Index j : waiting) {
      position_[j] = to_index(members[component_[j]].size());
      members[component_[j]].push_back(j);
    }
    for (const auto& [component, variables] : members) blocks_.try_emplace(component, variables, diagonal_);
    for (const Index i : waiting) {
      DenseBlock& block = blocks_.at(component_[i]);
      for (std::size_t e = pattern_.start[i]; e < pattern_.start[i + 1]; ++e) {
        if (waits_[pattern_.index[e]]) block.add(position_[i], position_[pattern_.index[e]], entries_[e]);
      }
    }
  }

  void subtract_from_block(double pivot, std::span<const Index> rows, std::span<const double> values) {
    const Indices kept = where(rows.size(), [&](std::size_t k) { return waits_[rows[k]]; });
    for (std::size_t a = 0; a < kept.size(); ++a) {
      DenseBlock& block = blocks_.at(component_[rows[kept[a]]]);
      for (std::size_t b = 0; b <= a; ++b)
        block.add(position_[rows[kept[a]]], position_[rows[kept[b]]], -pivot * values[kept[a]] * values[kept[b]]);
    }
  }

  const CsrMatrix& pattern_;
  Doubles diagonal_, entries_;
  Vec<Index> order_;
  std::unique_ptr<Factor> factor_;
  std::vector<bool> waits_;
  Vec<Index> component_, position_;
  std::map<Index, DenseBlock> blocks_;
};

}  // namespace

std::optional<Squares> squares_of(const FormMatrix& matrix, double sign) {
  return matrix.variables.empty() ? Squares{} : Decomposition(matrix, sign).squares();
}

Eigenpair least_eigenpair(const FormMatrix& matrix, double sign) {
  return Decomposition(matrix, sign).least_eigenpair();
}

}  // namespace sep::solvers
