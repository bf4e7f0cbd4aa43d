#include "recognize/recognize.hpp"

#include "recognize/bounds.hpp"
#include "recognize/breaks.hpp"
#include "recognize/cutting.hpp"
#include "recognize/faults.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

using solvers::Term;

/// The share of its range by which a bound first stays outside the one that the rows imply.
constexpr double implied_margin = 1e-6;

Term quadratic_term(Indices slots, const Parabolas& parabolas) {
  return {std::move(slots), solvers::quadratic_curves(parabolas.weight, parabolas.centre), parabolas.slope,
          parabolas.constant};
}

/// The term of a smooth block, with slots in place of variables.
Term term_of(const FunctionSet& functions, const Block& block, const Box& box) {
  const std::optional<Parabolas> parabolas = block.concave ? std::nullopt : as_parabolas(block.formula);
  SumBuilder sum;
  sum.add(1, block.formula);
  const Box range = functions.range_of(block, box);
  Term term = parabolas ? quadratic_term(block.slot, *parabolas)
                        : Term{block.slot,
                               block.concave ? solvers::formula_curves(sum.curved_part(), range.lower, range.upper)
                                             : solvers::convex_curves(sum.curved_part(), range.lower, range.upper),
                               sum.line().slope, sum.line().constant};
  std::tie(term.from, term.to, term.piece, term.concave) = std::tie(block.from, block.to, block.piece, block.concave);
  return term;
}

solvers::Terms terms_of(const FunctionSet& functions, const Box& box) {
  solvers::Terms terms;
  if (!functions.plain.empty()) terms.push_back(quadratic_term(functions.plain, functions.parabolas));
  for (const Block& block : functions.blocks) {
    if (block.size() > 0) terms.push_back(term_of(functions, block, box));
  }
  return terms;
}

void add_row_terms(const FunctionSet& functions, const Box& box, std::vector<solvers::Row>& rows) {
  for (const Term& term : terms_of(functions, box)) {
    std::map<Index, Vec<Index>> by_row;
    for (Index k = 0; k < term.size(); ++k) by_row[functions.row[term.variables[k]]].push_back(k);
    for (auto& [row, members] : by_row) {
      Term& own = rows[row].terms.emplace_back(term.gather(Indices(std::move(members))));
      own.variables = functions.variable.gather(own.variables);
    }
  }
}

void require_finite_numbers(const FunctionSet& functions) {
  const Parabolas& plain = functions.parabolas;
  const auto refuse = [&](Index slot) {
    fail(functions.place_of(slot, 1),
         format("a number in this function of {} is not finite", functions.variable_name(slot)),
         "check the data for a zero divisor, the logarithm of 0, or an overflow");
  };
  for (const Column* column : {&plain.weight, &plain.centre, &plain.slope, &plain.constant}) {
    if (const Index bad = solvers::first_not_finite(*column); bad != no_index) refuse(functions.plain[bad]);
  }
  for (const Block& block : functions.blocks) {
    for (std::size_t k = 0, size = block.has_finite_numbers() ? 0 : block.size(); k < size; ++k) {
      if (!block.has_finite_numbers(k)) refuse(block.slot[k]);
    }
  }
}

std::vector<std::array<Index, 2>> halves_of(const Model& model, const solvers::Instance& instance) {
  std::vector<std::array<Index, 2>> halves;
  for (const auto& relation : model.relations) {
    for (std::size_t l = 1; l < relation->links.size(); ++l) {
      const Link& first = relation->links[l - 1];
      if (!first.has_mirror) continue;
      for (std::size_t k = 0; k < first.row.size(); ++k) {
        const std::array pair{first.row[k], relation->links[l].row[k]};
        const auto is_bent = [&](Index i) {
          return i != no_index && instance.rows[i].curved() && std::isfinite(instance.rows[i].upper);
        };
        if (std::ranges::all_of(pair, is_bent)) halves.push_back(pair);
      }
    }
  }
  return halves;
}

/// Bounds that the variable can take, as a piece between a bound and its first value would have no jump to part it from
/// the next. If no whole number lies between them they move apart, and the rows are the ones to say so.
std::pair<double, double> at_values_of(const Variables& variables, Index j, double low, double high) {
  if (variables.is_integer(j)) {
    const std::pair whole{solvers::whole_toward(low, 1), solvers::whole_toward(high, -1)};
    std::tie(low, high) = whole.first <= whole.second ? whole : std::pair(std::floor(low), std::ceil(high));
  }
  return {out_of_gaps(variables, j, low, -1), out_of_gaps(variables, j, high, 1)};
}

class Recognizer {
 public:
  /// With `all_whole`, every function of a whole-number variable is tabulated.
  Recognizer(const Model& model, bool all_whole)
      : model_(model),
        all_whole_(all_whole),
        size_(model.variables->size()),
        functions_{objective_functions(model), row_functions(model)},
        box_(stated_bounds(model)) {}

  Recognized run() {
    Recognized result;
    solvers::Instance& instance = result.instance;
    result.bounds = box_;
    if (!has_crossed_bounds()) cut_functions(result);
    instance.rows = model_.rows;
    if (has_crossed_bounds()) {
      // No function has an interval to be judged on. The solver reports the conflict.
      instance.costs = {solvers::linear_term(Indices::run(0, size_), 0)};
    } else {
      confine_tables(result);
      prove_convex(result);
      add_breaks(instance);
      instance.costs = terms_of(functions_[0], box_);
      add_row_terms(functions_[1], box_, instance.rows);
      instance.halves = halves_of(model_, instance);
    }
    instance.size = size_;
    instance.lower = box_.lower;
    instance.upper = box_.upper;
    instance.constant = model_.cost.constant[0];
    instance.integers = integer_variables(*model_.variables);
    result.form = has_crossed_bounds() ? Form::none : form_of(model_, instance);
    return result;
  }

 private:
  [[nodiscard]] bool has_crossed_bounds() {
    if (!crossed_) crossed_ = !solvers::all_ordered(size_, box_.lower.from(0), box_.upper.from(0));
    return *crossed_;
  }

  void confine_to_domains(const FunctionSet& functions) {
    if (functions.blocks.empty()) return;
    add_domains(functions, box_);
    tidy_bounds(model_, box_);
    crossed_.reset();
  }

  void cut_functions(Recognized& result) {
    FunctionSet idle = idle_functions(model_);
    take_tables(idle, box_, all_whole_);
    const Box reach = all_whole_ ? implied_bounds(model_, box_) : box_;
    for (std::size_t f = 0; f < 2; ++f) tables_.at(f) = take_tables(functions_.at(f), reach, all_whole_);
    cut_into_smooth_blocks(idle, box_);
    confine_to_domains(idle);
    for (FunctionSet& functions : functions_) {
      cut_into_smooth_blocks(functions, box_);
      confine_to_domains(functions);
    }
    result.bounds = box_;
    for (FunctionSet& functions : functions_) {
      const auto has_values = [&] {
        return std::ranges::all_of(functions.blocks, [](const Block& block) { return block.has_finite_numbers(); });
      };
      if (!has_values()) {
        result.uses_implied_bounds = true;
        drop_unreachable_branches(functions, implied_bounds(model_, box_));
        confine_to_domains(functions);
      }
      require_finite_numbers(functions);
    }
  }

  /// For the objective and then the rows.
  std::array<std::vector<Fault>, 2> find_faults() {
    std::array<std::vector<Fault>, 2> faults;
    for (std::size_t f = 0; f < 2; ++f) {
      fit_pieces(functions_.at(f), box_);
      if (heal_joints(functions_.at(f))) fit_pieces(functions_.at(f), box_);
      faults.at(f) = find_poles(functions_.at(f), box_);
    }
    for (std::size_t f = 0; f < 2; ++f) {
      for (const Fault& fault : find_bends(functions_.at(f), box_)) faults.at(f).push_back(fault);
    }
    return faults;
  }

  /// Brings the bounds of the variables at fault to within `margin` of those that the rows imply. With a margin, no
  /// feasible point touches the new bounds, so they cannot take over a row's price.
  bool tighten(const std::array<std::vector<Fault>, 2>& faults, const Box& implied, double margin) {
    Doubles lower = box_.lower.expand(size_);
    Doubles upper = box_.upper.expand(size_);
    bool moved = false;
    for (std::size_t f = 0; f < 2; ++f) {
      for (const Fault& fault : faults.at(f)) {
        const Index j = functions_.at(f).variable[fault.slot];
        const double room = margin * finite_or(implied.upper[j] - implied.lower[j],
                                               std::abs(finite_or(implied.lower[j], finite_or(implied.upper[j], 0))));
        const auto [low, high] = at_values_of(*model_.variables, j, implied.lower[j] - room, implied.upper[j] + room);
        moved = moved || low > lower[j] || high < upper[j];
        lower[j] = std::max(lower[j], low);
        upper[j] = std::min(upper[j], high);
      }
    }
    box_ = {Column(std::move(lower)), Column(std::move(upper))};
    return moved;
  }

  /// A table need only reach as far as the rows let its variable go.
  void confine_tables(Recognized& result) {
    std::array<std::vector<Fault>, 2> slots;
    for (std::size_t f = 0; f < 2; ++f) {
      for (const Block& block : tables_.at(f)) {
        for (std::size_t k = 0; k < block.size(); ++k) slots.at(f).push_back({Fault::Type::pole, block.slot[k]});
      }
    }
    if (slots[0].empty() && slots[1].empty()) return;
    result.uses_implied_bounds = true;
    const Box stated = box_;
    tighten(slots, implied_bounds(model_, box_), 0);
    tidy_bounds(model_, box_);
    // If that leaves a variable no value, the rows should be the ones to say so.
    if (!solvers::all_ordered(size_, box_.lower.from(0), box_.upper.from(0))) box_ = stated;
  }

  [[nodiscard]] std::vector<Index> endless_among(const std::array<std::vector<Fault>, 2>& faults) const {
    std::vector<Index> endless;
    for (std::size_t f = 0; f < 2; ++f) {
      for (const Fault& fault : faults.at(f)) {
        const Index j = functions_.at(f).variable[fault.slot];
        if (std::isinf(box_.upper[j] - box_.lower[j])) endless.push_back(j);
      }
    }
    return endless;
  }

  void prove_convex(Recognized& result) {
    std::array faults = find_faults();
    if (faults[0].empty() && faults[1].empty()) return;
    result.uses_implied_bounds = true;
    const Box implied = implied_bounds(model_, box_);
    for (const double margin : {implied_margin, 0.0}) {
      if (tighten(faults, implied, margin)) faults = find_faults();
    }
    if (const std::vector<Index> endless = endless_among(faults); !endless.empty()) {
      if (tighten(faults, closed_by_rows(model_, box_, endless), 0)) faults = find_faults();
    }
    for (const std::size_t f : {1U, 0U}) {
      for (const Fault& fault : faults.at(f)) {
        const Index j = functions_.at(f).variable[fault.slot];
        if (fault.type == Fault::Type::pole || std::isinf(box_.upper[j] - box_.lower[j]))
          report_fault(functions_.at(f), fault, box_);
      }
    }
    result.instance.convex = faults[0].empty() && faults[1].empty();
    result.has_bent_rows = !faults[1].empty();
    if (functions_[0].open_ends.empty()) note_falling_steps(faults[0], result.notes);
    // Whether plans can come near to a pole is a linear question only if nothing else is open.
    const bool is_polyhedral = model_.row_parts.empty() && functions_[0].open_ends.empty() &&
                               std::ranges::none_of(model_.variables->families(), &Family::has_decisions);
    cut_at_inflections(functions_[0], faults[0], box_, is_polyhedral);
    cut_at_inflections(functions_[1], faults[1], box_, false);
  }

  void add_breaks(solvers::Instance& instance) {
    std::vector<solvers::Break> breaks;
    for (std::size_t f = 0; f < 2; ++f) {
      close_jumps(functions_.at(f), breaks);
      add_tables(functions_.at(f), tables_.at(f), box_, breaks);
    }
    instance.breaks = tidy_breaks(*model_.variables, box_, std::move(breaks));
    instance.convex = instance.convex && instance.breaks.empty();
  }

  /// Steps in the wrong order can be solved, but are more often a slip than meant.
  void note_falling_steps(const std::vector<Fault>& faults, std::vector<Diagnostic>& notes) const {
    const auto kink = std::ranges::find(faults, Fault::Type::kink, &Fault::type);
    try {
      if (kink != faults.end()) report_fault(functions_[0], *kink, box_);
    } catch (const Failure& failure) {
      notes.push_back(failure.diagnostic);
      notes.back().severity = Severity::note;
      notes.back().help = "a global search handles this; if it is a slip, put the steps in order of slope";
    }
  }

  const Model& model_;
  bool all_whole_;
  std::size_t size_;
  std::array<FunctionSet, 2> functions_;
  std::array<std::vector<Block>, 2> tables_;
  Box box_;
  std::optional<bool> crossed_;
};

}  // namespace

std::string_view name_of(Form form) {
  switch (form) {
    case Form::none: break;
    case Form::scs: return "SCS";
    case Form::cm: return "Cm=";
    case Form::general: return "general";
    case Form::integer: return "integer";
    case Form::nonconvex: return "nonconvex";
  }
  return "";
}

Form form_of(const Model& model, const solvers::Instance& instance) {
  if (!instance.integers.empty() || std::ranges::any_of(model.variables->families(), &Family::listed))
    return Form::integer;
  if (!instance.convex) return Form::nonconvex;
  if (model.variables->size() > model.variables->visible()) return Form::general;
  if (solvers::check_corner(instance).all()) return Form::scs;
  const bool equalities =
      std::ranges::all_of(instance.rows, [](const solvers::Row& row) { return row.equality() && !row.curved(); });
  return equalities && instance.strictly_convex() ? Form::cm : Form::general;
}

Recognized recognize(const Model& model) {
  try {
    return Recognizer(model, false).run();
  } catch (const Failure&) {
    // A pole or a bend between two whole numbers is no obstacle.
    if (std::ranges::none_of(model.variables->families(), &Family::integer)) throw;
    return Recognizer(model, true).run();
  }
}

}  // namespace sep::runtime
