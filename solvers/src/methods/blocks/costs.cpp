#include "methods/blocks/costs.hpp"

#include "function/curves/quadratic.hpp"

namespace sep::solvers {
namespace {

double side_size(const Row& row) {
  return std::max(std::abs(finite_or(row.lower, 0)), std::abs(finite_or(row.upper, 0)));
}

/// A range of 0 says nothing, and NaN is no less than any.
void narrow(double& range, double limit) { range = limit > 0 && limit < range ? limit : range; }

/// The slopes and curvatures of BlockCosts, while they are being found.
struct Slopes {
  Doubles slope, curvature;
  Terms curved;
};

void take_term(const Term& term, const BlockLayout& layout, Slopes& costs) {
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
  layout.columns.visit(e, [&](Index i, double a) {
    narrow(range, shares * side_size(instance.rows[rows.shared[i]]) / std::abs(a) / layout.lengths[i]);
  });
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
    for (std::size_t e = 0; e < range.size(); ++e)
      layout.columns.visit(
          e, [&](Index i, double a) { e < first_ ? reach_[i] += std::abs(a) * range[e] : ++sharers_[i]; });
    instance.ranks().sum(reach_);
    instance.ranks().sum(sharers_);
  }

  /// One that nothing confines is most often a row's total or its excess, and moves as far as that. A straight one
  /// stands for all the row's entries, and is given a range that makes the ridge as many times as stiff.
  void widen_ranges(const Doubles& curvature, Doubles& range) const {
    constexpr double share_in_use = 0.1;
    for (std::size_t e = first_; e < range.size(); ++e) {
      if (!std::isinf(layout_.upper[e] - layout_.lower[e])) continue;
      layout_.columns.visit(e, [&](Index i, double a) {
        const double wide = share_in_use * reach_[i] / sharers_[i] / std::abs(a);
        range[e] = std::max(range[e], finite_or(curvature[e] == 0 ? wide / std::sqrt(layout_.lengths[i]) : wide, 0));
      });
    }
  }

  /// What each one's cost makes an entry of the blocks worth.
  [[nodiscard]] std::vector<double> worths(const BlockCosts& costs) const {
    std::vector<double> found;
    for (std::size_t e = first_; e < layout_.entry.size(); ++e) {
      double entries = 0;
      layout_.columns.visit(e, [&](Index i, double a) { entries += std::abs(a) * layout_.lengths[i] / reach_[i]; });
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
void measure_curves(const BlockLayout& layout, const Column& middle, const Column& range, Slopes& costs) {
  Doubles x(costs.curved.empty() ? 0 : layout.entry.size());
  for (const Term& term : costs.curved) {
    const auto visit_at = [&](double share, auto visit) {
      for (std::size_t k = 0; k < term.size(); ++k) {
        const Index e = term.variables[k];
        x[e] = clip(middle[e] + share * range[e], layout.lower[e], layout.upper[e]);
      }
      visit_members(term, x.data(), 0, term.size(), visit);
    };
    visit_at(-0.25, [&](std::size_t, Index e, const Derivatives& f) { costs.slope[e] = f.slope; });
    visit_at(0.25, [&](std::size_t, Index e, const Derivatives& f) {
      const double rise = f.slope - costs.slope[e];
      const bool is_known = std::isnormal(rise) && rise > 0;
      costs.slope[e] = is_known ? f.slope - rise / 2 : 0;
      if (is_known) costs.curvature[e] = -2 * rise / range[e];
    });
  }
}

/// Over their ranges, for a sample of the costs that are not 0 among the first `count` of `size` entries.
std::vector<double> sampled_changes(const BlockCosts& costs, std::size_t count, std::size_t size) {
  constexpr std::size_t samples = 997;
  std::vector<double> changes;
  const auto note = [&](std::size_t e, double slope, double curvature) {
    const double change = (std::abs(slope) + curvature * costs.range[e] / 4) * costs.range[e];
    if (e < count && std::isnormal(change)) changes.push_back(change);
  };
  const std::size_t stride = size / samples + 1;
  for (std::size_t k = 0, e = 0; e < size; ++k, e = k * stride + k % stride) {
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

BlockCosts::BlockCosts(const Instance& instance, const BlockRows& rows, const BlockLayout& layout) {
  const std::size_t size = instance.size;
  Slopes slopes{Doubles(size), Doubles(size), {}};
  for (const Term& term : instance.costs) take_term(term, layout, slopes);
  Doubles ranges(size);
  for (std::size_t block = 0; block < layout.blocks(); ++block) find_ranges(instance, rows, layout, block, ranges);
  const LooseVariables loose(instance, rows, layout, ranges);
  loose.widen_ranges(slopes.curvature, ranges);
  range = Column(std::move(ranges));
  const auto middle_of = [](double lower, double upper, double width) {
    return lower == upper ? lower : clip(0, lower + width / 2, upper - width / 2);
  };
  middle = map(middle_of, layout.lower, layout.upper, range);
  measure_curves(layout, middle, range, slopes);
  slope = Column(std::move(slopes.slope));
  curvature = Column(std::move(slopes.curvature));
  curved = std::move(slopes.curved);
  Ranks& ranks = instance.ranks();
  scale = median_of(sampled_changes(*this, layout.start[rows.own_rows.size()], size), ranks);
  if (std::isnan(scale)) scale = median_of(loose.worths(*this), ranks);
  if (std::isnan(scale)) scale = finite_or(median_of(sampled_changes(*this, size, size), ranks), 1);
  const std::size_t differing =
      std::max({layout.lower.stored(), layout.upper.stored(), curvature.stored(), range.stored()});
  for (std::size_t e = 0; e < std::min(size, differing) && softest > 0; ++e) {
    if (layout.lower[e] != layout.upper[e]) softest = std::min(softest, std::abs(curvature[e]) / stiffness(e));
  }
  softest = ranks.min(softest);
}

}  // namespace sep::solvers
