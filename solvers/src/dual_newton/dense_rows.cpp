#include "algebra/factor.hpp"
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
        for (std::size_t i = 0; i < rows_.size(); ++i) tally.parts[i] += row_sums(count, rows_[i].from(first), &x[first], {});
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
    gram_.assign(gram.parts.begin(), gram.parts.end());
    Doubles diagonal(m);
    for (std::size_t i = 0; i < m; ++i) diagonal[i] = gram_[i * m + i];
    return diagonal;
  }

  bool solve(const Doubles& diagonal, double /*tolerance*/, Doubles& right_side) override {
    return solve_gram(gram_, diagonal, right_side);
  }

 private:
  std::size_t size_;
  unsigned threads_;
  std::vector<Column> rows_;
  Doubles gram_;
};

}  // namespace

bool solve_gram(Doubles gram, Doubles diagonal, Doubles& right_side) {
  const std::size_t m = diagonal.size();
  for (std::size_t i = 0; i < m; ++i) {
    if (std::isfinite(diagonal[i])) continue;
    for (std::size_t k = 0; k < m; ++k) gram[i * m + k] = gram[k * m + i] = 0;
    diagonal[i] = 1;
    right_side[i] = 0;
  }
  const std::unique_ptr<Factor> factor = dense_factor();
  if (!factor->compute(diagonal, gram, m)) return false;
  factor->solve(right_side);
  return true;
}

std::unique_ptr<RowSystem> dense_rows(const Instance& instance, unsigned threads) {
  const std::size_t m = instance.rows.size();
  if (m > most_dense_rows || instance.has_curved_rows() || 4 * instance.nonzeros() < m * instance.size) return nullptr;
  return std::make_unique<DenseRows>(instance, threads);
}

}  // namespace sep::solvers
