#include "session/portion.hpp"

#include "model/split/footprint.hpp"
#include "result/verdicts.hpp"
#include "solvers/parcel.hpp"
#include "solvers/solve.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// Where the model has row `i`, or else the first term on the hidden variable that it defines.
Place place_of_row(const Model& model, std::size_t i) {
  if (const Relation* relation = origin_of(model, i).relation) return relation->place;
  const Index hidden = model.rows[i].variables[model.rows[i].variables.size() - 1];
  for (const std::vector<Part>* parts : {&model.cost.parts, &model.row_parts}) {
    for (const Part& part : *parts) {
      if (!where(part.size(), [&](std::size_t k) { return part.variable[k] == hidden; }).empty()) return part.place;
    }
  }
  return {};
}

[[noreturn]] void refuse_row(const Outcome& outcome, std::size_t i) {
  const Model& model = *outcome.model;
  const std::string name = i < model.stated_rows() ? row_name(model, i) : "this function of a sum";
  if (outcome.instance().rows[i].curved())
    fail_unsupported(place_of_row(model, i),
                     format("{} is not linear, and across ranks such a row can only be a total, in a model with no "
                            "rows of single parts and no straight costs",
                            name),
                     "move its curved terms into the objective, or solve the model with `sep`");
  fail_unsupported(
      place_of_row(model, i),
      format("{} is a third row on one block of variables, or joins two blocks; across ranks a block can have two",
             name),
      "a function of a sum counts as a row, and a bound does not; drop one, or solve the model with `sep`");
}

class Portion {
 public:
  Portion(const Outcome& outcome, solvers::Ranks& ranks)
      : model_(*outcome.model), whole_(outcome.instance()), ranks_(ranks), is_common_(whole_.size), instance_(whole_) {
    mark_common_variables();
    mark_shared_rows();
    require_same_rows();
    instance_.split = &ranks;
    kept_ = where(whole_.size, [&](std::size_t j) { return ranks.is_first() || !is_common_[j]; });
    if (kept_.size() < whole_.size) leave_out_common_variables();
  }

  [[nodiscard]] const solvers::Instance& instance() const { return instance_; }

  /// In the model's own numbering, and with the first rank's values of the common variables.
  void restore(solvers::Answer& answer) const {
    if (answer.status == solvers::Status::unbounded && !answer.proof.empty()) answer.proof = spread(answer.proof);
    for (std::vector<Index>* bounds : {&answer.conflict.lower_bounds, &answer.conflict.upper_bounds}) {
      for (Index& j : *bounds) j = kept_[j];
    }
    if (ranks_.any(answer.x.empty())) return answer.x.clear();
    answer.x = spread(std::move(answer.x));
    const Indices common = where(whole_.size, [&](std::size_t j) { return is_common_[j]; });
    Doubles values(common.size());
    for (std::size_t k = 0; k < values.size(); ++k) values[k] = answer.x[common[k]];
    ranks_.sum(values);
    for (std::size_t k = 0; k < values.size(); ++k) answer.x[common[k]] = values[k];
  }

 private:
  void mark_common_variables() {
    const Variables& variables = *model_.variables;
    for (const Family& family : variables.families())
      std::fill_n(is_common_.begin() + family.first, family.size(), !family.is_own);
    for (std::size_t j = variables.visible(); j < variables.size(); ++j) {
      const Indices& sources = variables.definition_of(j)->variables;
      is_common_[j] = !sources.empty() && is_common_[sources[0]];
    }
  }

  void mark_shared_rows() {
    for (const auto& relation : model_.relations) {
      for (Index k = 0; k < relation->rows; ++k) instance_.rows[relation->first_row + k].is_shared = !relation->is_own;
    }
    for (std::size_t i = model_.stated_rows(); i < instance_.rows.size(); ++i) {
      const Indices& variables = instance_.rows[i].variables;
      instance_.rows[i].is_shared = is_common_[variables[variables.size() - 1]];
    }
  }

  /// A row that is curved on some ranks only would be turned or halved on those.
  void require_same_rows() const {
    const Indices shared = where(instance_.rows.size(), [&](std::size_t i) { return instance_.rows[i].is_shared; });
    Doubles own;
    for (std::size_t k = 0; k < shared.size(); ++k) {
      const solvers::Row& row = instance_.rows[shared[k]];
      own.insert(own.end(), {row.lower, row.upper, row.curved() ? 1.0 : 0.0});
    }
    solvers::ParcelWriter out;
    out.put_list<double>(own);
    const std::string parcel = ranks_.broadcast(out.take());
    const Doubles first = solvers::ParcelReader(parcel).list<double>();
    if (own == first) return;
    const auto k = static_cast<std::size_t>(std::ranges::mismatch(own, first).in1 - own.begin()) / 3;
    fail_unsupported(k < shared.size() ? place_of_row(model_, shared[k]) : Place{},
                     format("a shared row is not the same on rank {} as on rank 0", ranks_.rank()),
                     "if it is not linear, every rank needs some of its curved terms; and all must read the same model "
                     "and small tables");
  }

  void leave_out_common_variables() {
    Vec<Index> places(whole_.size, no_index);
    for (Index k = 0; k < kept_.size(); ++k) places[kept_[k]] = k;
    const Indices number(std::move(places));
    std::tie(instance_.size, instance_.lower, instance_.upper) =
        std::tuple(kept_.size(), whole_.lower.gather(kept_), whole_.upper.gather(kept_));
    instance_.costs = solvers::renumbered(whole_.costs, number);
    for (solvers::Row& row : instance_.rows) row = solvers::renumbered(std::move(row), number);
  }

  [[nodiscard]] Doubles spread(Doubles values) const {
    if (kept_.size() == whole_.size) return values;
    Doubles all(whole_.size, 0.0);
    for (std::size_t k = 0; k < kept_.size(); ++k) all[kept_[k]] = values[k];
    return all;
  }

  const Model& model_;
  const solvers::Instance& whole_;
  solvers::Ranks& ranks_;
  std::vector<bool> is_common_;
  solvers::Instance instance_;
  Indices kept_;
};

std::map<Index, double> shared_row_values(const solvers::Instance& instance, const Doubles& x) {
  const Indices shared = instance.shared_rows();
  Doubles values(shared.size());
  for (std::size_t k = 0; k < shared.size(); ++k) values[k] = solvers::value_of(instance.rows[shared[k]], x);
  instance.ranks().sum(values);
  std::map<Index, double> by_row;
  for (std::size_t k = 0; k < shared.size(); ++k) by_row.emplace(shared[k], values[k]);
  return by_row;
}

}  // namespace

std::shared_ptr<const Recognized> recognize_part(const Model& model, std::size_t rank) {
  const Variables& variables = *model.variables;
  if (std::ranges::none_of(variables.families(),
                           [](const Family& family) { return family.is_own && family.size() > 0; }))
    fail(variables.families().front().place, format("the files of rank {} give it no variables", rank),
         "run fewer ranks, or spread the rows over the files more evenly");
  if (const Indices tied = variables.composites_among(Indices::run(0, variables.size())); !tied.empty())
    fail_unsupported(variables.composite_of(tied[0])->place,
                     "this ties several variables together, and a split model is not rewritten to part them",
                     "write it as functions of single variables or of linear sums, or solve the model with `sep`");
  auto recognized = std::make_shared<const Recognized>(recognize(model));
  if (recognized->instance.convex) return recognized;
  fail_ties_parts(
      recognized->has_bent_rows && !model.row_parts.empty() ? model.row_parts[0].place : model.objective->place,
      "this is not convex and needs a search",
      "make it convex, with bounds on single variables if that helps, or solve the model with `sep`");
}

void solve_portion(Outcome& outcome, const solvers::Options& options, solvers::Ranks& ranks) {
  const Portion portion(outcome, ranks);
  const solvers::Traffic before = ranks.traffic();
  solvers::Answer& answer = outcome.answer = solvers::solve_instance(portion.instance(), options);
  outcome.traffic = {ranks.traffic().reduced - before.reduced, ranks.traffic().sent - before.sent};
  if (answer.misfit_row != no_index) refuse_row(outcome, answer.misfit_row);
  if (ranks.all(!answer.x.empty())) outcome.shared_values = shared_row_values(portion.instance(), answer.x);
  portion.restore(answer);
}

}  // namespace sep::runtime
