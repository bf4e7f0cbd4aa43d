#include "search/priced/choices.hpp"

#include <numeric>

#include "check/activity.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

/// A row of no more entries ties its variables into one choice.
constexpr std::size_t short_row = 4;
/// The ways to settle one choice's decisions that are tried; and the options of all choices, beyond four a variable.
constexpr double most_settlings = 4096;
constexpr std::size_t most_extra_options = 2'000'000;

/// Whether the row says that at most one of some binary variables is 1.
bool picks_one(const Functions& functions, const Row& row) {
  const Instance& instance = functions.instance();
  for (std::size_t k = 0; k < row.variables.size(); ++k) {
    const Index j = row.variables[k];
    if (row.coefficients[k] != 1 || !functions.is_integer(j) || instance.lower[j] < 0) return false;
  }
  return !row.curved() && row.upper == 1;
}

/// The groups of variables that the rows tie together, each in rising order.
std::vector<std::vector<Index>> groups_under(const Instance& instance, const std::vector<bool>& is_shared) {
  std::vector<Index> leader(instance.size);
  std::iota(leader.begin(), leader.end(), 0);
  const auto find = [&](Index j) {
    while (leader[j] != j) j = leader[j] = leader[leader[j]];
    return j;
  };
  for (std::size_t i = 0; i < instance.rows.size(); ++i) {
    const Indices& variables = instance.rows[i].variables;
    for (std::size_t k = 1; !is_shared[i] && k < variables.size(); ++k) {
      const auto [low, high] = std::minmax({find(variables[0]), find(variables[k])});
      leader[high] = low;
    }
  }
  std::vector<std::vector<Index>> groups;
  std::vector<Index> number(instance.size);
  for (Index j = 0; j < instance.size; ++j) {
    if (find(j) == j) {
      number[j] = to_index(groups.size());
      groups.emplace_back();
    }
    groups[number[find(j)]].push_back(j);
  }
  return groups;
}

class ChoiceBuilder {
 public:
  ChoiceBuilder(const Functions& functions, const ImpliedBounds& bounds, const std::vector<Index>& shared)
      : functions_(functions),
        instance_(functions.instance()),
        bounds_(bounds),
        place_(instance_.rows.size(), no_index),
        x_(instance_.size, 0.0) {
    choices_.variables = instance_.size;
    choices_.rows = shared;
    choices_.first_option = choices_.first_setting = {0};
    for (Index r = 0; r < shared.size(); ++r) {
      const Row& row = instance_.rows[shared[r]];
      place_[shared[r]] = r;
      std::tie(choices_.lower.at(r), choices_.upper.at(r), choices_.sizes.at(r)) =
          std::tuple(row.lower, row.upper, constants_of(row));
    }
  }

  std::optional<Choices> run() && {
    std::vector<bool> is_shared(place_.size());
    for (const Index i : choices_.rows) is_shared[i] = true;
    for (const std::vector<Index>& group : groups_under(instance_, is_shared)) {
      largest_ = {};
      if (!add_choice(group) || choices_.options.size() == choices_.first_option.back() ||
          choices_.options.size() > most_extra_options + 4 * instance_.size)
        return std::nullopt;
      choices_.first_option.push_back(to_index(choices_.options.size()));
      for (std::size_t r = 0; r < choices_.rows.size(); ++r) choices_.sizes.at(r) += largest_.at(r);
    }
    choices_.constant = instance_.constant;
    return std::move(choices_);
  }

 private:
  /// What some variables add to the cost and the shared rows.
  struct Load {
    double cost = 0;
    PerRow usage{};
  };

  void add_load(Load& load, Index j, double x) const {
    for (const Index slot : functions_.slots_of(j)) {
      const double value = value_at(functions_.arcs(slot), x);
      (slot == j ? load.cost : load.usage.at(place_[functions_.row(slot)])) += value;
    }
    for (const RowEntry& entry : functions_.column(j)) {
      if (place_[entry.row] != no_index) load.usage.at(place_[entry.row]) += entry.coefficient * x;
    }
  }

  bool add_choice(const std::vector<Index>& group) {
    rows_.clear();
    for (const Index j : group) {
      for (const RowEntry& entry : functions_.column(j)) {
        if (place_[entry.row] == no_index) rows_.push_back(entry.row);
      }
    }
    std::ranges::sort(rows_);
    rows_.erase(std::ranges::unique(rows_).begin(), rows_.end());
    if (rows_.size() == 1 && group.size() > 1 && picks_one(functions_, instance_.rows[rows_[0]]) && add_picks(group))
      return true;
    return list_values(group) && settle(0);
  }

  /// One option for each variable that may be the 1, in order of their use of the first row. At 0 each must add
  /// nothing.
  bool add_picks(const std::vector<Index>& group) {
    std::vector<std::pair<Load, Index>> picks;
    for (const Index j : group) {
      if (bounds_.lower[j] > 0 || !functions_.breaks(j).empty()) return false;
      Load idle;
      add_load(idle, j, 0);
      if (idle.cost != 0 || idle.usage != PerRow{}) return false;
      if (bounds_.upper[j] < 1) continue;
      Load& change = picks.emplace_back(Load(), j).first;
      add_load(change, j, 1);
      if (!std::isfinite(std::accumulate(change.usage.begin(), change.usage.end(), change.cost))) return false;
    }

    if (instance_.rows[rows_[0]].lower <= 0) picks.emplace_back(Load(), no_index);
    std::ranges::stable_sort(picks, {}, [](const auto& pick) { return pick.first.usage[0]; });
    for (const auto& [load, j] : picks) {
      if (j != no_index) choices_.settings.push_back({j, 1, 1});
      add_option(load, {}, {}, {});
    }
    return true;
  }

  /// Sorts the group's variables into those with a short list of values, and the one that moves.
  bool list_values(const std::vector<Index>& group) {
    listed_.clear();
    mover_ = no_index;
    double settlings = 1;
    for (const Index j : group) {
      const bool is_integer = functions_.is_integer(j);
      const std::vector<Cell> cells = functions_.cells(j, is_integer ? bounds_.lower[j] : instance_.lower[j],
                                                       is_integer ? bounds_.upper[j] : instance_.upper[j]);
      if (!is_integer && !std::ranges::all_of(cells, &Cell::is_point)) {
        if (std::exchange(mover_, j) != no_index) return false;
        continue;
      }
      double count = 0;
      for (const Cell& cell : cells) count += cell.upper - cell.lower + 1;
      settlings *= count;
      if (!(settlings <= most_settlings)) return false;
      std::vector<double>& values = listed_.emplace_back(j, std::vector<double>()).second;
      for (const Cell& cell : cells) {
        if (!is_exactly_whole(cell.upper + 1) && is_integer) return false;
        for (int k = 0; k <= cell.upper - cell.lower; ++k) values.push_back(cell.lower + k);
      }
    }
    return true;
  }

  /// Tries every value of the listed variables from `depth` on.
  bool settle(std::size_t depth) {
    if (depth == listed_.size()) return add_settled();
    return std::ranges::all_of(listed_[depth].second, [&](double value) {
      x_[listed_[depth].first] = value;
      return settle(depth + 1);
    });
  }

  /// Narrows the mover's range by the choice's own rows. False if they cannot hold.
  bool confine(double& lower, double& upper) const {
    for (const Index i : rows_) {
      const Row& row = instance_.rows[i];
      double rest = 0;
      double a = 0;
      double size = constants_of(row);
      for (std::size_t k = 0; k < row.variables.size(); ++k) {
        const double term = row.variables[k] == mover_ ? 0 : row.coefficients[k] * x_[row.variables[k]];
        if (row.variables[k] == mover_) a = row.coefficients[k];
        rest += term;
        size += std::abs(term);
      }
      const double slack = is_exactly_whole(size) && a == 0 ? 0 : data_noise * size;
      if (a == 0 && std::abs(row.excess(rest, 0)) > slack) return false;
      if (a == 0) continue;
      const auto [least, most] = std::minmax({decimal_sum(row.lower, -rest) / a, decimal_sum(row.upper, -rest) / a});
      if (least > upper + slack / std::abs(a) || most < lower - slack / std::abs(a)) return false;
      std::tie(lower, upper) = std::pair(clip(least, lower, upper) + 0.0, clip(most, lower, upper) + 0.0);
    }
    return true;
  }

  bool add_settled() {
    const auto own_or_implied = [&](const Column& own, const Doubles& implied) {
      return mover_ == no_index ? 0 : finite_or(own[mover_], implied[mover_]);
    };
    double lower = own_or_implied(instance_.lower, bounds_.lower);
    double upper = own_or_implied(instance_.upper, bounds_.upper);
    if (!confine(lower, upper)) return true;
    Load load;
    for (const auto& [j, values] : listed_) add_load(load, j, x_[j]);
    if (mover_ == no_index) return add_point(load, no_index, 0);
    return std::isfinite(upper - lower) &&
           std::ranges::all_of(functions_.smooth_cells(mover_, lower, upper), [&](const Cell& cell) {
             return cell.is_point() ? add_point(load, mover_, cell.lower) : add_stretch(load, cell);
           });
  }

  void record_settings() {
    for (const auto& [j, values] : listed_) {
      if (x_[j] != 0) choices_.settings.push_back({j, x_[j], x_[j]});
    }
  }

  /// An infinite cost or usage rules the option out.
  bool add_point(Load load, Index j, double x) {
    if (j != no_index) add_load(load, j, x);
    const double total = std::accumulate(load.usage.begin(), load.usage.end(), load.cost);
    if (!std::isfinite(total)) return total == infinity;
    record_settings();
    if (j != no_index) choices_.settings.push_back({j, x, x});
    add_option(load, {}, {}, {});
    return true;
  }

  /// The mover must be straight in every shared row.
  bool add_stretch(Load load, const Cell& cell) {
    PerRow rates{};
    for (const Index slot : functions_.slots_of(mover_).subspan(1)) {
      const Arc& arc = functions_.arc_on(slot, cell);
      if (!is_straight(arc)) return false;
      rates.at(place_[functions_.row(slot)]) = arc.term->slope[arc.member];
      load.usage.at(place_[functions_.row(slot)]) += arc.term->offset[arc.member];
    }
    for (const RowEntry& entry : functions_.column(mover_)) {
      if (place_[entry.row] != no_index) rates.at(place_[entry.row]) = entry.coefficient;
    }
    const double total = std::accumulate(load.usage.begin(), load.usage.end(), load.cost);
    if (!std::isfinite(total)) return total == infinity;
    record_settings();
    choices_.settings.push_back({mover_, cell.lower, cell.upper});
    add_option(load, rates, functions_.arc_on(mover_, cell), cell);
    return true;
  }

  void add_option(const Load& load, const PerRow& rates, const Arc& arc, const Cell& cell) {
    const std::size_t m = choices_.rows.size();
    choices_.options.push_back(
        {to_index(choices_.count()), to_index(choices_.options.size()), load.cost, arc, cell.from, cell.to});
    choices_.first_setting.push_back(to_index(choices_.settings.size()));
    choices_.usages.insert(choices_.usages.end(), load.usage.data(), load.usage.data() + m);
    choices_.usages.insert(choices_.usages.end(), rates.data(), rates.data() + m);
    const double reach = std::max(std::abs(cell.from), std::abs(cell.to));
    for (std::size_t r = 0; r < m; ++r)
      largest_.at(r) = std::max(largest_.at(r), std::abs(load.usage.at(r)) + std::abs(rates.at(r)) * reach);
  }

  const Functions& functions_;
  const Instance& instance_;
  const ImpliedBounds& bounds_;
  Vec<Index> place_;  ///< of each row among the shared ones
  Choices choices_;
  // Of the choice at hand.
  std::vector<Index> rows_;
  std::vector<std::pair<Index, std::vector<double>>> listed_;
  Index mover_ = no_index;
  Doubles x_;
  PerRow largest_{};
};

std::vector<double> mark_of(const Arc& arc) {
  std::vector<double> mark{arc.term->slope[arc.member], arc.term->offset[arc.member]};
  arc.term->curves->describe(arc.member, mark);
  return mark;
}

}  // namespace

void Choices::apply(const Option& option, double moved, Doubles& x) const {
  for (Index s = first_setting[option.id]; s < first_setting[option.id + 1]; ++s)
    x[settings[s].variable] = clip(moved, settings[s].lower, settings[s].upper);
}

bool Choices::are_twins(Index first, Index second) const {
  const auto options_of = [&](Index c) {
    return std::span(options).subspan(first_option[c], first_option[c + 1] - first_option[c]);
  };
  return std::ranges::equal(options_of(first), options_of(second), [&](const Option& a, const Option& b) {
    return std::tie(a.cost, a.from, a.to, a.arc.term) == std::tie(b.cost, b.from, b.to, b.arc.term) &&
           std::equal(usage(a), usage(a) + 2 * rows.size(), usage(b)) &&
           (a.is_point() || mark_of(a.arc) == mark_of(b.arc));
  });
}

std::optional<Choices> choices_in(const Functions& functions, const ImpliedBounds& bounds) {
  const std::vector<Row>& rows = functions.instance().rows;
  std::vector<Index> shared;
  for (Index i = 0; i < rows.size() && shared.size() <= most_shared_rows; ++i) {
    const std::size_t entries = rows[i].variables.size();
    if (entries == 0 || (entries > short_row && !picks_one(functions, rows[i]))) shared.push_back(i);
  }
  if (shared.size() > most_shared_rows) return std::nullopt;
  std::optional<Choices> choices = ChoiceBuilder(functions, bounds, shared).run();
  if (choices || rows.size() > most_shared_rows || rows.size() == shared.size()) return choices;
  shared.resize(rows.size());
  std::iota(shared.begin(), shared.end(), 0);
  return ChoiceBuilder(functions, bounds, shared).run();
}

}  // namespace sep::solvers
