#include "result/verdicts.hpp"

#include "solvers/tolerances.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

constexpr std::size_t most_excerpts = 4;

/// Where the bound that variable j has on this side was stated; nothing if it comes from a domain or from rounding.
std::optional<Place> bound_place(const Model& model, Index j, double value, Column Bounds::*side) {
  for (const Bounds& bounds : model.bounds) {
    for (std::size_t k = 0; k < bounds.variables.size(); ++k) {
      if (bounds.variables[k] == j && (bounds.*side)[k] == value) return bounds.place;
    }
  }
  return std::nullopt;
}

class ConflictWriter {
 public:
  ConflictWriter(const Outcome& outcome, const solvers::Options& options)
      : outcome_(outcome), control_(options), model_(*outcome.model), conflict_(outcome.answer.conflict) {
    // The row of a hidden variable is no constraint of the user's; its variable's name says all there is to say.
    const std::size_t stated = model_.stated_rows();
    for (const Index row : conflict_.rows) {
      if (row < stated) rows_.push_back(row);
    }
  }

  [[nodiscard]] Diagnostic write() const {
    Diagnostic diagnostic = conflict_.pole != no_index ? at_pole()
                            : conflict_.whole_numbers  ? whole_numbers()
                            : conflict_.rows.empty()   ? crossed_bounds()
                            : conflict_.rows.size() == 1 && rows_.size() == 1 && has_amounts(rows_[0]) ? single_row()
                                                                                                       : several_rows();
    for (std::size_t k = 0; k < std::min(rows_.size(), most_excerpts); ++k) {
      const lang::Excerpt place = origin_of(model_, rows_[k]).relation->place.excerpt();
      const auto same = [&](const lang::Excerpt& other) {
        return other.line == place.line && other.column == place.column;
      };
      if (k == 0) diagnostic.place = place;
      if (!same(diagnostic.place) && std::ranges::none_of(diagnostic.related, same))
        diagnostic.related.push_back(place);
    }
    return diagnostic;
  }

 private:
  [[nodiscard]] std::string row_names() const {
    std::vector<std::string> names;
    for (const Index row : rows_) {
      // The two halves of a curved equality have one name.
      if (std::string own = row_name(model_, row); names.empty() || own != names.back())
        names.push_back(std::move(own));
    }
    return listed(names, 12);
  }
  /// Whether a distance in the solved row can be told in the user's units.
  [[nodiscard]] bool has_amounts(Index row) const {
    return !std::isnan(outcome_.row_as_written(row, 0)) && (!outcome_.lowered || outcome_.lowered->roots.empty());
  }
  [[nodiscard]] bool is_rewritten(Index row) const {
    return outcome_.restored && outcome_.restored->peeled->rows.contains(row);
  }
  [[nodiscard]] std::string name(Index j) const { return model_.variables->name(j); }

  [[nodiscard]] std::string bound_list() const {
    const std::size_t lowers = conflict_.lower_bounds.size();
    return listed(
        lowers + conflict_.upper_bounds.size(),
        [&](std::size_t k) {
          const Index j = k < lowers ? conflict_.lower_bounds[k] : conflict_.upper_bounds[k - lowers];
          return k < lowers ? format("{} >= {}", name(j), show(outcome_.instance().lower[j]))
                            : format("{} <= {}", name(j), show(outcome_.instance().upper[j]));
        },
        6);
  }
  [[nodiscard]] bool has_bounds() const { return !conflict_.lower_bounds.empty() || !conflict_.upper_bounds.empty(); }

  [[nodiscard]] Diagnostic at_pole() const {
    const std::string cause = rows_.empty() ? "its bounds hold" : format("{} and the bounds hold", row_names());
    return diagnostic_at(model_.objective->place,
                         format("{} {} at a point where the objective is infinite", cause, name(conflict_.pole)),
                         "leave it some room");
  }

  [[nodiscard]] Diagnostic whole_numbers() const {
    const solvers::Instance& instance = outcome_.instance();
    const bool is_whole = instance.convex && !instance.integers.empty();
    const bool has_gaps = std::ranges::any_of(model_.variables->families(), &Family::has_decisions);
    const bool is_borrowed = outcome_.answer.kind == solvers::Proof::highs;
    return diagnostic_at(
        {},
        format("{} cannot {} {}{}", rows_.empty() ? "the constraints" : row_names(),
               rows_.size() == 1 ? "hold" : "all hold",
               is_whole   ? "with whole numbers"
               : has_gaps ? "with the values that the variables can take"
                          : "anywhere within the bounds",
               is_borrowed ? ", by HiGHS's search" : ""),
        is_whole ? "with fractions there would be room; make an equality an inequality, or change a constant"
                 : "make an equality an inequality, change a constant, or widen what the variables can take");
  }

  [[nodiscard]] Diagnostic crossed_bounds() const {
    const Index j = conflict_.lower_bounds[0];
    const double lower = outcome_.instance().lower[j];
    const double upper = outcome_.instance().upper[j];
    const std::optional<Place> first = bound_place(model_, j, lower, &Bounds::lower);
    const std::optional<Place> second = bound_place(model_, j, upper, &Bounds::upper);
    const bool integer = model_.variables->is_integer(j);
    const std::string_view reason = first && second                         ? ""
                                    : !model_.variables->gaps_of(j).empty() ? ", given the values that it can take"
                                    : integer                               ? ", being a whole number"
                                              : ", to keep within the domain of its functions";
    Diagnostic diagnostic = diagnostic_at(
        second.value_or(first.value_or(model_.objective->place)),
        format("{} must be at least {} and at most {}{}", name(j), show(lower), show(upper), reason),
        std::isfinite(lower - upper)
            ? format("move one of the two bounds by {} or more", show_bound(lower - upper, 1, 10, std::abs(lower)))
            : "check the sign of `inf`");
    if (first && second && first->span.begin != second->span.begin)
      diagnostic.related.push_back(first->excerpt("the lower bound"));
    return diagnostic;
  }

  [[nodiscard]] Diagnostic single_row() const {
    const RowOrigin origin = origin_of(model_, rows_[0]);
    const solvers::Row& row = outcome_.instance().rows[rows_[0]];
    const double lower = origin.link->lower[origin.member];
    const double upper = origin.link->upper[origin.member];
    const double weight = origin.link->sign * outcome_.answer.proof[rows_[0]];
    if (weight == 0 && lower <= upper)
      return diagnostic_at({}, format("{} asks for an infinite value", row_names()), "check the sign of `inf`");
    if (weight == 0)
      return diagnostic_at({}, format("{} asks for at least {} and at most {}", row_names(), show(lower), show(upper)),
                           "correct its sides");
    const double offset = origin.link->offset[origin.member];
    const double side = weight > 0 ? lower : upper;
    const double sign = origin.link->sign;
    const double attained =
        sign * outcome_.row_as_written(rows_[0], sign * conflict_.greatest_activity / weight) + offset;
    const bool approached = conflict_.approached ||
                            (is_rewritten(rows_[0]) && (outcome_.restored->peeled->rows.at(rows_[0]).only_approaches));
    int digits = 10;
    while (!approached && digits < 16 && show(side, digits) == show(attained, digits)) ++digits;
    const std::string asked = show(side, digits);
    const std::string reach = show_bound(attained, weight > 0 ? -1 : 1, digits, std::abs(offset));
    const std::string demand = format("{} {} {}", row_names(),
                                      row.equality() ? "asks for"
                                      : weight > 0   ? "asks for at least"
                                                     : "allows at most",
                                      asked);
    if (!row.curved() && row.variables.empty() && !is_rewritten(rows_[0])) {
      return diagnostic_at({}, format("{}, but it has no variables and its value is {}", demand, reach),
                           "check its filter and its coefficients");
    }
    const std::string supply = !row.curved() && row.coefficients.is(1) && offset == 0 && !is_rewritten(rows_[0])
                                   ? format("the {} bounds add up to {}", weight > 0 ? "upper" : "lower", reach)
                                   : format("within the bounds it {} {}",
                                            approached   ? "only approaches"
                                            : weight > 0 ? "cannot get above"
                                                         : "cannot get below",
                                            reach);
    return diagnostic_at({}, format("{}, but {}", demand, supply),
                         format("{} it {} {}{}", weight > 0 ? "lower" : "raise", approached ? "past" : "to", reach,
                                has_bounds() ? ", or widen the bounds " + bound_list() : ""));
  }

  [[nodiscard]] solvers::Repair repair_of(Index row) const {
    if (!has_amounts(row)) return {};
    solvers::Repair repair = least_repair(outcome_.instance(), outcome_.answer, row, control_);
    if (!is_rewritten(row) || std::isinf(repair.amount)) return repair;
    const double side = outcome_.instance().rows[row].upper;
    repair.size = std::abs(outcome_.row_as_written(row, side));
    repair.amount = outcome_.row_as_written(row, side + repair.amount) - outcome_.row_as_written(row, side);
    return repair;
  }

  [[nodiscard]] std::string repairs() const {
    std::vector<std::string> moves;
    bool are_enough = true;
    const std::size_t tried = rows_.size() > most_excerpts + 1 ? most_excerpts : rows_.size();
    for (std::size_t k = 0; k < tried; ++k) {
      const solvers::Repair repair = repair_of(rows_[k]);
      if (std::isinf(repair.amount)) continue;
      const double weight = origin_of(model_, rows_[k]).link->sign * outcome_.answer.proof[rows_[k]];
      // An equality among whole numbers holds only at isolated sides, which rounding would miss.
      const int digits =
          outcome_.instance().rows[rows_[k]].equality() && !outcome_.instance().integers.empty() ? 15 : 6;
      const std::string amount = format(" by {}{}",
                                        repair.approached  ? "more than "
                                        : repair.is_enough ? ""
                                                           : "at least ",
                                        show_bound(repair.amount, repair.is_enough ? 1 : -1, digits, repair.size));
      moves.push_back(format("{} {}{}", weight > 0 ? "lower" : "raise", row_name(model_, rows_[k]),
                             repair.amount > 0 || repair.approached ? amount : ""));
      are_enough = are_enough && repair.is_enough;
    }
    if (moves.empty()) return "more than one of them has to change";
    if (rows_.size() == 1 && !are_enough) return moves[0] + ", or widen the bounds";
    if (tried < rows_.size()) moves.push_back(format("{} more", rows_.size() - tried));
    return format("{}: {}",
                  are_enough ? "any one of these is the least that would end this conflict" : "one of them has to give",
                  listed(moves));
  }

  [[nodiscard]] Diagnostic several_rows() const {
    const std::string subject = rows_.empty() ? "these bounds cannot all hold"
                                              : format("{} cannot {}", row_names(),
                                                       rows_.size() == 1   ? "hold"
                                                       : rows_.size() == 2 ? "both hold"
                                                                           : "all hold");
    return diagnostic_at(
        {},
        format("{}{}{}", subject, has_bounds() ? ", given " + bound_list() : "",
               conflict_.minimal || (rows_.size() == 1 && outcome_.restored) ? ""
                                                                             : "; fewer of them may conflict already"),
        rows_.empty() ? "widen one of them" : repairs());
  }

  const Outcome& outcome_;
  solvers::Control control_;
  const Model& model_;
  const solvers::Conflict& conflict_;
  std::vector<Index> rows_;
};

/// For a best value beside a jump, or at a pole.
Diagnostic explain_limit(const Outcome& outcome) {
  const Model& model = *outcome.model;
  const solvers::Answer& answer = outcome.answer;
  const auto j = static_cast<std::size_t>(std::ranges::find_if_not(answer.proof, is_zero) - answer.proof.begin());
  const std::string name = model.variables->name(j);
  const bool falls = answer.proof[j] < 0;
  const std::string approach = format("as {} {} toward {}", name, falls ? "falls" : "rises", show(answer.limit_at));
  if (answer.kind == solvers::Proof::pole) {
    return diagnostic_at(
        model.objective->place,
        format("the objective keeps {} without limit {}", model.maximize ? "rising" : "falling", approach),
        format("check the signs and exponents of its terms, or bound {} away from {}", name, show(answer.limit_at)));
  }
  return diagnostic_at(
      model.objective->place,
      format("the objective approaches {} {}, and never reaches it, since a condition changes there",
             outcome.restored || outcome.lowered ? "its best value" : show(model.sense() * answer.bound + 0.0, 10),
             approach),
      format("let the better branch include {}, with `{}` in place of `{}`; or state the least step that counts",
             show(answer.limit_at), falls ? ">=" : "<=", falls ? ">" : "<"));
}

Diagnostic explain_ray(const Outcome& outcome) {
  if (!std::isnan(outcome.answer.limit_at)) return explain_limit(outcome);
  const Model& model = *outcome.model;
  const Doubles& ray = outcome.answer.proof;
  const Indices moving = where(model.variables->visible(), [&](std::size_t j) { return ray[j] != 0; });
  const std::string moves = listed(moving.size(), [&](std::size_t k) {
    return format("{} {}", model.variables->name(moving[k]), ray[moving[k]] > 0 ? "rises" : "falls");
  });
  const std::string_view way = model.maximize ? "rising" : "falling";
  return diagnostic_at(model.objective->place,
                       outcome.answer.limit_is_finite
                           ? format("the objective keeps {} as {}, and never reaches a best value", way, moves)
                           : format("the objective keeps {} without limit as {}", way, moves),
                       moving.empty()
                           ? "add a bound"
                           : format("add {} bound on {}, or a constraint that holds it",
                                    ray[moving[0]] > 0 ? "an upper" : "a lower", model.variables->name(moving[0])));
}

Diagnostic explain_stop(const Outcome& outcome, const solvers::Options& options) {
  const solvers::Answer& answer = outcome.answer;
  const bool cancelled = options.cancel != nullptr && options.cancel->load();
  const bool timed_out = outcome.read_seconds + answer.solve_seconds + answer.check_seconds >= options.time_limit;
  const std::string cause = cancelled   ? "the solve was interrupted"
                            : timed_out ? format("the time limit of {} s was reached", show(options.time_limit))
                                        : "no method could certify an answer";
  const std::string point = !outcome.has_point() ? "no point was found"
                            : answer.certificate.primal <= solvers::feasible_within
                                ? "the point shown meets the constraints, but is not proved optimal"
                                : "the point shown does not meet the constraints";
  return diagnostic_at({}, format("{}; {}", cause, point),
                       cancelled             ? ""
                       : answer.lacked_highs ? "HiGHS would help with this model, but libhighs.so was not found: put "
                                               "it beside sep, or name it in SEP_HIGHS"
                       : timed_out ? (outcome.searched() ? "allow it more time, or a larger gap" : "allow it more time")
                       : outcome.searched() ? "give the whole-number variables finite bounds, or allow a larger gap"
                                            : "look for numbers that overflow, coefficients that differ by many "
                                              "powers of ten, or rows that nearly repeat; bounds near the answer help",
                       Severity::warning);
}

}  // namespace

std::string row_name(const Model& model, std::size_t row) {
  const RowOrigin origin = origin_of(model, row);
  return origin.relation->named ? origin.name() : format("`{}`", shortened(origin.name()));
}

Diagnostic note_on_open_sides(const Outcome& outcome) {
  return diagnostic_at({},
                       format("the search left out plans that are past a strict threshold by less than {} of it",
                              show(outcome.answer.unsearched_share)),
                       "to have them searched, write the threshold with `>=` and the least value that counts",
                       Severity::note);
}

Diagnostic explain_verdict(const Outcome& outcome, const solvers::Options& options) {
  if (outcome.status == Status::infeasible) return ConflictWriter(outcome, options).write();
  return outcome.status == Status::unbounded ? explain_ray(outcome) : explain_stop(outcome, options);
}

}  // namespace sep::runtime
