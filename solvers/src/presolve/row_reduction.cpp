#include "presolve/row_reduction.hpp"

namespace sep::solvers {
namespace {

bool can_bind(const Row& row) {
  if (row.lower == -infinity && row.upper == infinity) return false;
  return row.curved() || row.is_shared ||
         (!row.variables.empty() && row.coefficients.any([](double a) { return a != 0; }));
}

/// The same for parallel rows. A few entries are enough to tell most others apart.
std::uint64_t pattern_of(const Row& row) {
  constexpr std::size_t most_entries = 16;
  const std::size_t size = row.variables.size();
  std::uint64_t hash = size;
  for (std::size_t k = 0; k < size; k += 1 + size / most_entries) {
    const auto ratio = std::bit_cast<std::uint32_t>(static_cast<float>(row.coefficients[k] / row.coefficients[0]));
    hash = (hash ^ (std::uint64_t{row.variables[k]} << 32U | ratio)) * 0x9E3779B97F4A7C15U + (hash >> 29U);
  }
  return hash;
}

/// A flat table, as a node for each of a million rows would cost more than solving them.
class PatternIndex {
 public:
  explicit PatternIndex(std::size_t rows) : slots_(std::bit_ceil(rows + rows / 2 + 1), {0, no_index}) {}

  /// The row that was first recorded with this pattern, which may be this one.
  Index first_with(std::uint64_t pattern, Index row) {
    const auto mark = static_cast<std::uint32_t>(pattern ^ (pattern >> 32U));
    std::size_t slot = (pattern * 0xBF58476D1CE4E5B9U >> 32U) & (slots_.size() - 1);
    while (slots_[slot].second != no_index && slots_[slot].first != mark) slot = (slot + 1) & (slots_.size() - 1);
    if (slots_[slot].second == no_index) slots_[slot] = {mark, row};
    return slots_[slot].second;
  }

 private:
  std::vector<std::pair<std::uint32_t, Index>> slots_;
};

/// Parallel rows have the same ends and length, and in a large model hardly any others do.
bool are_plainly_distinct(const Instance& instance) {
  constexpr std::size_t most_with_one_start = 8;
  Vec<Index> latest(instance.rows.size() > most_with_one_start ? instance.size : 0, no_index);
  Vec<Index> earlier(instance.rows.size());
  for (Index i = 0; i < instance.rows.size(); ++i) {
    const Indices& own = instance.rows[i].variables;
    if (latest.empty() || own.empty() || !can_bind(instance.rows[i])) return false;
    earlier[i] = std::exchange(latest[own[0]], i);
    std::size_t count = 0;
    for (Index k = earlier[i]; k != no_index; k = earlier[k]) {
      const Indices& other = instance.rows[k].variables;
      if (++count > most_with_one_start || (other.size() == own.size() && other[own.size() - 1] == own[own.size() - 1]))
        return false;
    }
  }
  return true;
}

}  // namespace

RowReduction::RowReduction(const Instance& original) : original_(original) {
  if (are_plainly_distinct(original)) return;
  PatternIndex by_pattern(original.rows.size());
  kept_.reserve(original.rows.size());
  for (Index i = 0; i < original.rows.size(); ++i) {
    const Row& row = original.rows[i];
    if (!can_bind(row)) continue;
    if (!row.curved() && !row.is_shared && original.rows.size() > 1) {
      const Index known = by_pattern.first_with(pattern_of(row), to_index(kept_.size()));
      if (known < kept_.size() && merge(kept_[known], i)) continue;
    }
    kept_.push_back({i, row.lower, row.upper, {i}, {i}});
  }
  if (kept_.size() == original.rows.size()) {
    kept_ = {};
    return;
  }
  reduced_ = Instance{original.size, original.lower, original.upper, original.costs, original.constant};
  reduced_->split = original.split;
  for (const Kept& kept : kept_) {
    Row& row = reduced_->rows.emplace_back(original.rows[kept.row]);
    std::tie(row.lower, row.upper) = std::pair(kept.lower, kept.upper);
  }
}

bool RowReduction::merge(Kept& kept, Index i) const {
  const Row& first = original_.rows[kept.row];
  const Row& row = original_.rows[i];
  const double factor = row.coefficients[0] / first.coefficients[0];
  if (!std::isnormal(factor) || row.variables != first.variables || row.lower > row.upper) return false;
  for (std::size_t k = 0; k < row.variables.size(); ++k) {
    if (!nearly_equal(row.coefficients[k], factor * first.coefficients[k])) return false;
  }
  Kept both = kept;
  const auto [lower, upper] = std::minmax({row.lower / factor, row.upper / factor});
  if (lower > both.lower && !nearly_equal(lower, both.lower))
    std::tie(both.lower, both.lower_source) = std::pair(lower, Source{i, factor});
  if (upper < both.upper && !nearly_equal(upper, both.upper))
    std::tie(both.upper, both.upper_source) = std::pair(upper, Source{i, factor});
  if (nearly_equal(both.lower, both.upper)) both.upper = both.lower;
  // Rows that conflict stay apart, so that the conflict can name them.
  if (both.lower <= both.upper) kept = both;
  return both.lower <= both.upper;
}

Point RowReduction::apply(Point point) const {
  if (!reduced_ || point.prices.empty()) return point;
  const Doubles& prices = point.prices;
  Doubles reduced;
  for (const Kept& kept : kept_) {
    const auto [low, high] = std::pair(kept.lower_source, kept.upper_source);
    reduced.push_back(prices[low.row] * low.factor + (high.row != low.row ? prices[high.row] * high.factor : 0));
  }
  point.prices = std::move(reduced);
  return point;
}

Point RowReduction::undo(Point point) const {
  if (!reduced_ || point.prices.size() != kept_.size()) return point;
  const Doubles& prices = point.prices;
  Doubles restored(original_.rows.size(), 0.0);
  for (std::size_t k = 0; k < kept_.size(); ++k) {
    const Source& source = prices[k] > 0 ? kept_[k].lower_source : kept_[k].upper_source;
    restored[source.row] = prices[k] / source.factor + 0.0;
  }
  point.prices = std::move(restored);
  return point;
}

}  // namespace sep::solvers
