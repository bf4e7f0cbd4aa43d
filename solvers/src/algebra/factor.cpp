#include "algebra/factor.hpp"

#include <Eigen/Cholesky>
#include <Eigen/OrderingMethods>
#include <Eigen/SparseCholesky>
#include <numeric>

namespace sep::solvers {
namespace {

Eigen::Index count(std::size_t size) { return static_cast<Eigen::Index>(size); }

/// Eigen orders and permutes a matrix at each factorisation unless handed one that is in order already.
template <class Real>
struct OrderedLdlt : Eigen::SimplicialLDLT<Eigen::SparseMatrix<Real>, Eigen::Upper, Eigen::NaturalOrdering<int>> {
  void analyse(const Eigen::SparseMatrix<Real>& upper) { this->analyzePattern_preordered(upper, true); }
  void factorise(const Eigen::SparseMatrix<Real>& upper) { this->template factorize_preordered<true>(upper); }
};

/// The upper triangle, by columns, with row and column i moved to `place[i]`. Each value numbers its source: the
/// diagonal first, then the pattern's entries.
SparseLines upper_triangle(const SparseLines& pattern, std::size_t first_row, const std::vector<int>& place) {
  const auto each_entry = [&](auto visit) {
    for (std::size_t i = 0; i < place.size(); ++i) visit(place[i], place[i], i);
    for (std::size_t line = 0; line < pattern.lines(); ++line) {
      for (std::size_t e = pattern.start[line]; e < pattern.start[line + 1]; ++e) {
        const auto [row, column] = std::minmax(place[first_row + line], place[pattern.index[e]]);
        visit(row, column, place.size() + e);
      }
    }
  };
  const std::size_t entries = place.size() + pattern.index.size();
  SparseLines by_row{Vec<std::size_t>(place.size() + 1, 0), Vec<Index>(entries), Doubles(entries)};
  each_entry([&](int row, int, std::size_t) { ++by_row.start[static_cast<std::size_t>(row) + 1]; });
  std::partial_sum(by_row.start.begin(), by_row.start.end(), by_row.start.begin());
  Vec<std::size_t> next = by_row.start;
  each_entry([&](int row, int column, std::size_t source) {
    const std::size_t e = next[static_cast<std::size_t>(row)]++;
    by_row.index[e] = static_cast<Index>(column);
    by_row.value[e] = static_cast<double>(source);
  });
  return by_row.transposed(place.size());
}

template <class Real>
Eigen::SparseMatrix<Real> to_eigen(const SparseLines& columns) {
  Eigen::SparseMatrix<Real> matrix(count(columns.lines()), count(columns.lines()));
  matrix.resizeNonZeros(count(columns.index.size()));
  std::ranges::transform(columns.start, matrix.outerIndexPtr(), [](std::size_t e) { return static_cast<int>(e); });
  std::ranges::transform(columns.index, matrix.innerIndexPtr(), [](Index i) { return static_cast<int>(i); });
  std::fill_n(matrix.valuePtr(), columns.index.size(), 1);
  return matrix;
}

/// Approximate minimum degree, which leaves dense rows and columns for last.
std::vector<int> fill_reducing_places(const SparseLines& pattern, std::size_t first_row) {
  std::vector<int> place(first_row + pattern.lines());
  std::iota(place.begin(), place.end(), 0);
  const Eigen::SparseMatrix<double> upper = to_eigen<double>(upper_triangle(pattern, first_row, place));
  Eigen::PermutationMatrix<Eigen::Dynamic, Eigen::Dynamic, int> order;
  Eigen::AMDOrdering<int>()(upper.selfadjointView<Eigen::Upper>(), order);
  for (int k = 0; k < order.size(); ++k) place[static_cast<std::size_t>(order.indices()[k])] = k;
  return place;
}

template <class Real>
class SparseFactor final : public Factor {
 public:
  SparseFactor(const SparseLines& pattern, std::size_t first_row) : place_(fill_reducing_places(pattern, first_row)) {
    const SparseLines columns = upper_triangle(pattern, first_row, place_);
    for (const double source : columns.value) sources_.push_back(static_cast<std::size_t>(source));
    matrix_ = to_eigen<Real>(columns);
    ldlt_.analyse(matrix_);
  }

  bool compute(const Doubles& diagonal, const Doubles& below, std::size_t positive) override {
    Real* value = matrix_.valuePtr();
    for (const std::size_t source : sources_) {
      *value++ = source < diagonal.size() ? diagonal[source] : below[source - diagonal.size()];
    }
    ldlt_.factorise(matrix_);
    if (ldlt_.info() != Eigen::Success) return false;
    const auto pivots = ldlt_.vectorD();
    return pivots.allFinite() && (pivots.array() > 0).count() == count(positive);
  }

  void solve(Doubles& right_side) const override {
    Eigen::Matrix<Real, Eigen::Dynamic, 1> ordered(count(place_.size()));
    for (std::size_t i = 0; i < place_.size(); ++i) ordered[place_[i]] = right_side[i];
    ordered = ldlt_.solve(ordered);
    for (std::size_t i = 0; i < place_.size(); ++i) right_side[i] = static_cast<double>(ordered[place_[i]]);
  }

 private:
  std::vector<int> place_;
  std::vector<std::size_t> sources_;
  Eigen::SparseMatrix<Real> matrix_;
  OrderedLdlt<Real> ldlt_;
};

class DenseFactor final : public Factor {
 public:
  bool compute(const Doubles& diagonal, const Doubles& below, std::size_t /*positive*/) override {
    const Eigen::Index size = count(diagonal.size());
    Eigen::MatrixXd matrix = Eigen::Map<const Eigen::MatrixXd>(below.data(), size, size).transpose();
    matrix.diagonal() = Eigen::Map<const Eigen::VectorXd>(diagonal.data(), size);
    return cholesky_.compute(matrix).info() == Eigen::Success;
  }

  void solve(Doubles& right_side) const override {
    Eigen::Map<Eigen::VectorXd> side(right_side.data(), count(right_side.size()));
    side = cholesky_.solve(side);
  }

 private:
  Eigen::LLT<Eigen::MatrixXd> cholesky_;
};

}  // namespace

std::unique_ptr<Factor> sparse_factor(const SparseLines& pattern, std::size_t first_row, bool extended) {
  if (extended) return std::make_unique<SparseFactor<long double>>(pattern, first_row);
  return std::make_unique<SparseFactor<double>>(pattern, first_row);
}

std::unique_ptr<Factor> dense_factor() { return std::make_unique<DenseFactor>(); }

}  // namespace sep::solvers
