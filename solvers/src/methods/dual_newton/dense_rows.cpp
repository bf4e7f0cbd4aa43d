#include "base/vectors.hpp"
#include "linalg/normal_matrix.hpp"
#include "methods/dual_newton/row_system.hpp"

namespace sep::solvers {
namespace {

constexpr std::size_t most_dense_rows = 200;

/// With up to this many rows, the Hessian costs less to form in passing, needed or not, than to fetch them again for.
constexpr std::size_t most_rows_in_passing = 32;

using RowViews = std::span<const View>;

/// What a pass over the rows adds up. Either part may be empty.
struct RowTotals {
  std::vector<RowTally> rows;
  std::vector<double> gram;

  RowTotals& operator+=(const RowTotals& other) {
    for (std::size_t i = 0; i < rows.size(); ++i) rows[i] += other.rows[i];
    for (std::size_t i = 0; i < gram.size(); ++i) gram[i] += other.gram[i];
    return *this;
  }
};

class DenseRows final : public RowSystem {
 public:
  DenseRows(const Instance& problem, unsigned threads) : RowSystem(problem), threads_(threads) {
    for (const Row& row : problem.rows) rows_.push_back(dense_coefficients(row, problem.size));
    CsrMatrix& below = hessian_.below;
    for (Index i = 0; i < rows_.size(); ++i) {
      for (Index k = 0; k < i; ++k) below.index.push_back(k);
      below.start.push_back(below.index.size());
    }
    below.value.assign(below.index.size(), 0.0);
  }

  void measure(DualState& state) override { measure_after(nothing_to_prepare, state); }

  /// One pass, in which each batch of the rows serves for A'y, the totals and the Hessian while it is in the
  /// cache.
  void minimise(const LagrangianMinimiser& minimiser, DualState& state) override {
    if (!minimiser.works_by_batch()) return RowSystem::minimise(minimiser, state);
    const auto minimise_batch = [&](std::size_t first, std::size_t count, RowViews rows) {
      alignas(AlignedBatch) Batch aty;
      combine_rows(count, state.prices.data(), rows, aty.data());
      minimiser.minimise_batch(first, count, aty.data(), &state.x[first], &state.inverse_hessian[first]);
    };
    measure_after(minimise_batch, state);
  }

  Doubles assemble(const DualState& state) override {
    const std::size_t m = rows_.size();
    if (gram_.empty()) gram_ = add_up({{}, std::vector<double>(m * m)}, nothing_to_prepare, state).gram;
    Doubles diagonal(m);
    for (std::size_t i = 0; i < m; ++i) {
      diagonal[i] = gram_[i * m + i];
      std::copy_n(&gram_[i * m], i, hessian_.below.value.data() + hessian_.below.start[i]);
    }
    instance().ranks().sum(diagonal);
    instance().ranks().sum(hessian_.below.value);
    return diagonal;
  }

  bool solve(const Doubles& diagonal, double /*tolerance*/, Doubles& right_side) override {
    return hessian_.solve(diagonal, right_side);
  }

 private:
  using Prepare = std::function<void(std::size_t first, std::size_t count, RowViews rows)>;
  static void nothing_to_prepare(std::size_t /*first*/, std::size_t /*count*/, RowViews /*rows*/) {}

  void write_aty(const Doubles& prices, Doubles& out) override {
    out.resize(instance().size);
    for_chunks(out.size(), threads_, [&](std::size_t /*chunk*/, std::size_t begin, std::size_t end) {
      for_batches_of_rows(begin, end, [&](std::size_t first, std::size_t count, RowViews rows) {
        combine_rows(count, prices.data(), rows, &out[first]);
      });
    });
  }

  void measure_after(const Prepare& prepare, DualState& state) {
    const std::size_t m = rows_.size();
    const bool with_hessian = m <= most_rows_in_passing && !state.likely_last;
    RowTotals totals =
        add_up({std::vector<RowTally>(m), std::vector<double>(with_hessian ? m * m : 0)}, prepare, state);
    for (std::size_t i = 0; i < m; ++i) {
      state.values[i] = totals.rows[i].sums().total;
      state.sizes[i] = totals.rows[i].sums().size;
    }
    gram_ = std::move(totals.gram);
  }

  /// Fills in the parts that `zero` has, calling `prepare` on each batch first.
  [[nodiscard]] RowTotals add_up(const RowTotals& zero, const Prepare& prepare, const DualState& state) const {
    return sum_chunks<RowTotals>(instance().size, threads_, [&](std::size_t begin, std::size_t end) {
      RowTotals part = zero;
      std::vector<AlignedBatch> scaled(part.gram.empty() ? 0 : rows_.size());
      for_batches_of_rows(begin, end, [&](std::size_t first, std::size_t count, RowViews rows) {
        prepare(first, count, rows);
        for (std::size_t i = 0; i < part.rows.size(); ++i)
          part.rows[i] += row_sums(count, rows[i], &state.x[first], {});
        if (!part.gram.empty()) add_gram(count, rows, &state.inverse_hessian[first], scaled, part.gram.data());
      });
      return part;
    });
  }

  template <class Work>
  void for_batches_of_rows(std::size_t begin, std::size_t end, Work work) const {
    std::vector<View> views(rows_.size());
    for_batches(begin, end, [&](std::size_t first, std::size_t count) {
      for (std::size_t i = 0; i < views.size(); ++i) views[i] = rows_[i].from(first);
      work(first, count, views);
    });
  }

  unsigned threads_;
  std::vector<Column> rows_;
  std::vector<double> gram_;  ///< of the state last measured; empty until formed
  NormalMatrix hessian_;
};

}  // namespace

std::unique_ptr<RowSystem> dense_rows(const Instance& instance, unsigned threads) {
  const std::size_t m = instance.rows.size();
  if (instance.ranks().any(m > most_dense_rows || instance.has_curved_rows() ||
                           4 * instance.nonzeros() < m * instance.size))
    return nullptr;
  return std::make_unique<DenseRows>(instance, threads);
}

}  // namespace sep::solvers
