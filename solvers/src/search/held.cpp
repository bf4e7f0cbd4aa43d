#include "search/held.hpp"

#include "check/certificate.hpp"

namespace sep::solvers {
namespace {

/// Local prices are shown if their dual error is within this.
constexpr double balanced_within = 1e-7;

}  // namespace

Held::Held(const Functions& functions, Doubles& x)
    : functions_(functions),
      lower_(functions.instance().lower.expand(x.size())),
      upper_(functions.instance().upper.expand(x.size())),
      bounding_rows_(x.size(), {no_index, no_index}) {
  const Instance& whole = functions.instance();
  for (std::size_t j = 0; j < x.size(); ++j) {
    if (!functions.breaks(j).empty()) {
      const Cell cell = std::ranges::min(functions.cells(j, lower_[j], upper_[j]), {},
                                         [&](const Cell& each) { return each.distance_to(x[j]); });
      std::tie(lower_[j], upper_[j]) = std::pair(cell.lower, cell.upper);
    }
    x[j] = clip(x[j], lower_[j], upper_[j]);
    if (functions.is_integer(j)) lower_[j] = upper_[j] = x[j] = std::round(x[j]) + 0.0;
  }
  std::tie(unfolded_lower_, unfolded_upper_) = std::pair(lower_, upper_);
  instance_ = {whole.size, {}, {}, whole.costs, whole.constant, {}, {}, whole.convex, {}, {}, {}};
  Vec<Index> number(whole.rows.size(), no_index);
  for (Index i = 0; i < whole.rows.size(); ++i) {
    if (absorb(i)) continue;
    number[i] = to_index(kept_.size());
    kept_.push_back(i);
    instance_.rows.push_back(whole.rows[i]);
  }
  for (const auto& [first, second] : whole.halves) {
    if (number[first] != no_index && number[second] != no_index)
      instance_.halves.push_back({number[first], number[second]});
  }
  for (std::size_t j = 0; j < x.size(); ++j) x[j] = clip(x[j], lower_[j], upper_[j]);
  instance_.lower = Column(lower_);
  instance_.upper = Column(upper_);
}

bool Held::absorb(Index i) {
  const Row& row = functions_.instance().rows[i];
  if (row.curved()) return false;
  Sum rest;
  double size = constants_of(row);
  std::size_t open = row.variables.size();
  for (std::size_t k = 0; k < row.variables.size(); ++k) {
    const Index j = row.variables[k];
    if (unfolded_lower_[j] < unfolded_upper_[j] && row.coefficients[k] != 0) {
      if (std::exchange(open, k) < k) return false;
      continue;
    }
    rest += times(row.coefficients[k], unfolded_lower_[j]);
    size += std::abs(times(row.coefficients[k], unfolded_lower_[j]));
  }
  if (open == row.variables.size()) {
    is_possible_ = is_possible_ && std::abs(row.excess(rest.value(), 0)) <= feasible_within * size;
    return true;
  }
  const Index j = row.variables[open];
  const double a = row.coefficients[open];
  const auto [least, most] =
      std::minmax({decimal_sum(row.lower, -rest.value()) / a + 0.0, decimal_sum(row.upper, -rest.value()) / a + 0.0});
  const double slack = data_noise * size / std::abs(a);
  is_possible_ = is_possible_ && least <= upper_[j] + slack && most >= lower_[j] - slack;
  if (least > lower_[j]) std::tie(lower_[j], bounding_rows_[j][0]) = std::pair(std::min(least, upper_[j]), i);
  if (most < upper_[j]) std::tie(upper_[j], bounding_rows_[j][1]) = std::pair(std::max(most, lower_[j]), i);
  return true;
}

bool Held::has_open_variables() const { return unfolded_lower_ != unfolded_upper_; }

/// A row that became a bound takes the part of its variable's slope that the other rows do not pay for.
double Held::price_of_bound(Index i, const Doubles& x, const Doubles& aty) const {
  const Row& row = functions_.instance().rows[i];
  for (std::size_t k = 0; k < row.variables.size(); ++k) {
    const Index j = row.variables[k];
    if (unfolded_lower_[j] == unfolded_upper_[j] || row.coefficients[k] == 0) continue;
    const Arcs arcs = functions_.arcs(j);
    const double rising = arc_at(arcs, x[j]).at(x[j]).slope - aty[j];
    const double below = std::max(std::nextafter(x[j], -infinity), unfolded_lower_[j]);
    const double falling = arc_at(arcs, below).at(x[j]).slope - aty[j];
    const bool is_held_up = bounding_rows_[j][0] == i && x[j] == lower_[j] && falling > 0;
    const bool is_held_down = bounding_rows_[j][1] == i && x[j] == upper_[j] && rising < 0;
    return (is_held_up ? falling : is_held_down ? rising : 0) / row.coefficients[k] + 0.0;
  }
  return not_a_number;
}

Doubles Held::prices_at(const Doubles& x, const Doubles& own_prices) const {
  Doubles prices(functions_.instance().rows.size(), not_a_number);
  if (own_prices.size() != kept_.size() || !(assess(instance_, x, own_prices).certificate.dual <= balanced_within))
    return prices;
  const Doubles aty = aty_of(instance_, x, own_prices).value;
  for (Index i = 0, k = 0; i < prices.size(); ++i) {
    if (k == kept_.size() || kept_[k] != i) {
      prices[i] = finite_or(price_of_bound(i, x, aty), not_a_number);
      continue;
    }
    const auto moves = [&](const Term& term) {
      for (std::size_t m = 0; m < term.size(); ++m) {
        const double slope = term.slope[m];
        if (!instance_.fixed(term.variables[m]) && (slope != 0 || !term.is_straight(m))) return true;
      }
      return false;
    };
    if (!instance_.rows[k].curved() || std::ranges::any_of(instance_.rows[k].terms, moves)) prices[i] = own_prices[k];
    ++k;
  }
  return prices;
}

}  // namespace sep::solvers
