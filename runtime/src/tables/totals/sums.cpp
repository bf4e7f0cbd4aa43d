#include "tables/totals/sums.hpp"
#include <map>
#include "solvers/tolerances.hpp"

namespace sep::runtime {
namespace {

/// Spreadsheets save numbers as they show them, rounded. Without a word, a row must match more closely than by chance.
constexpr double worded_tolerance = 0.02;
constexpr double unworded_tolerance = 5e-4;
constexpr double rounded_tolerance = 0.01;
/// A match with odds of 400 to 1 against it is taken for a total.
constexpr double telling_surprise = 2.6;
/// How many earlier subtotals a total may reach back over, and how many rows a subtotal without a word.
constexpr std::size_t most_groups_spanned = 100;
constexpr std::size_t longest_unworded_group = 10'000;

/// A running sum of a column.
struct Tally {
  double sum = 0;
  std::size_t items = 0;  ///< that are not 0

  void add(double value) {
    if (!std::isfinite(value) || value == 0) return;
    sum += value;
    ++items;
  }
  Tally operator-(const Tally& earlier) const { return {sum - earlier.sum, items - earlier.items}; }
  [[nodiscard]] bool equals(double value, double tolerance) const {
    return sum != 0 && std::abs(sum - value) <= tolerance * std::abs(sum);
  }
};

/// Whether three numbers are such as 1, 2, 3 or 50, 100, 150, which add up by their nature.
bool is_progression(double a, double b, double c) { return nearly_equal(b - a, c - b, unworded_tolerance); }

/// The largest power of ten that divides the first few numbers of a column.
double unit_of(const Column& numbers, std::size_t size) {
  constexpr std::size_t looked_at = 30;
  int least = std::numeric_limits<int>::max();
  for (std::size_t row = 0; row < std::min(size, looked_at); ++row) {
    if (!std::isnormal(numbers[row])) continue;
    const double shown = solvers::nearest_decimal(numbers[row], solvers::rounding * std::abs(numbers[row]));
    std::optional<solvers::Decimal> decimal = solvers::short_decimal(shown);
    if (!decimal) return 0;
    for (; decimal->digits % 10 == 0; decimal->digits /= 10) ++decimal->exponent;
    least = std::min(least, decimal->exponent);
  }
  return least == std::numeric_limits<int>::max() ? 0 : std::pow(10, least);
}

double largest_of(const Column& numbers) {
  const solvers::View cells = numbers.from(0);
  double largest = 0;
  for (std::size_t row = 0; row < numbers.stored(); ++row) largest = std::max(largest, std::abs(cells[row]));
  return largest;
}

/// The odds against `value` matching the sum by chance, as a power of ten; 0 unless they differ only as the rounding of
/// items to `unit` could make them.
double surprise_of(const Tally& sum, double value, double unit) {
  const double miss = std::abs(sum.sum - value);
  const double grain = std::max(unit, solvers::certified_within * std::abs(value));
  if (sum.items < 2 || !(miss <= grain * (0.1 + std::floor(static_cast<double>(sum.items - 1) / 2))) ||
      !sum.equals(value, rounded_tolerance))
    return 0;
  // A row that outweighs many others is rare in itself.
  return std::log10(std::abs(value) / (grain + 2 * miss)) + std::min(0.5 * static_cast<double>(sum.items - 2), 2.0);
}

/// Looks for totals below their items; or above, with the rows taken from the bottom up.
class SumFinder {
 public:
  SumFinder(const Survey& survey, bool upwards) : survey_(survey), size_(survey.table.rows), upwards_(upwards) {}

  std::vector<std::size_t> find() {
    const bool has_words =
        std::ranges::any_of(survey_.wordings, [](Wording wording) { return wording != Wording::none; });
    if (has_words) find_worded();
    if (found_.empty() || (found_.size() == 1 && found_[0] + 1 == size_)) find_groups();
    if (found_.empty() || found_.back() + 1 < size_) find_unworded_total();
    if (found_.empty()) find_total_before_other_rows();
    if (!upwards_ && (found_.empty() || (found_.size() == 1 && found_[0] + 1 == size_))) find_gathered_subtotals();
    for (std::size_t& k : found_) k = row(k);
    std::ranges::sort(found_);
    return found_;
  }

 private:
  using Tallies = std::vector<Tally>;

  [[nodiscard]] std::size_t row(std::size_t k) const { return upwards_ ? size_ - 1 - k : k; }
  [[nodiscard]] double at(std::size_t column, std::size_t k) const { return survey_.figures[column].numbers[row(k)]; }
  [[nodiscard]] std::size_t columns() const { return survey_.figures.size(); }

  /// Whether row k is the sum of the items since `start`.
  [[nodiscard]] bool closes(std::size_t k, const Tallies& start, const Tallies& now) const {
    const Wording wording = survey_.wording(row(k));
    const bool is_worded = wording >= Wording::part;
    std::size_t matches = 0;
    std::size_t filled = 0;
    for (std::size_t c = 0; c < columns(); ++c) {
      const Tally group = now[c] - start[c];
      if (group.items == 0 || !std::isfinite(at(c, k))) continue;
      ++filled;
      if (!group.equals(at(c, k), is_worded && group.items > 1 ? worded_tolerance : unworded_tolerance)) continue;
      const bool counts_rows =
          wording != Wording::summary && k >= 2 && group.items == 2 && at(c, k - 2) == 1 && at(c, k - 1) == 2;
      if (group.items > 1 && !counts_rows) return true;
      matches += group.items == 1 ? 1U : 0U;
    }
    // The total of a single item repeats it.
    return is_worded && 2 * matches > filled;
  }

  void find_worded() {
    std::vector<Tallies> starts{Tallies(columns())};
    Tallies now(columns());
    for (std::size_t k = 0; k < size_; ++k) {
      const Wording wording = survey_.wording(row(k));
      const auto closes_from = [&](const Tallies& start) { return closes(k, start, now); };
      if (wording != Wording::none && std::any_of(starts.rbegin(), starts.rend(), closes_from)) {
        found_.push_back(k);
        if (starts.size() > most_groups_spanned) starts.erase(starts.begin() + 1);
        starts.push_back(now);
      } else if (wording != Wording::summary) {
        for (std::size_t c = 0; c < columns(); ++c) now[c].add(at(c, k));
      }
    }
  }

  /// The subtotals that cut the rows before `end` into groups with nothing left over; empty if there are none.
  [[nodiscard]] std::vector<std::size_t> groups_before(std::size_t column, std::size_t end) const {
    std::vector<std::size_t> subtotals;
    std::size_t telling = 0;
    while (end > 0) {
      const std::size_t k = --end;
      Tally group;
      while (end > 0 && k - end < longest_unworded_group && !group.equals(at(column, k), unworded_tolerance))
        group.add(at(column, --end));
      if (!group.equals(at(column, k), unworded_tolerance)) return {};
      // Small counts match by chance.
      const bool is_natural = group.items == 2 && is_progression(at(column, k - 2), at(column, k - 1), at(column, k));
      const bool is_small_count = std::abs(group.sum) < 10 && group.sum == std::floor(group.sum);
      telling += group.items > 1 && !is_natural && !is_small_count ? 1U : 0U;
      subtotals.push_back(k);
    }
    std::ranges::reverse(subtotals);
    return telling >= 2 ? subtotals : std::vector<std::size_t>();
  }

  /// Subtotals without a word. A grand total may follow them.
  void find_groups() {
    for (std::size_t c = 0; c < columns(); ++c) {
      for (const std::size_t end : {size_, size_ - 1}) {
        std::vector<std::size_t> subtotals = groups_before(c, end);
        Tally all;
        for (const std::size_t k : subtotals) all.add(at(c, k));
        if (subtotals.empty() || (end < size_ && !all.equals(at(c, end), unworded_tolerance))) continue;
        if (end < size_) subtotals.push_back(end);
        found_ = std::move(subtotals);
        return;
      }
    }
  }

  /// A total outweighs each of some items, which spares most long columns the sum.
  [[nodiscard]] bool stands_out(std::size_t column, std::size_t last) const {
    constexpr std::size_t sample = 100;
    for (std::size_t k = 0; last > longest_unworded_group && k < sample; ++k) {
      if (std::abs(at(column, k)) >= std::abs(at(column, last)) && !std::ranges::binary_search(found_, k)) return false;
    }
    return true;
  }

  /// The last row, apart from averages and notes, may be the sum of all items.
  void find_unworded_total() {
    std::size_t last = size_ - 1;
    while (last > 0 && survey_.wording(row(last)) == Wording::summary) --last;
    if (!found_.empty() && found_.back() >= last) return;
    std::size_t evidence = 0;
    for (std::size_t c = 0; c < columns(); ++c) {
      if (!stands_out(c, last)) continue;
      Tally all;
      for (std::size_t k = 0, next = 0; k < last; ++k) {
        const bool is_found = next < found_.size() && found_[next] == k;
        next += is_found ? 1U : 0U;
        if (!is_found && survey_.wording(row(k)) != Wording::summary) all.add(at(c, k));
      }
      if (all.items < 2 || !all.equals(at(c, last), unworded_tolerance)) continue;
      // Of two items, one column could match by chance.
      evidence += all.items > 2 ? 2U : is_progression(at(c, last - 2), at(c, last - 1), at(c, last)) ? 0U : 1U;
    }
    if (evidence >= 2) found_.push_back(last);
  }

  /// A row anywhere may be the sum of all before it, if its digits are too many to match by chance.
  void find_total_before_other_rows() {
    std::map<std::size_t, double> surprises;
    for (std::size_t c = 0; c < columns(); ++c) {
      const double unit = unit_of(survey_.figures[c].numbers, size_);
      Tally all;
      // In a long table, the sum soon leaves every row behind.
      const double beyond_reach =
          size_ > longest_unworded_group ? 2 * largest_of(survey_.figures[c].numbers) : infinity;
      for (std::size_t k = 0; k < size_ && std::abs(all.sum) <= beyond_reach; all.add(at(c, k++))) {
        if (!all.equals(at(c, k), rounded_tolerance) ||
            (all.items == 2 && is_progression(at(c, k - 2), at(c, k - 1), at(c, k))))
          continue;
        surprises[k] += surprise_of(all, at(c, k), unit);
      }
    }
    for (const auto& [k, surprise] : surprises) {
      // Each row that could have matched is one more chance.
      if (surprise >= telling_surprise + (k + 1 < size_ ? 0.5 : 0)) found_.push_back(k);
    }
  }

  /// A few rows at the foot, or above the grand total, may add up to the same as all the rest.
  void find_gathered_subtotals() {
    std::size_t end = size_ - found_.size();
    while (end > 0 && survey_.wording(end - 1) == Wording::summary) --end;
    std::map<std::size_t, double> surprises;
    for (std::size_t c = 0; c < columns() && end >= 2; ++c) {
      const double unit = unit_of(survey_.figures[c].numbers, size_);
      Tally all;
      for (std::size_t k = 0; k < end; ++k) all.add(at(c, k));
      Tally foot;
      for (std::size_t k = end; k-- > end - std::min(2 * end / 5, most_groups_spanned);) {
        foot.add(at(c, k));
        const double surprise = foot.items >= 2 ? surprise_of(all - foot, foot.sum, unit) : 0;
        if (surprise > 0) surprises[k] += surprise - std::log10(static_cast<double>(2 * foot.items));
      }
    }
    const auto first =
        std::ranges::find_if(surprises, [](const auto& entry) { return entry.second >= telling_surprise; });
    for (std::size_t k = first != surprises.end() ? first->first : end; k < end; ++k) found_.push_back(k);
  }

  const Survey& survey_;
  std::size_t size_;
  bool upwards_;
  std::vector<std::size_t> found_;  ///< in the order of the search
};

}  // namespace

std::vector<std::size_t> rows_that_add_up(const Survey& survey) {
  if (survey.table.rows < 2) return {};
  const std::vector<std::size_t> below = SumFinder(survey, false).find();
  const std::vector<std::size_t> above = SumFinder(survey, true).find();
  return above.size() > below.size() ? above : below;
}

bool last_row_adds_up(const Survey& survey) {
  const std::size_t last = survey.table.rows - 1;
  return last >= 2 && std::ranges::any_of(survey.figures, [&](const Survey::Figures& column) {
           Tally all;
           for (std::size_t row = 0; row < last; ++row) all.sum += column.numbers[row];
           const bool counts_rows =
               column.column == 0 && column.numbers[0] == 1 && column.numbers[last] == static_cast<double>(last + 1);
           return !counts_rows && all.equals(column.numbers[last], worded_tolerance);
         });
}

}  // namespace sep::runtime
