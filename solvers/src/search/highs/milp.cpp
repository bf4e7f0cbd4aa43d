#include "search/highs/milp.hpp"

#include <exception>
#include <memory>

#include "base/highs.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

using HighsInt = HighsLibrary::Int;

// The numbers of HiGHS's C interface.
constexpr HighsInt highs_infeasible = 8;
constexpr HighsInt highs_out_of_time = 13;
constexpr HighsInt highs_interrupted = 17;
constexpr HighsInt has_feasible_point = 2;
constexpr int on_better_point = 4;
constexpr int on_search_step = 6;

/// HiGHS takes smaller coefficients for 0.
constexpr double least_coefficient = 2e-9;
constexpr double largest_plain_coefficient = 1e6;

void merge_entries(Milp::Constraint& row) {
  std::ranges::stable_sort(row.entries, {}, &std::pair<Index, double>::first);
  std::size_t kept = 0;
  for (const auto& entry : row.entries) {
    if (kept > 0 && row.entries[kept - 1].first == entry.first) {
      row.entries[kept - 1].second += entry.second;
    } else {
      row.entries[kept++] = entry;
    }
  }
  row.entries.resize(kept);
  std::erase_if(row.entries, [](const auto& entry) { return entry.second == 0; });
}

/// In a row with one side, a binary's coefficient need be no larger than what makes the row idle.
void tighten_big_m(Milp::Constraint& row, const std::vector<Milp::Variable>& variables) {
  if (std::isinf(row.lower) == std::isinf(row.upper)) return;
  const double sign = std::isinf(row.lower) ? 1 : -1;
  double& side = sign > 0 ? row.upper : row.lower;
  PreciseSum most;
  most += -sign * side;
  for (const auto& [j, a] : row.entries)
    most += sign * a * static_cast<long double>(sign * a > 0 ? variables[j].upper : variables[j].lower);
  const auto excess = static_cast<double>(most.value());
  for (auto& [j, a] : row.entries) {
    const bool is_binary = variables[j].is_integer && variables[j].lower == 0 && variables[j].upper == 1;
    if (!is_binary || !(excess > 0 && std::abs(a) > 2 * excess)) continue;
    const double tight = std::copysign(excess + rounding * (is_exactly_whole(excess) ? 0 : std::abs(side) + excess), a);
    if (sign * a > 0) side = side - a + tight;
    a = tight;
  }
}

/// The arrays that HiGHS takes, in its units.
struct ScaledMilp {
  explicit ScaledMilp(Milp& milp) {
    for (const Milp::Variable& variable : milp.variables) {
      costs.push_back(variable.cost * variable.unit / milp.cost_unit);
      lower.push_back(variable.lower / variable.unit);
      upper.push_back(variable.upper / variable.unit);
      start.push_back(variable.start / variable.unit);
      integrality.push_back(variable.is_integer ? 1 : 0);
    }
    for (Milp::Constraint& row : milp.constraints) add(row, milp.variables);
    row_start.push_back(static_cast<HighsInt>(index.size()));
  }

  void add(Milp::Constraint& row, const std::vector<Milp::Variable>& variables) {
    merge_entries(row);
    tighten_big_m(row, variables);
    double largest = 0;
    for (const auto& [j, a] : row.entries) largest = std::max(largest, std::abs(a) * variables[j].unit);
    const double wanted = row.unit > 0 ? row.unit : std::min(unit_near(largest), 1.0);
    const double unit =
        largest > largest_plain_coefficient * wanted ? unit_near(largest / largest_plain_coefficient) : wanted;
    row_start.push_back(static_cast<HighsInt>(index.size()));
    for (const auto& [j, a] : row.entries) {
      const double scaled = a * variables[j].unit / unit;
      if (std::abs(scaled) >= least_coefficient) {
        index.push_back(static_cast<HighsInt>(j));
        value.push_back(scaled);
        continue;
      }
      // Leaving it out must not cut anything off.
      row.lower -= std::max(a * variables[j].lower, a * variables[j].upper);
      row.upper -= std::min(a * variables[j].lower, a * variables[j].upper);
    }
    row_lower.push_back(row.lower / unit);
    row_upper.push_back(row.upper / unit);
  }

  std::vector<double> costs, lower, upper, start, row_lower, row_upper, value;
  std::vector<HighsInt> integrality, row_start, index;
};

class HighsRun {
 public:
  HighsRun(const Milp& milp, const MilpListener& listener, const Control& control)
      : milp_(milp), listener_(listener), control_(control) {}

  MilpResult run(const ScaledMilp& scaled, double gap) {
    void* highs = highs_.get();
    api_.set_bool(highs, "output_flag", 0);
    api_.set_int(highs, "threads", 1);
    api_.set_double(highs, "mip_rel_gap", gap);
    api_.set_double(highs, "mip_abs_gap", 0);
    api_.set_double(highs, "time_limit", control_.seconds_left());
    const auto count = [](const auto& list) { return static_cast<HighsInt>(list.size()); };
    const HighsInt passed =
        api_.pass_mip(highs, count(scaled.costs), count(scaled.row_lower), count(scaled.index), HighsLibrary::by_rows,
                      1, milp_.offset / milp_.cost_unit, scaled.costs.data(), scaled.lower.data(), scaled.upper.data(),
                      scaled.row_lower.data(), scaled.row_upper.data(), scaled.row_start.data(), scaled.index.data(),
                      scaled.value.data(), scaled.integrality.data());
    if (passed < 0) return {};
    const bool has_integers = std::ranges::count(scaled.integrality, 1) > 0;
    if (milp_.has_start && has_integers) api_.set_solution(highs, scaled.start.data(), nullptr, nullptr, nullptr);
    api_.set_callback(highs, &HighsRun::listen, this);
    for (const int event : {HighsLibrary::on_simplex_step, on_better_point, on_search_step})
      api_.start_callback(highs, event);
    api_.run(highs);
    if (failure_) std::rethrow_exception(failure_);
    return result(has_integers);
  }

 private:
  [[nodiscard]] Doubles unscaled(const double* x) const {
    Doubles point(milp_.variables.size());
    for (std::size_t j = 0; j < point.size(); ++j) point[j] = x[j] * milp_.variables[j].unit;
    return point;
  }

  void tell_progress(double bound, std::int64_t nodes) {
    listener_.on_progress(bound, static_cast<std::size_t>(std::max<std::int64_t>(nodes - nodes_, 0)));
    nodes_ = std::max(nodes, nodes_);
  }

  /// No exception may pass through HiGHS.
  static void listen(int event, const char* /*message*/, const void* out, void* in, void* data) {
    auto& self = *static_cast<HighsRun*>(data);
    try {
      const auto item = [&](const char* name) { return self.api_.callback_item(out, name); };
      if (event == on_better_point)
        self.listener_.on_point(self.unscaled(static_cast<const double*>(item("mip_solution"))));
      if (event != HighsLibrary::on_simplex_step) {
        self.tell_progress(*static_cast<const double*>(item("mip_dual_bound")) * self.milp_.cost_unit,
                           *static_cast<const std::int64_t*>(item("mip_node_count")));
      }
    } catch (...) {
      self.failure_ = std::current_exception();
    }
    // The first member of what it passes in asks it to stop.
    if (event != on_better_point) *static_cast<int*>(in) = self.failure_ || self.control_.should_stop() ? 1 : 0;
  }

  MilpResult result(bool has_integers) {
    using Ending = MilpResult::Ending;
    const void* highs = highs_.get();
    const HighsInt status = api_.model_status(highs);
    MilpResult result{status == HighsLibrary::optimal                              ? Ending::solved
                      : status == highs_infeasible                                 ? Ending::infeasible
                      : status == highs_out_of_time || status == highs_interrupted ? Ending::stopped
                                                                                   : Ending::failed};
    if (result.ending == Ending::failed || result.ending == Ending::infeasible) return result;
    HighsInt point_status = 0;
    api_.get_int(highs, "primal_solution_status", &point_status);
    if (point_status == has_feasible_point || result.ending == Ending::solved) {
      Doubles x(milp_.variables.size());
      api_.get_solution(highs, x.data(), nullptr, nullptr, nullptr);
      result.x = unscaled(x.data());
    }
    if (has_integers || result.ending == Ending::solved)
      api_.get_double(highs, has_integers ? "mip_dual_bound" : "objective_function_value", &result.bound);
    result.bound = finite_or(result.bound * milp_.cost_unit, -infinity);
    std::int64_t nodes = 0;
    api_.get_int64(highs, "mip_node_count", &nodes);
    tell_progress(result.bound, nodes);
    return result;
  }

  const HighsLibrary& api_ = *highs_library();
  std::unique_ptr<void, void (*)(void*)> highs_{api_.create(), api_.destroy};
  const Milp& milp_;
  const MilpListener& listener_;
  const Control& control_;
  std::int64_t nodes_ = 0;
  std::exception_ptr failure_;
};

}  // namespace

double unit_near(double size) { return size > 0 && std::isfinite(size) ? std::ldexp(1.0, std::ilogb(size)) : 1; }

MilpResult solve_milp(Milp milp, double gap, const MilpListener& listener, const Control& control) {
  const ScaledMilp scaled(milp);
  return HighsRun(milp, listener, control).run(scaled, gap);
}

}  // namespace sep::solvers
