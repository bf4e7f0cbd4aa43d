#include "audit/audit.hpp"

#include "audit/written.hpp"
#include "solvers/tolerances.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

constexpr std::size_t most_audited_in_full = 2'000;
constexpr std::size_t sample_of_a_group = 64;
/// How far past a bound of 0 the model is asked whether it has a value.
constexpr double step_beyond_zero = 1e-100;

/// The variables to compare, in rising order.
Vec<Index> audited_variables(const Model& model) {
  const std::size_t size = model.variables->size();
  Vec<Index> chosen;
  chosen.reserve(std::min(size, most_audited_in_full));
  const auto take = [&](const Indices& variables, std::size_t count) {
    for (std::size_t k = 0; k < variables.size(); k += 1 + (variables.size() - 1) / count)
      chosen.push_back(variables[k]);
  };
  take(Indices::run(0, size), size <= most_audited_in_full ? size : sample_of_a_group);
  if (size <= most_audited_in_full) return chosen;
  for (const std::vector<Part>* parts : {&model.cost.parts, &model.row_parts}) {
    for (const Part& part : *parts) take(part.variable, sample_of_a_group);
  }
  std::ranges::sort(chosen);
  chosen.erase(std::unique(chosen.begin(), chosen.end()), chosen.end());
  return chosen;
}

/// One variable's term in one function, on either side of the comparison.
struct Occurrence {
  Index variable = 0;
  Index row = no_index;  ///< `no_index` for the objective
  Index member = 0;
  const Part* written = nullptr;
  const solvers::Term* recognised = nullptr;
};

struct StatedBounds {
  double lower = -infinity;
  double upper = infinity;
  double slack = 0;
};

class Auditor {
 public:
  Auditor(const Model& model, const Recognized& recognized, std::span<const double> x)
      : model_(model), recognized_(recognized), x_(x), chosen_(audited_variables(model)), stated_(chosen_.size()) {
    for (const Bounds& bounds : model.bounds) {
      visit_chosen(bounds.variables, [&](std::size_t slot, Index k) {
        StatedBounds& own = stated_[slot];
        own = {std::max(own.lower, bounds.lower[k]), std::min(own.upper, bounds.upper[k]),
               std::max(own.slack, bounds.slack[k])};
      });
    }
    collect_occurrences();
  }

  std::optional<std::string> run(Audit extent) {
    auto next = occurrences_.begin();
    for (std::size_t slot = 0; slot < chosen_.size(); ++slot) {
      const Index j = chosen_[slot];
      const auto first = std::exchange(
          next, std::find_if(next, occurrences_.end(), [&](const Occurrence& other) { return other.variable != j; }));
      if (const std::string_view what = fault_of(j, stated_[slot], {first, next}, extent); !what.empty())
        return format("{} {}", what, model_.variables->name(j));
    }
    return std::nullopt;
  }

 private:
  /// Calls `visit(slot, position)` for each of `variables` that is chosen.
  template <class Visit>
  void visit_chosen(const Indices& variables, Visit visit) {
    const auto slot_of = [&](Index j) {
      return static_cast<std::size_t>(std::ranges::lower_bound(chosen_, j) - chosen_.begin());
    };
    if (variables.is_run() && !variables.empty()) {
      for (std::size_t slot = slot_of(variables[0]); slot < chosen_.size(); ++slot) {
        if (chosen_[slot] - variables[0] >= variables.size()) break;
        visit(slot, chosen_[slot] - variables[0]);
      }
      return;
    }
    if (is_chosen_.empty()) {
      is_chosen_.resize(model_.variables->size());
      for (const Index j : chosen_) is_chosen_[j] = true;
    }
    for (Index k = 0; k < variables.size(); ++k) {
      if (is_chosen_[variables[k]]) visit(slot_of(variables[k]), k);
    }
  }

  void collect_occurrences() {
    const auto add_written = [&](std::span<const Part> parts, bool in_rows) {
      for (const Part& part : parts) {
        visit_chosen(part.variable, [&](std::size_t slot, Index k) {
          occurrences_.push_back({chosen_[slot], in_rows ? part.cell[k] : no_index, k, &part});
        });
      }
    };
    const auto add_recognised = [&](const solvers::Terms& terms, Index row) {
      for (const solvers::Term& term : terms) {
        visit_chosen(term.variables, [&](std::size_t slot, Index k) {
          occurrences_.push_back({chosen_[slot], row, k, nullptr, &term});
        });
      }
    };
    occurrences_.reserve(2 * chosen_.size());
    add_written(model_.cost.parts, false);
    add_written(model_.variables->idle_terms(), false);
    add_written(model_.row_parts, true);
    const solvers::Instance& instance = recognized_.instance;
    add_recognised(instance.costs, no_index);
    for (Index i = 0; i < instance.rows.size(); ++i) add_recognised(instance.rows[i].terms, i);
    std::ranges::sort(occurrences_, {}, [](const Occurrence& own) { return std::pair(own.variable, own.row); });
  }

  static Written written_at(std::span<const Occurrence> terms, double t) {
    Written sum;
    for (const Occurrence& own : terms) {
      if (own.written != nullptr)
        sum.add(own.written->weight[own.member], evaluate_as_written(own.written->atom, own.member, t));
    }
    return sum;
  }

  /// For the terms of one variable in one function. Where the written one has only a limit, there is nothing to
  /// compare.
  static bool function_agrees(std::span<const Occurrence> terms, double t, bool in_slope) {
    const Written written = written_at(terms, t);
    solvers::Jet jet;
    for (const Occurrence& own : terms) {
      if (own.recognised != nullptr && own.recognised->covers(own.member, t)) jet = own.recognised->jet(own.member, t);
    }
    const auto differ = [](long double a, long double b, long double size) {
      return std::abs(a - b) > solvers::certified_within * size + std::numeric_limits<double>::min();
    };
    return !written.outside &&
           (written.at_edge || !(differ(written.value, jet.value, written.value_size + jet.value_size) ||
                                 (in_slope && differ(written.slope, jet.slope, written.slope_size + jet.slope_size))));
  }

  static bool all_agree(std::span<const Occurrence> terms, double t, bool in_slope = true) {
    while (!terms.empty()) {
      const auto end = std::ranges::find_if(terms, [&](const Occurrence& own) { return own.row != terms[0].row; });
      if (!function_agrees({terms.begin(), end}, t, in_slope)) return false;
      terms = {end, terms.end()};
    }
    return true;
  }

  /// At `t`, or if the variable skips that, at the value below. A table has values there, but no slopes.
  [[nodiscard]] bool agree_near(Index j, std::span<const Occurrence> terms, double t, bool in_slope = true) const {
    const solvers::Instance& instance = recognized_.instance;
    const bool is_discrete = model_.variables->is_discrete(j);
    if (model_.variables->is_integer(j) && (!instance.convex || instance.fixed(j))) {
      t = std::floor(t);
      if (t < instance.lower[j]) return true;
    }
    for (const solvers::Break& gap : instance.breaks_of(j)) {
      if (t > gap.below && t < gap.above) t = gap.below;
    }
    // The double beside 0 is too small to compute with.
    if (t != 0 && std::abs(t) < solvers::nearly_zero)
      t = clip(std::copysign(step_beyond_zero, t), instance.lower[j], instance.upper[j]);
    const bool is_table = is_discrete && (instance.fixed(j) || !instance.breaks_of(j).empty());
    return !instance.allows(j, t) || all_agree(terms, t, in_slope && !is_table);
  }

  /// A kink that is out of place shows as a difference in value on one side of it.
  [[nodiscard]] bool kinks_agree(Index j, std::span<const Occurrence> terms, double lower, double upper) const {
    for (std::size_t k = 0; k < terms.size(); k += 1 + terms.size() / sample_of_a_group) {
      const double kink = terms[k].recognised != nullptr ? terms[k].recognised->to[terms[k].member] : infinity;
      if (kink <= lower || kink >= upper) continue;
      if (!agree_near(j, terms, kink, false) || !agree_near(j, terms, std::nextafter(kink, lower), false)) return false;
    }
    return true;
  }

  /// Whether the model rules out what lies just beyond `bound`, in direction `way`.
  [[nodiscard]] bool is_justified(Index j, double bound, double way, double stated,
                                  std::span<const Occurrence> terms) const {
    if (std::isinf(bound)) return true;
    for (const solvers::Break& gap : model_.variables->gaps_of(j)) {
      const double edge = way > 0 ? gap.above : gap.below;
      const double beyond = bound + way * (model_.variables->is_integer(j) ? 1 : 0);
      if (way * (edge - bound) <= 0 || beyond < gap.below || beyond > gap.above) continue;
      const Written there = written_at(terms, edge);
      return way * (edge - stated) > 0 || there.outside || there.at_edge || model_.variables->is_integer(j);
    }
    const double step =
        model_.variables->is_integer(j) ? 1 : solvers::certified_within * std::abs(bound) + step_beyond_zero;
    if (way * (bound + way * step - stated) > 0 || bound == stated) return true;
    const Written beyond = written_at(terms, bound + way * step);
    return beyond.outside || beyond.at_edge;
  }

  [[nodiscard]] std::string_view fault_of(Index j, const StatedBounds& stated, std::span<const Occurrence> terms,
                                          Audit extent) const {
    const double lower = recognized_.instance.lower[j];
    const double upper = recognized_.instance.upper[j];
    const double x = x_.empty() ? clip(0, lower, upper) : x_[j];
    const double slack = stated.slack + solvers::feasible_within * std::abs(x);
    if (!x_.empty() && (x < stated.lower - slack || x > stated.upper + slack)) return "the bounds of";
    const auto holds_x = [&](const solvers::Break& gap) { return x > gap.below && x < gap.above; };
    if (!x_.empty() && std::ranges::any_of(model_.variables->gaps_of(j), holds_x)) return "the values of";
    if (extent == Audit::throughout && !(is_justified(j, recognized_.bounds.lower[j], -1, stated.lower, terms) &&
                                         is_justified(j, recognized_.bounds.upper[j], 1, stated.upper, terms)))
      return "the bounds of";
    if (recognized_.form == Form::none) return {};  // crossed bounds leave the functions no range
    if (!agree_near(j, terms, x)) return "a function of";
    if (extent == Audit::at_the_point) return {};
    if (!kinks_agree(j, terms, lower, upper)) return "a function of";
    for (const double share : {0.001, 0.05, 0.37, 0.97}) {
      for (const double end : {lower, upper}) {
        const double room = finite_or(end - x, std::copysign(100 * (1 + std::abs(x)), end));
        if (!agree_near(j, terms, x + share * room)) return "a function of";
      }
    }
    return {};
  }

  const Model& model_;
  const Recognized& recognized_;
  std::span<const double> x_;
  Vec<Index> chosen_;
  std::vector<bool> is_chosen_;
  std::vector<StatedBounds> stated_;
  std::vector<Occurrence> occurrences_;  ///< by variable, and then by function
};

}  // namespace

std::optional<std::string> find_discrepancy(const Model& model, const Recognized& recognized, std::span<const double> x,
                                            Audit extent) {
  return Auditor(model, recognized, x).run(extent);
}

Diagnostic withdrawal(solvers::Answer& answer, std::string_view discrepancy) {
  std::tie(answer.status, answer.kind) = std::pair(solvers::Status::stopped, solvers::Proof::none);
  return diagnostic_at({}, format("nothing is certified, as what was solved differs from the model in {}", discrepancy),
                       "this is a fault in sep; writing that part of the model another way may avoid it",
                       Severity::warning);
}

}  // namespace sep::runtime
