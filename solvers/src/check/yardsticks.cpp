#include "check/yardsticks.hpp"

#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

/// A coefficient's size, with the sum that it stands in and the unknown that it multiplies.
struct Coefficient {
  Index sum, unknown;
  double size;
};

void note_coefficient(Vec<Coefficient>& list, std::size_t sum, std::size_t unknown, double value) {
  if (std::isnormal(value)) list.push_back({to_index(sum), to_index(unknown), std::abs(value)});
}

void fill_gaps(Doubles& sizes) {
  const double largest = sizes.empty() ? 0 : std::ranges::max(sizes);
  std::ranges::replace(sizes, 0, largest > 0 ? largest : infinity);
}

/// Hands sizes on from sums to their unknowns and back. A size of 0 is one that is not known yet.
void spread_sizes(Vec<Coefficient> open, Doubles& sums, Doubles& unknowns) {
  constexpr int most_rounds = 6;
  for (int round = 0, grew = 1; grew > 0 && round < most_rounds; ++round) {
    for (const auto [sum, unknown, size] : open) unknowns[unknown] = std::max(unknowns[unknown], sums[sum] / size);
    std::size_t kept = 0;
    for (const Coefficient coefficient : open) {
      sums[coefficient.sum] = std::max(sums[coefficient.sum], coefficient.size * unknowns[coefficient.unknown]);
      open[kept] = coefficient;
      kept += unknowns[coefficient.unknown] == 0 ? 1U : 0U;
    }
    grew = kept < open.size() ? 1 : 0;
    open.resize(kept);
  }
  fill_gaps(sums);
  fill_gaps(unknowns);
}

}  // namespace

NaturalSizes natural_sizes_at(const Instance& instance, std::span<const double> x, std::span<const Activity> rows,
                              bool count_bounds) {
  Doubles units(instance.size);
  for (std::size_t j = 0; j < units.size(); ++j) {
    const bool on_bound = x[j] == instance.lower[j] || x[j] == instance.upper[j];
    units[j] = std::abs(count_bounds && on_bound ? x[j] : clip(0, instance.lower[j], instance.upper[j]));
  }
  Doubles sizes(rows.size(), 0.0);
  Vec<Coefficient> coefficients;
  coefficients.reserve(instance.nonzeros());
  for (std::size_t i = 0; i < rows.size(); ++i) {
    const Row& row = instance.rows[i];
    const double slack = std::min(rows[i].above(row.lower), -rows[i].above(row.upper));
    if (slack > certified_within * rows[i].size) continue;
    sizes[i] = constants_of(row);
    for (std::size_t k = 0; k < row.variables.size(); ++k)
      note_coefficient(coefficients, i, row.variables[k], row.coefficients[k]);
    for (const Term& term : row.terms) {
      for (std::size_t k = 0; k < term.size(); ++k) {
        const Index j = term.variables[k];
        if (!term.covers(k, x[j])) continue;
        note_coefficient(coefficients, i, j, term.slope[k]);
        const Bend bend = term.curves->bend(k);
        const double home = clip(bend.origin, instance.lower[j], instance.upper[j]);
        sizes[i] += finite_or(credited_size(term.jet(k, home)), 0);
        units[j] = std::max(units[j], std::abs(home));
      }
    }
  }
  spread_sizes(std::move(coefficients), sizes, units);
  return {std::move(sizes), std::move(units)};
}

void PriceYardsticks::measure() const {
  const Aty aty = aty_of(instance_, x_, prices_);
  aty_.assign(instance_.size, 0.0);
  price_.assign(prices_.size(), 0.0);
  visit_variables(instance_.costs, x_.data(), [&](Index j, const Derivatives& f) {
    // A cost that keeps its variable on a bound, such as a penalty, sets no price.
    const bool sets_price = std::abs(f.slope - aty.value[j]) <= certified_within * aty.size[j];
    aty_[j] = finite_or(sets_price ? std::abs(f.slope) : std::min(std::abs(f.slope), aty.size[j]) / largest_credit, 0);
  });
  Vec<Coefficient> coefficients;
  coefficients.reserve(instance_.nonzeros());
  for (std::size_t i = 0; i < prices_.size(); ++i) {
    const Row& row = instance_.rows[i];
    if (prices_[i] == 0) continue;
    for (std::size_t k = 0; k < row.variables.size(); ++k)
      note_coefficient(coefficients, row.variables[k], i, row.coefficients[k]);
    visit_variables(row.terms, x_.data(),
                    [&](Index j, const Derivatives& g) { note_coefficient(coefficients, j, i, g.slope); });
  }
  spread_sizes(std::move(coefficients), aty_, price_);
}

double PriceYardsticks::credited_price(std::size_t i) const {
  std::call_once(measured_, [&] { measure(); });
  return std::min(std::abs(prices_[i]), largest_credit * price_[i]);
}

double PriceYardsticks::credited_aty(std::size_t j, double gross) const {
  std::call_once(measured_, [&] { measure(); });
  return std::min(gross, largest_credit * aty_[j]);
}

}  // namespace sep::solvers
