#include "result/parts.hpp"

#include "result/verdicts.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// With more shared rows than this, a set that should have been split most likely was not.
constexpr std::size_t many_shared_rows = 20'000;

/// The stated rows that have a weight in the proof, and are this rank's own or else shared. One of each constraint
/// comes first.
std::vector<Index> weighed_rows(const Outcome& outcome, bool own) {
  std::vector<Index> rows;
  std::vector<Index> others;
  for (const auto& relation : outcome.model->relations) {
    const std::size_t before = rows.size();
    for (Index i = relation->first_row; i < relation->first_row + relation->rows && relation->is_own == own; ++i) {
      if (i < outcome.answer.proof.size() && outcome.answer.proof[i] != 0)
        (rows.size() == before ? rows : others).push_back(i);
    }
  }
  rows.insert(rows.end(), others.begin(), others.end());
  return rows;
}

std::string least_moves(const Outcome& outcome, const std::vector<Index>& rows) {
  const auto move = [&](std::size_t k) {
    const double weight = origin_of(*outcome.model, rows[k]).link->sign * outcome.answer.proof[rows[k]];
    const double amount = outcome.answer.conflict.shortfall / std::abs(weight);
    return format("{} {}{}", weight > 0 ? "lower" : "raise", row_name(*outcome.model, rows[k]),
                  amount > 0 ? " by at least " + show_bound(amount, -1, 6, 0) : "");
  };
  return rows.empty() ? "loosen one of them" : "one of them has to give: " + listed(rows.size(), move, 4);
}

std::optional<Diagnostic> conflict_across_parts(const Outcome& outcome, solvers::Ranks& ranks) {
  const Model& model = *outcome.model;
  const std::vector<Index> shared = weighed_rows(outcome, false);
  const std::vector<Index> own = weighed_rows(outcome, true);
  const std::size_t own_count = ranks.count(own.size());
  if (ranks.rank() != ranks.first_where(!own.empty() || own_count == 0)) return std::nullopt;
  if (shared.empty() && own.empty())
    return diagnostic_at(model.objective->place, "the bounds leave no point at which the objective is finite",
                         "widen them");
  const std::string others =
      own.empty() ? ""
                  : row_name(model, own[0]) +
                        (own_count > 1 ? format(" and {} of single parts", counted(own_count - 1, "more row")) : "");
  const std::string names = shared.empty()
                                ? others
                                : listed(
                                      shared.size(), [&](std::size_t k) { return row_name(model, shared[k]); }, 6);
  return diagnostic_at(origin_of(model, (shared.empty() ? own : shared)[0]).relation->place,
                       format("{} cannot {}hold, given the bounds{}", names, shared.size() > 1 ? "all " : "",
                              shared.empty() || own.empty() ? "" : ", " + others),
                       least_moves(outcome, shared));
}

}  // namespace

PartsSummary summary_of_parts(const Outcome& outcome, solvers::Ranks& ranks) {
  PartsSummary summary{ranks.size()};
  const auto count = [&](const Named& family, std::string_view kind, std::size_t members) {
    if (!family.is_own) return members;
    return summary.spread.emplace_back(PartsSummary::Spread{family.name, kind, ranks.count(members)}).members;
  };
  for (const Family& family : outcome.model->variables->families())
    summary.variables += count(family, "variable", family.size());
  for (const Expression& own : outcome.expressions) count(own.named, "expression", own.named.size());
  for (const auto& relation : outcome.model->relations) {
    summary.rows += relation->is_own ? ranks.count(relation->rows) : relation->rows;
    if (ranks.any(relation->named || relation->rows > 0)) count(*relation, "constraint", relation->size());
  }
  return summary;
}

std::optional<Diagnostic> explain_split_verdict(const Outcome& outcome, const solvers::Options& options,
                                                solvers::Ranks& ranks) {
  const solvers::Answer& answer = outcome.answer;
  if (outcome.status == Status::infeasible && answer.witness == no_index) return conflict_across_parts(outcome, ranks);
  const bool knows = outcome.status == Status::unbounded
                         ? std::ranges::any_of(answer.proof, [](double move) { return move != 0; })
                         : outcome.status == Status::stopped || answer.witness == ranks.rank();
  return ranks.rank() == ranks.first_where(knows) ? std::optional(explain_verdict(outcome, options)) : std::nullopt;
}

std::vector<Diagnostic> remarks_on_parts(const Outcome& outcome) {
  std::vector<Diagnostic> notes;
  const auto note = [&](const Place& place, std::string message, std::string help) {
    notes.push_back(diagnostic_at(place, std::move(message), std::move(help), Severity::note));
  };
  for (const auto& relation : outcome.model->relations) {
    if (!relation->is_own && relation->rows > many_shared_rows)
      note(relation->place,
           format("every rank has all {} of these rows, and exchanges their sums at each step", relation->rows),
           "if each belongs to one part, take its index from a split table");
  }
  for (const auto& entry : outcome.script->entries) {
    if (entry->kind() == Kind::baseline) note(entry->place(), "a split solve is not compared with a baseline", "");
  }
  if (outcome.answer.was_gathered)
    note({}, "the methods on prices did not settle this model, so rank 0 solved it whole",
         "that is done only up to a million variables and coefficients; a larger one like it may end `stopped`");
  return notes;
}

}  // namespace sep::runtime
