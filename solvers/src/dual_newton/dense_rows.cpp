#include "dual_newton/normal_matrix.hpp"
#include "dual_newton/row_system.hpp"
#include "kernels/vectors.hpp"
#include "one_row/one_row.hpp"

namespace sep::solvers {
namespace {

constexpr std::size_t most_dense_rows = 200;

/// An array of partial sums for sum_chunks.
template <class Part>
struct Parts {
  std::vector<Part> parts;

  Parts& operator+=(const Parts& other) {
    for (std::size_t i = 0; i < parts.size(); ++i) parts[i] += other.parts[i];
    return *this;
  }
};

class DenseRows final : public RowSystem {
 public:
  DenseRows(const Instance& instance, unsigned threads) : size_(instance.size), threads_(threads) {
    for (const Row& row : instance.rows) rows_.push_back(dense_coefficients(row, size_));
    SparseLines& below = hessian_.below;
    for (Index i = 0; i < rows_.size(); ++i) {
      for (Index k = 0; k < i; ++k) below.index.push_back(k);
      below.start.push_back(below.index.size());
    }
    below.value.assign(below.index.size(), 0.0);
  }

  void pull(const Doubles& prices, Doubles& out) override {
    out.resize(size_);
    for_chunks(size_, threads_, [&](std::size_t /*chunk*/, std::size_t begin, std::size_t end) {
      for_batches(begin, end, [&](std::size_t first, std::size_t count) {
        for (std::size_t i = 0; i < rows_.size(); ++i) {
          combine(count, prices[i], rows_[i].from(first), 1, i == 0 ? View{} : View{&out[first]}, &out[first]);
        }
      });
    });
  }

  void measure(const Doubles& x, Doubles& values, Doubles& sizes) override {
    const auto tallies = sum_chunks<Parts<RowTally>>(size_, threads_, [&](std::size_t begin, std::size_t end) {
      Parts<RowTally> tally{std::vector<RowTally>(rows_.size())};
      for_batches(begin, end, [&](std::size_t first, std::size_t count) {
        for (std::size_t i = 0; i < rows_.size(); ++i)
          tally.parts[i] += row_sums(count, rows_[i].from(first), &x[first], {});
      });
      return tally;
    });
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      values[i] = tallies.parts[i].sums().total;
      sizes[i] = tallies.parts[i].sums().size;
    }
  }

  Doubles assemble(const Doubles& give) override {
    const std::size_t m = rows_.size();
    const auto gram = sum_chunks<Parts<double>>(size_, threads_, [&](std::size_t begin, std::size_t end) {
      Parts<double> part{std::vector<double>(m * m)};
      std::vector<View> views(m);
      for_batches(begin, end, [&](std::size_t first, std::size_t count) {
        for (std::size_t i = 0; i < m; ++i) views[i] = rows_[i].from(first);
        add_gram(count, views, &give[first], part.parts.data());
      });
      return part;
    });
    Doubles diagonal(m);
    for (std::size_t i = 0; i < m; ++i) {
      diagonal[i] = gram.parts[i * m + i];
      std::copy_n(&gram.parts[i * m], i, hessian_.below.value.data() + hessian_.below.start[i]);
    }
    return diagonal;
  }

  bool solve(const Doubles& diagonal, double /*tolerance*/, Doubles& right_side) override {
    return hessian_.solve(diagonal, right_side);
  }

 private:
  std::size_t size_;
  unsigned threads_;
  std::vector<Column> rows_;
  NormalMatrix hessian_;
};

}  // namespace

std::unique_ptr<RowSystem> dense_rows(const Instance& instance, unsigned threads) {
  const std::size_t m = instance.rows.size();
  if (m > most_dense_rows || instance.has_curved_rows() || 4 * instance.nonzeros() < m * instance.size) return nullptr;
  return std::make_unique<DenseRows>(instance, threads);
}

}  // namespace sep::solvers
