#include "result/comparison.hpp"

#include "audit/written_point.hpp"
#include "solvers/tolerances.hpp"

namespace sep::runtime {
namespace {

constexpr std::size_t most_kept_breaches = 20;

bool has_marked(const Indices& variables, const std::vector<bool>& marked) {
  for (std::size_t k = 0; k < variables.size(); ++k) {
    if (marked[variables[k]]) return true;
  }
  return false;
}

/// Whether each row depends on a variable that the plan has no value for.
std::vector<bool> open_rows(const Model& model, std::span<const double> plan) {
  const Variables& variables = *model.variables;
  std::vector<bool> is_open(variables.size());
  for (std::size_t j = 0; j < variables.size(); ++j) {
    const auto holds_open = [&](const Part& part) { return has_marked(part.variable, is_open); };
    const Composite* composite = variables.composite_of(j);
    is_open[j] = j < plan.size()        ? std::isnan(plan[j])
                 : composite == nullptr ? has_marked(variables.definition_of(j)->variables, is_open)
                 : j > composite->first ? is_open[composite->first]
                                        : std::ranges::any_of(composite->operands.parts, holds_open);
  }
  std::vector<bool> rows(model.rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = has_marked(model.rows[i].variables, is_open);
  for (const Part& part : model.row_parts) {
    for (std::size_t k = 0; k < part.size(); ++k) rows[part.cell[k]] = rows[part.cell[k]] || is_open[part.variable[k]];
  }
  return rows;
}

/// By what share of `size` and the limit a value misses its limits; 0 if that is only rounding.
double missed_share(double value, double size, double lower, double upper) {
  const double limit = value < lower ? lower : upper;
  const double share = std::max(lower - value, value - upper) / std::max(size, std::abs(finite_or(limit, 0)));
  return value >= lower && value <= upper ? 0 : share <= solvers::certified_within ? 0 : finite_or(share, 1);
}

class Assessor {
 public:
  Assessor(const Model& model, Comparison& comparison)
      : model_(model), plan_(comparison.x), found_(comparison), is_told_(plan_.size()) {}

  void run() {
    Doubles x = plan_;
    std::ranges::replace_if(x, is_nan, 0);
    const WrittenPoint point(*model_.variables, x);
    check_relations(point);
    check_bounds();
    check_decisions();
    keep_worst();
    const Written cost = point.of(model_.cost);
    if (found_.is_complete && !cost.outside) found_.objective = model_.sense() * static_cast<double>(cost.value) + 0.0;
    if (found_.is_complete && cost.outside) add({Breach::Kind::no_value, {"the objective"}, 1});
    if (found_.is_complete || found_.breach_count > 0) found_.feasible = found_.breach_count == 0;
  }

 private:
  void add(Breach breach) {
    ++found_.breach_count;
    found_.breaches.push_back(std::move(breach));
    if (found_.breaches.size() > 4 * most_kept_breaches) keep_worst();
  }
  void keep_worst() {
    std::ranges::stable_sort(found_.breaches, std::greater{}, &Breach::share);
    found_.breaches.resize(std::min(found_.breaches.size(), most_kept_breaches));
  }
  void add_for_variable(std::size_t j, Breach::Kind kind, double lower, double upper, double share) {
    if (share == 0 || is_told_[j]) return;
    is_told_[j] = true;
    add({kind, {model_.variables->name(j), plan_[j], lower, upper}, share});
  }

  /// Returns whether the member is broken. A bound without a name is left to go by its variable's.
  bool check_member(const Relation& relation, const Link& link, std::size_t member) {
    const Index row = link.row[member];
    if (row != no_index ? is_open_[row] : !relation.named || std::isnan(plan_[link.variable[member]])) return false;
    const double term = row != no_index ? link.sign * static_cast<double>(rows_[row].value)
                                        : link.coefficient[member] * plan_[link.variable[member]];
    const double size = row != no_index ? static_cast<double>(rows_[row].value_size) : std::abs(term);
    const double value = term + link.offset[member];
    const bool has_value = !std::isnan(value) && (row == no_index || !rows_[row].outside);
    const double share =
        has_value ? missed_share(value, size + std::abs(link.offset[member]), link.lower[member], link.upper[member])
                  : 1;
    if (share == 0) return false;
    if (row == no_index) is_told_[link.variable[member]] = true;
    add({has_value ? Breach::Kind::limit : Breach::Kind::no_value,
         {relation.member_name(member), value, link.lower[member], link.upper[member]},
         share});
    return true;
  }

  void check_relations(const WrittenPoint& point) {
    is_open_ = open_rows(model_, plan_);
    for (const solvers::Row& row : model_.rows) rows_.push_back(point.of(row));
    point.add_terms(model_.row_parts, rows_);
    for (const auto& relation : model_.relations) {
      for (std::size_t member = 0; member < relation->size(); ++member) {
        for (const Link& link : relation->links) {
          if (check_member(*relation, link, member)) break;
        }
      }
    }
  }

  void check_bounds() {
    for (const Bounds& bounds : model_.bounds) {
      for (std::size_t k = 0; k < bounds.variables.size(); ++k) {
        const Index j = bounds.variables[k];
        if (j >= plan_.size() || std::isnan(plan_[j])) continue;
        add_for_variable(j, Breach::Kind::limit, bounds.lower[k], bounds.upper[k],
                         missed_share(plan_[j], std::abs(plan_[j]), bounds.lower[k] - bounds.slack[k],
                                      bounds.upper[k] + bounds.slack[k]));
      }
    }
  }

  void check_decisions() {
    for (const Family& family : model_.variables->families()) {
      for (std::size_t j = family.first; family.has_decisions() && j < family.first + family.size(); ++j) {
        const double x = plan_[j];
        if (family.integer && std::abs(x - std::round(x)) > solvers::whole_within)
          add_for_variable(j, Breach::Kind::not_whole, 0, 0, std::abs(x - std::round(x)) / std::max(std::abs(x), 1.0));
        for (const solvers::Break& gap : model_.variables->gaps_of(j)) {
          const double depth = std::min(x - gap.below, gap.above - x) / std::max(-gap.below, gap.above);
          if (depth > solvers::certified_within) add_for_variable(j, Breach::Kind::in_gap, gap.below, gap.above, depth);
        }
      }
    }
  }

  const Model& model_;
  const Doubles& plan_;
  Comparison& found_;
  std::vector<bool> is_told_, is_open_;
  std::vector<Written> rows_;
};

}  // namespace

void assess(const Model& model, Comparison& comparison) { Assessor(model, comparison).run(); }

Model completion_of(const Model& model, std::span<const double> plan) {
  const auto is_given = [&](std::size_t j) { return j < plan.size() && !std::isnan(plan[j]); };
  Model rest = model;
  for (Bounds& side : rest.bounds) {
    const Indices kept = where(side.variables.size(), [&](std::size_t k) { return !is_given(side.variables[k]); });
    side = {side.variables.gather(kept), side.lower.gather(kept), side.upper.gather(kept), side.place,
            side.slack.gather(kept)};
  }
  const Indices given = where(plan.size(), is_given);
  const Column values = Column::copy_of(plan).gather(given);
  rest.bounds.push_back({given, values, values, model.objective->place});
  const std::vector<bool> is_open = open_rows(model, plan);
  for (std::size_t i = 0; i < model.stated_rows(); ++i) {
    if (!is_open[i]) std::tie(rest.rows[i].lower, rest.rows[i].upper) = std::pair(-infinity, infinity);
  }
  return rest;
}

}  // namespace sep::runtime
