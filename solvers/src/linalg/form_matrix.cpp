#include "solvers/squares.hpp"

#include <numeric>

#include "linalg/jacobian.hpp"

namespace sep::solvers {
namespace {

/// Numbers the variables of a form 0, 1, ..., in time that does not grow with the model around it.
class Numbering {
 public:
  explicit Numbering(const QuadraticForm& form) {
    const std::size_t end =
        form.value.empty() ? 0 : 1 + std::size_t{std::max(std::ranges::max(form.first), std::ranges::max(form.second))};
    if (end > 8 * form.value.size()) {
      variables_ = form.first;
      variables_.insert(variables_.end(), form.second.begin(), form.second.end());
      std::ranges::sort(variables_);
      variables_.erase(std::unique(variables_.begin(), variables_.end()), variables_.end());
      return;
    }
    table_.assign(end, 0);
    for (std::size_t e = 0; e < form.value.size(); ++e) table_[form.first[e]] = table_[form.second[e]] = 1;
    for (Index j = 0; j < end; ++j) {
      if (std::exchange(table_[j], to_index(variables_.size())) != 0) variables_.push_back(j);
    }
  }

  [[nodiscard]] const Vec<Index>& variables() const { return variables_; }
  Index operator()(Index j) const {
    return table_.empty() ? static_cast<Index>(std::ranges::lower_bound(variables_, j) - variables_.begin())
                          : table_[j];
  }

 private:
  Vec<Index> variables_, table_;
};

/// Every entry in the line of the later of its two variables.
CsrMatrix entries_by_line(const QuadraticForm& form, const Numbering& number) {
  const std::size_t count = form.value.size();
  CsrMatrix lines{Vec<std::size_t>(number.variables().size() + 1, 0), Vec<Index>(count), Doubles(count)};
  for (std::size_t e = 0; e < count; ++e) ++lines.start[number(std::max(form.first[e], form.second[e])) + 1];
  std::partial_sum(lines.start.begin(), lines.start.end(), lines.start.begin());
  Vec<std::size_t> next = lines.start;
  for (std::size_t e = 0; e < count; ++e) {
    const std::size_t place = next[number(std::max(form.first[e], form.second[e]))]++;
    lines.index[place] = number(std::min(form.first[e], form.second[e]));
    lines.value[place] = form.value[e];
  }
  return lines;
}

}  // namespace

FormMatrix::FormMatrix(const QuadraticForm& form) {
  const Numbering number(form);
  const CsrMatrix entries = entries_by_line(form, number);
  variables = Indices(number.variables());
  diagonal.assign(variables.size(), 0.0);
  auto merged = std::make_shared<CsrMatrix>();
  Doubles sums(variables.size(), 0.0);
  Doubles sizes(variables.size(), 0.0);
  for (Index i = 0; i < variables.size(); ++i) {
    for (std::size_t e = entries.start[i]; e < entries.start[i + 1]; ++e) {
      sums[entries.index[e]] += entries.value[e];
      sizes[entries.index[e]] += std::abs(entries.value[e]);
    }
    for (std::size_t e = entries.start[i]; e < entries.start[i + 1]; ++e) {
      const Index j = entries.index[e];
      const double sum = std::exchange(sums[j], 0);
      if (std::abs(sum) <= rounding * std::exchange(sizes[j], 0)) continue;
      if (j == i) {
        diagonal[i] = sum;
      } else {
        merged->index.push_back(j);
        merged->value.push_back(sum / 2);
      }
    }
    merged->start.push_back(merged->index.size());
  }
  below = std::move(merged);
}

}  // namespace sep::solvers
