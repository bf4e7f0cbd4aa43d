#include "methods/blocks/costs.hpp"

#include "function/curves/quadratic.hpp"

namespace sep::solvers {
namespace {

double side_size(const Row& row) {
  return std::max(std::abs(finite_or(row.lower, 0)), std::abs(finite_or(row.upper, 0)));
}

/// A range of 0 says nothing, and NaN is no less than any.
void narrow(double& range, double limit) { range = limit > 0 && limit < range ? limit : range; }

void take_term(const Term& term, const BlockLayout& layout, BlockCosts& costs) {
  const Quadratic* parabolas = as_quadratic(term.curves);
  std::vector<std::pair<Index, Index>> curved;
  for (Index k = 0; k < term.size(); ++k) {
    const Index e = layout.entry[term.variables[k]];
    if (parabolas != nullptr) {
      costs.curvature[e] = 2 * parabolas->weight()[k];
      costs.slope[e] = term.slope[k] - costs.curvature[e] * parabolas->centre()[k];
    } else if (term.is_straight(k)) {
      std::tie(costs.slope[e], costs.curvature[e]) =
          std::pair(term.at(k, somewhere_inside(layout.lower[e], layout.upper[e])).slope, 0.0);
    } else {
      std::tie(costs.slope[e], costs.curvature[e]) = std::pair(0.0, -infinity);
      curved.emplace_back(e, k);
    }
  }
  if (curved.empty()) return;
  if (!std::ranges::is_sorted(curved)) std::ranges::sort(curved);
  Vec<Index> entries(curved.size());
  Vec<Index> members(curved.size());
  for (std::size_t k = 0; k < curved.size(); ++k) std::tie(entries[k], members[k]) = curved[k];
  costs.curved.push_back(term.gather(Indices(std::move(members))));
  costs.curved.back().variables = Indices(std::move(entries));
}

/// For entries that nothing of their own block confines: a few times an equal share of a shared row.
void narrow_by_shared_rows(const Instance& instance, const BlockRows& rows, const BlockLayout& layout, std::size_t e,
                           double& range) {
  constexpr double shares = 4;
  for (std::size_t k = layout.columns.start[e]; k < layout.columns.start[e + 1]; ++k) {
    const Row& row = instance.rows[rows.shared[layout.columns.index[k]]];
    narrow(range,
           shares * side_size(row) / std::abs(layout.columns.value[k]) / layout.lengths[layout.columns.index[k]]);
  }
}

void find_ranges(const Instance& instance, const BlockRows& rows, const BlockLayout& layout, std::size_t block,
                 Doubles& range) {
  const std::array own = block < rows.own_rows.size() ? rows.own_rows[block] : std::array{no_index, no_index};
  const std::size_t count = own[0] == no_index ? 0 : own[1] == no_index ? 1 : 2;
  std::array<double, 2> sides{};
  std::array<double, 2> reach{};
  for (std::size_t r = 0; r < count; ++r) sides[r] = side_size(instance.rows[own[r]]);
  for (std::size_t e = layout.start[block]; e < layout.start[block + 1]; ++e) {
    range[e] = infinity;
    narrow(range[e], layout.upper[e] - layout.lower[e]);
    for (std::size_t r = 0; r < count; ++r) narrow(range[e], sides[r] / std::abs(layout.weights[r][e]));
    if (std::isinf(range[e])) narrow_by_shared_rows(instance, rows, layout, e, range[e]);
    for (std::size_t r = 0; r < count; ++r)
      reach[r] = std::max(reach[r], finite_or(range[e] * std::abs(layout.weights[r][e]), 0));
  }
  // A total moves as far as its parts take it.
  for (std::size_t e = layout.start[block]; e < layout.start[block + 1]; ++e) {
    for (std::size_t r = 0; r < count && std::isinf(range[e]); ++r)
      narrow(range[e], reach[r] / std::abs(layout.weights[r][e]));
    range[e] = finite_or(range[e], 1);
  }
}

/// The variables outside the blocks, against how far the blocks can take each shared row.
class LooseVariables {
 public:
  LooseVariables(const Instance& instance, const BlockRows& rows, const BlockLayout& layout, const Doubles& range)
      : layout_(layout), first_(layout.start[rows.own_rows.size()]), reach_(rows.shared.size(), 0.0), sharers_(reach_) {
    if (instance.ranks().all(first_ == range.size())) return;
    const CsrMatrix& columns = layout.columns;
    for (std::size_t e = 0; e < range.size(); ++e) {
      for (std::size_t k = columns.start[e]; k < columns.start[e + 1]; ++k)
        e < first_ ? reach_[columns.index[k]] += std::abs(columns.value[k]) * range[e] : ++sharers_[columns.index[k]];
    }
    instance.ranks().sum(reach_);
    instance.ranks().sum(sharers_);
  }

  /// One that nothing confines is most often a row's total or its excess, and moves as far as that. A straight one
  /// stands for all the row's entries, and is given a range that makes the ridge as many times as stiff.
  void widen_ranges(BlockCosts& costs) const {
    constexpr double share_in_use = 0.1;
    const CsrMatrix& columns = layout_.columns;
    for (std::size_t e = first_; e < costs.range.size(); ++e) {
      for (std::size_t k = columns.start[e];
           k < columns.start[e + 1] && std::isinf(layout_.upper[e] - layout_.lower[e]); ++k) {
        const Index i = columns.index[k];
        const double wide = share_in_use * reach_[i] / sharers_[i] / std::abs(columns.value[k]);
        costs.range[e] = std::max(costs.range[e],
                                  finite_or(costs.curvature[e] == 0 ? wide / std::sqrt(layout_.lengths[i]) : wide, 0));
      }
    }
  }

  /// What each one's cost makes an entry of the blocks worth.
  [[nodiscard]] std::vector<double> worths(const BlockCosts& costs) const {
    const CsrMatrix& columns = layout_.columns;
    std::vector<double> found;
    for (std::size_t e = first_; e < costs.range.size(); ++e) {
      double entries = 0;
      for (std::size_t k = columns.start[e]; k < columns.start[e + 1]; ++k)
        entries += std::abs(columns.value[k]) * layout_.lengths[columns.index[k]] / reach_[columns.index[k]];
      const double slope = costs.slope[e] + std::max(costs.curvature[e], 0.0) * costs.middle[e];
      if (std::isnormal(slope / entries)) found.push_back(std::abs(slope) / entries);
    }
    return found;
  }

 private:
  const BlockLayout& layout_;
  std::size_t first_;
  Doubles reach_, sharers_;
};

/// One whose slope does not change there, or not finitely, is left to count as stiff.
void measure_curves(const BlockLayout& layout, BlockCosts& costs) {
  Doubles x(costs.curved.empty() ? 0 : costs.middle.size());
  for (const Term& term : costs.curved) {
    const auto visit_at = [&](double share, auto visit) {
      for (std::size_t k = 0; k < term.size(); ++k) {
        const Index e = term.variables[k];
        x[e] = clip(costs.middle[e] + share * costs.range[e], layout.lower[e], layout.upper[e]);
      }
      visit_members(term, x.data(), 0, term.size(), visit);
    };
    visit_at(-0.25, [&](std::size_t, Index e, const Derivatives& f) { costs.slope[e] = f.slope; });
    visit_at(0.25, [&](std::size_t, Index e, const Derivatives& f) {
      const double rise = f.slope - costs.slope[e];
      const bool is_known = std::isnormal(rise) && rise > 0;
      costs.slope[e] = is_known ? f.slope - rise / 2 : 0;
      if (is_known) costs.curvature[e] = -2 * rise / costs.range[e];
    });
  }
}

/// Over their ranges, for a sample of the costs that are not 0 among the first `count` entries.
std::vector<double> sampled_changes(const BlockCosts& costs, std::size_t count) {
  constexpr std::size_t samples = 997;
  std::vector<double> changes;
  const auto note = [&](std::size_t e, double slope, double curvature) {
    const double change = (std::abs(slope) + curvature * costs.range[e] / 4) * costs.range[e];
    if (e < count && std::isnormal(change)) changes.push_back(change);
  };
  const std::size_t stride = costs.range.size() / samples + 1;
  for (std::size_t k = 0, e = 0; e < costs.range.size(); ++k, e = k * stride + k % stride) {
    if (!costs.is_curved(e)) note(e, costs.slope[e] + costs.curvature[e] * costs.middle[e], costs.curvature[e]);
  }
  for (const Term& term : costs.curved) {
    for (std::size_t k = 0; k < term.size(); k += stride) {
      const Derivatives f = term.at(k, costs.middle[term.variables[k]]);
      note(term.variables[k], f.slope, f.curvature);
    }
  }
  return changes;
}

/// The median of the ranks' medians; NaN if none has any.
double median_of(std::vector<double> values, Ranks& ranks) {
  std::ranges::nth_element(values, values.begin() + std::ssize(values) / 2);
  return ranks.median(values.empty() ? not_a_number : values[values.size() / 2]);
}

}  // namespace

BlockCosts::BlockCosts(const Instance& instance, const BlockRows& rows, const BlockLayout& layout)
    : slope(instance.size), curvature(instance.size), range(instance.size), middle(instance.size) {
  for (const Term& term : instance.costs) take_term(term, layout, *this);
  for (std::size_t block = 0; block < layout.blocks(); ++block) find_ranges(instance, rows, layout, block, range);
  const LooseVariables loose(instance, rows, layout, range);
  loose.widen_ranges(*this);
  for (std::size_t e = 0; e < range.size(); ++e) {
    const auto [lower, upper] = std::pair(layout.lower[e], layout.upper[e]);
    middle[e] = lower == upper ? lower : clip(0, lower + range[e] / 2, upper - range[e] / 2);
  }
  measure_curves(layout, *this);
  Ranks& ranks = instance.ranks();
  scale = median_of(sampled_changes(*this, layout.start[rows.own_rows.size()]), ranks);
  if (std::isnan(scale)) scale = median_of(loose.worths(*this), ranks);
  if (std::isnan(scale)) scale = finite_or(median_of(sampled_changes(*this, range.size()), ranks), 1);
  for (std::size_t e = 0; e < range.size(); ++e) {
    if (layout.lower[e] != layout.upper[e]) softest = std::min(softest, std::abs(curvature[e]) / stiffness(e));
  }
  softest = ranks.min(softest);
}

}  // namespace sep::solvers
