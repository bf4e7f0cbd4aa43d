#include "check/survey.hpp"

#include <numeric>

#include "check/passes.hpp"
#include "function/curves/quadratic.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

/// A curved slope must have changed its sign within this share of x, or the member is checked by scalar code.
constexpr double screening_step = 1e-6;

/// Consecutive members of a cost term that has no pieces, with their bounds and A'y in the same order.
struct CostBatch {
  const Term& term;
  std::size_t first, count;
  View lower, upper;
  alignas(64) Batch aty, gross;
};

class Surveyor {
 public:
  Surveyor(const Instance& instance, std::span<const double> x, std::span<const double> prices,
           const PriceYardsticks& yardsticks, unsigned threads)
      : instance_(instance), x_(x), prices_(prices), yardsticks_(yardsticks), threads_(threads) {}

  std::optional<Survey> run() { return is_columnar() ? by_columns() : by_rows(); }

 private:
  /// A survey of some of the variables.
  struct ColumnTally {
    explicit ColumnTally(std::size_t rows = 0) : values(rows), sizes(rows) {}

    std::vector<Sum> values;
    std::vector<double> sizes;
    CostTally costs;
    bool within = true;

    ColumnTally& operator+=(const ColumnTally& other) {
      for (std::size_t i = 0; i < values.size(); ++i) {
        values[i] += other.values[i].value();
        sizes[i] += other.sizes[i];
      }
      costs += other.costs;
      within = within && other.within;
      return *this;
    }
  };

  /// Whether the costs and rows are plain columns, which one pass can check a batch at a time.
  [[nodiscard]] bool is_columnar() const {
    const std::size_t size = instance_.size;
    std::size_t members = 0;
    for (const Term& term : instance_.costs) members += term.variables.is_run() ? term.size() : 0;
    return size >= batch_size && members == size && !instance_.has_pieces() &&
           std::ranges::all_of(instance_.rows, [&](const Row& row) { return row.variables.is_all(size); });
  }

  template <class Total, class Work>
  [[nodiscard]] Total over_members(const Term& term, Work work) const {
    return sum_chunks<Total>(term.size(), term.curves->thread_safe() ? threads_ : 1, work);
  }

  [[nodiscard]] Lagrangian lagrangian_of(Index j, std::span<const Share> shares) const {
    Lagrangian own{j, x_[j], instance_.lower[j], instance_.upper[j], shares};
    if (!aty_.empty()) std::tie(own.aty, own.gross) = std::pair(aty_[j], gross_[j]);
    for (std::size_t i = 0; aty_.empty() && i < prices_.size(); ++i) {
      own.aty += static_cast<long double>(prices_[i]) * instance_.rows[i].coefficients[j];
      own.gross += std::abs(prices_[i] * instance_.rows[i].coefficients[j]);
    }
    return own;
  }

  void tally_member(const Term& term, std::size_t k, CostTally& tally) const {
    const Share share{&term, to_index(k)};
    tally_variable(lagrangian_of(term.variables[k], {&share, 1}), yardsticks_, tally);
  }

  static void step_aside(const CostBatch& batch, const Evaluated& here, double direction, Evaluated& there) {
    std::tie(there.first, there.count) = std::pair(here.first, here.count);
    for (std::size_t i = 0; i < here.count; ++i)
      there.x[i] = clip(here.x[i] + direction * screening_step * std::abs(here.x[i]), batch.lower[i], batch.upper[i]);
    there.evaluate(batch.term);
  }

  void screen(const CostBatch& batch, CostTally& tally) const {
    const Term& term = batch.term;
    std::array<Evaluated, 3> at;  // filled before use
    auto& [here, above, below] = at;
    std::tie(here.first, here.count) = std::pair(batch.first, batch.count);
    here.fill(term, x_.data());
    Screened members{batch.count, &here,       nullptr,          nullptr,           term.slope.from(batch.first),
                     batch.lower, batch.upper, batch.aty.data(), batch.gross.data()};
    if (as_quadratic(term.curves) == nullptr) {
      step_aside(batch, here, 1, above);
      step_aside(batch, here, -1, below);
      std::tie(members.above, members.below) = std::pair(&above, &below);
    }
    alignas(64) Batch doubts;
    const Cleared cleared = screen_members(members, doubts.data());
    tally.objective += cleared.values.total;
    tally += {{}, cleared.values.size, cleared.values.size - cleared.tied_size, cleared.gain, 0, cleared.dual};
    for (std::size_t i = 0; cleared.any_doubt && i < batch.count; ++i) {
      if (doubts[i] != 0) tally_member(term, batch.first + i, tally);
    }
    const std::size_t sampled = batch.first / batch_size * 37 % batch.count;
    if (!agrees(term.jet(batch.first + sampled, here.x[sampled]), here[sampled])) tally.gain = infinity;
  }

  /// The methods use the same kernels, so a fault in one would otherwise hide itself.
  static bool agrees(const Jet& scalar, const Derivatives& vector) {
    return !(std::abs(scalar.value - vector.value) > certified_within * scalar.value_size + nearly_zero) &&
           !(std::abs(scalar.slope - vector.slope) > certified_within * scalar.slope_size + nearly_zero);
  }

  /// One pass, in which each batch of the rows serves for A'y and the totals while it is in the cache.
  [[nodiscard]] ColumnTally tally_columns(const Term& term, std::size_t begin, std::size_t end) const {
    ColumnTally tally(prices_.size());
    std::vector<View> rows(prices_.size());
    for_batches(begin, end, [&](std::size_t first, std::size_t count) {
      const Index j = term.variables[first];
      CostBatch batch{term, first, count, instance_.lower.from(j), instance_.upper.from(j)};
      tally.within = tally.within && all_within(count, &x_[j], batch.lower, batch.upper);
      if (!tally.within) return;
      for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = instance_.rows[i].coefficients.from(j);
      aty_of_rows(count, prices_, rows.data(), batch.aty.data(), batch.gross.data());
      for (std::size_t i = 0; i < rows.size(); ++i) {
        const ExactSums sums = exact_dot(count, rows[i], &x_[j]);
        tally.values[i] += sums.total;
        tally.sizes[i] += sums.size;
      }
      screen(batch, tally.costs);
    });
    return tally;
  }

  [[nodiscard]] std::optional<Survey> by_columns() const {
    ColumnTally tally(prices_.size());
    for (const Term& term : instance_.costs) {
      tally += over_members<ColumnTally>(
          term, [&](std::size_t begin, std::size_t end) { return tally_columns(term, begin, end); });
    }
    if (!tally.within) return std::nullopt;
    Survey survey{{}, tally.costs};
    for (std::size_t i = 0; i < prices_.size(); ++i)
      survey.rows.push_back({tally.values[i].value(), tally.sizes[i], epsilon * tally.sizes[i]});
    return survey;
  }

  [[nodiscard]] CostTally tally_gathered(const Term& term, std::size_t begin, std::size_t end) const {
    CostTally tally;
    for (std::size_t k = begin; term.size() < batch_size && k < end; ++k) tally_member(term, k, tally);
    for_batches(begin, term.size() < batch_size ? begin : end, [&](std::size_t first, std::size_t count) {
      Batch lower, upper;
      CostBatch batch{term, first, count, {lower.data()}, {upper.data()}};
      for (std::size_t i = 0; i < count; ++i) {
        const Index j = term.variables[first + i];
        std::tie(lower[i], upper[i]) = std::pair(instance_.lower[j], instance_.upper[j]);
        std::tie(batch.aty[i], batch.gross[i]) = std::pair(static_cast<double>(aty_[j]), gross_[j]);
      }
      screen(batch, tally);
    });
    return tally;
  }

  template <class Visit>
  void visit_shares(Visit visit) const {
    const auto visit_terms = [&](const Terms& terms, double weight, bool is_cost) {
      for (const Term& term : terms) {
        for (Index k = 0; weight != 0 && k < term.size(); ++k)
          visit(term.variables[k], Share{&term, k, weight, is_cost});
      }
    };
    visit_terms(instance_.costs, 1, true);
    for (std::size_t i = 0; i < prices_.size(); ++i) visit_terms(instance_.rows[i].terms, -prices_[i], false);
  }

  /// For variables that have pieces, or terms in curved rows.
  [[nodiscard]] CostTally tally_by_shares() const {
    Vec<std::size_t> start(instance_.size + 2, 0);
    visit_shares([&](Index j, const Share&) { ++start[j + 2]; });
    std::partial_sum(start.begin(), start.end(), start.begin());
    std::vector<Share> shares(start.back());
    visit_shares([&](Index j, const Share& share) { shares[start[j + 1]++] = share; });
    const bool thread_safe =
        std::ranges::all_of(instance_.costs, [](const Term& t) { return t.curves->thread_safe(); });
    return sum_chunks<CostTally>(instance_.size, thread_safe ? threads_ : 1, [&](std::size_t begin, std::size_t end) {
      CostTally tally;
      for (std::size_t j = begin; j < end; ++j)
        tally_variable(lagrangian_of(to_index(j), {shares.data() + start[j], shares.data() + start[j + 1]}),
                       yardsticks_, tally);
      return tally;
    });
  }

  std::optional<Survey> by_rows() {
    if (!all_within(x_.size(), x_.data(), instance_.lower.from(0), instance_.upper.from(0))) return std::nullopt;
    Survey survey;
    survey.rows.reserve(prices_.size());
    aty_.assign(instance_.size, 0);
    gross_.assign(instance_.size, 0);
    bool has_shares = std::ranges::any_of(instance_.costs, &Term::piece);
    for (std::size_t i = 0; i < prices_.size(); ++i) {
      const Row& row = instance_.rows[i];
      survey.rows.push_back(activity_of(row, x_));
      has_shares = has_shares || (row.curved() && prices_[i] != 0);
    }
    visit_priced_coefficients(instance_, prices_, [&](std::size_t i, Index j, double a) {
      aty_[j] += static_cast<long double>(prices_[i]) * a;
      gross_[j] += std::abs(prices_[i] * a);
    });
    if (has_shares) survey.costs = tally_by_shares();
    for (const Term& term : has_shares ? std::span<const Term>() : instance_.costs) {
      survey.costs += over_members<CostTally>(
          term, [&](std::size_t begin, std::size_t end) { return tally_gathered(term, begin, end); });
    }
    return survey;
  }

  const Instance& instance_;
  std::span<const double> x_, prices_;
  const PriceYardsticks& yardsticks_;
  unsigned threads_;
  Vec<long double> aty_;  ///< of the linear rows; empty if they are columns
  Doubles gross_;
};

void add_up_shared_rows(const Instance& instance, std::vector<Activity>& rows) {
  const Indices shared = instance.shared_rows();
  Doubles sums;
  for (std::size_t k = 0; k < shared.size(); ++k) {
    const Activity& own = rows[shared[k]];
    sums.insert(sums.end(), {own.value(), own.size, own.error + rounding_across(instance.ranks()) * own.size});
  }
  instance.ranks().sum(sums);
  for (std::size_t k = 0; k < shared.size(); ++k) rows[shared[k]] = {sums[3 * k], sums[3 * k + 1], sums[3 * k + 2]};
}

void add_up_costs(Ranks& ranks, CostTally& costs) {
  auto objective = static_cast<double>(costs.objective.value());
  ranks.sum_each(objective, costs.size, costs.held_size, costs.gain, costs.grain);
  (costs.objective = {}) += objective;
  costs.dual = ranks.max(costs.dual);
  costs.tied = ranks.max(costs.tied);
  costs.fades = ranks.any(costs.fades);
}

}  // namespace

std::optional<Survey> survey_of(const Instance& instance, std::span<const double> x, std::span<const double> prices,
                                const PriceYardsticks& yardsticks, unsigned threads) {
  std::optional<Survey> survey = Surveyor(instance, x, prices, yardsticks, threads).run();
  if (instance.ranks().any(!survey) || !survey) return std::nullopt;
  if (instance.ranks().size() == 1) return survey;
  add_up_shared_rows(instance, survey->rows);
  add_up_costs(instance.ranks(), survey->costs);
  return survey;
}

}  // namespace sep::solvers
