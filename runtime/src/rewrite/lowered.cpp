#include "rewrite/lowered.hpp"

#include "model/cell_index.hpp"
#include "rewrite/epigraph.hpp"
#include "rewrite/logarithm.hpp"
#include "rewrite/renumber.hpp"
#include "rewrite/root.hpp"
#include "rewrite/squares.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

class Lowering {
 public:
  explicit Lowering(const Peeled& peeled)
      : peeled_(peeled),
        workspace_(peeled.workspace),
        pressures_(workspace_),
        model_(workspace_.written()),
        has_integers_(std::ranges::any_of(workspace_.variables().families(), &Family::has_decisions)) {
    model_.rows.resize(model_.stated_rows());
    model_.row_parts = peeled.other_parts;
    result_.row_constants.assign(model_.rows.size(), 0.0);
  }

  Lowered run(Separable cost) {
    model_.cost = separated(with_sums_opened(workspace_, std::move(cost)), model_.sense());
    for (const auto& [i, goal] : peeled_.rows) add_stated_row(i, goal);
    for (const Separable& floor : peeled_.floors)
      add_rows(floor, {no_index, -1, floor.parts[0].place}, "a denominator that is to stay off 0 must be concave");
    while (const std::optional<Pressures::Pressure> pressure = pressures_.take()) hold_in_place(*pressure);
    return finish();
  }

 private:
  /// With only such composites left as a variable and rows can stand in for.
  Separable separated(Separable body, double turned) {
    body = with_logarithms(workspace_, std::move(body));
    if (has_cross_terms(workspace_, body) || (peeled_.tactic == Tactic::eager && has_mixed_squares(workspace_, body)))
      body = with_squares(workspace_, body, turned);
    std::vector<Separable> replacements;
    // The search on a root's weight needs a convex model.
    take_entries(body, workspace_.variables(), [&](const Part& part, std::size_t k) {
      if (part.weight[k] == 0) return true;
      std::optional<RootTerm> root =
          has_integers_ || part.is_linear() ? std::nullopt : as_root_term(workspace_, part.gather(Indices::run(k, 1)));
      if (!root) return false;
      replacements.push_back(std::move(root->term));
      squares_of_root_[root->variable] = std::move(root->squares);
      return true;
    });
    for (Separable& term : replacements) body.add(std::move(term));
    pressures_.add(body);
    return body;
  }

  /// Makes the rows from `first` on hold each cell at or below `side`.
  void fill_rows(const Separable& cells, Index first, double side) {
    std::vector<bool> curved(cells.cells);
    for (const Part& part : cells.parts) {
      for (std::size_t k = 0; !part.is_linear() && k < part.size(); ++k) curved[part.cell[k]] = true;
    }
    const LinearCells linear = linear_cells(cells);
    for (std::size_t cell = 0; cell < cells.cells; ++cell) {
      const std::size_t count = curved[cell] ? 0 : linear.count(cell);
      model_.rows[first + cell] = {linear.variable.slice(linear.start[cell], count),
                                   linear.coefficient.slice(linear.start[cell], count),
                                   -infinity,
                                   std::isinf(side) ? side : decimal_sum(side, -cells.constant[cell]),
                                   {},
                                   std::abs(cells.constant[cell])};
    }
    for (const Part& whole : cells.parts) {
      Part part = whole.gather(where(whole.size(), [&](std::size_t k) { return curved[whole.cell[k]]; }));
      part.cell = part.cell.shifted(first);
      if (part.size() > 0) model_.row_parts.push_back(std::move(part));
    }
  }

  void add_stated_row(Index i, const Goal& goal) {
    const Separable body = separated(goal.body, origin_of(model_, i).link->sign);
    const double constants = goal.outer.empty() && goal.denominators.empty() ? model_.rows[i].constants : 0;
    fill_rows(body, i, goal.side.value_or(0));
    model_.rows[i].constants += constants;
    result_.row_constants[i] = body.constant[0];
  }

  /// Rows that keep each cell at or below `side`.
  void add_rows(const Separable& cells, const Pressures::Pressure& pressure, std::string reason, double side = 0) {
    const auto first = to_index(model_.rows.size());
    auto relation =
        std::make_shared<Relation>(Relation{{shortened(pressure.place.text()), nullptr, nullptr, pressure.place}});
    relation->links.push_back(
        {Indices::run(first, cells.cells), {}, 1, 0, -infinity, 0, static_cast<double>(pressure.way)});
    std::tie(relation->first_row, relation->rows, relation->reason, relation->defined) =
        std::tuple(first, to_index(cells.cells), std::move(reason), pressure.variable);
    model_.rows.resize(first + cells.cells);
    made_.push_back(relation);
    Separable others = cells;
    std::erase_if(others.parts, [&](const Part& part) { return part.variable[0] == pressure.variable; });
    if (!workspace_.variables().has_composites(others)) return fill_rows(cells, first, side);
    const CellIndex index(others.parts, cells.cells);
    for (Index cell = 0; cell < cells.cells; ++cell) {
      Separable body = separated({1, cells.constant[cell], index.pick(cell)}, pressure.way);
      if (pressure.variable != no_index)
        body.add(one_term(pressure.variable, scaled(-pressure.way, {}), pressure.place));
      fill_rows(body, first + cell, side);
    }
  }

  void hold_in_place(const Pressures::Pressure& pressure) {
    const Indices own = Indices::run(pressure.variable, 1);
    if (const auto root = squares_of_root_.find(pressure.variable); root != squares_of_root_.end()) {
      result_.roots.push_back({to_index(model_.rows.size()), pressure.variable, root->second.constant[0]});
      model_.bounds.push_back({own, 0, infinity, pressure.place});
      return add_rows(root->second, pressure, "a root needs a sum of squares", infinity);
    }
    if (pressure.is_curved) {
      const Interval range = workspace_.range_of(pressure.variable);
      // Terms that are flat throughout the range need no row, but must not leave it.
      (pressure.way != 0 ? model_.known_ranges : model_.bounds)
          .push_back({own, static_cast<double>(range.low), static_cast<double>(range.high), pressure.place});
    }
    if (pressure.way == 0) return;
    add_rows(epigraph_of(workspace_, pressure), pressure,
             format("the model gains where what `{}` holds is {}, so all its terms must be {}",
                    shortened(pressure.place.text()), pressure.way > 0 ? "small" : "large",
                    pressure.way > 0 ? "convex" : "concave"));
  }

  /// The matrix behind the objective's squares, if it has one.
  [[nodiscard]] solvers::Coupling coupling(const Indices& number, const Model& model) {
    for (const auto& [own, first_weight] : workspace_.couplings()) {
      const Index first = number[own.squares[0]];
      for (const Part& part : model.cost.parts) {
        const Indices found =
            where(part.is_linear() ? 0 : part.size(), [&](std::size_t k) { return part.variable[k] == first; });
        if (found.empty()) continue;
        Vec<Index> row_of(model.variables->size());
        for (std::size_t i = model.rows.size() - model.variables->definition_count(); i < model.rows.size(); ++i)
          row_of[model.rows[i].variables[model.rows[i].variables.size() - 1]] = to_index(i);
        const Indices squares = number.gather(own.squares);
        return {own.below, number.gather(own.variables), squares, Indices(std::move(row_of)).gather(squares),
                part.weight[found[0]] / first_weight};
      }
    }
    return {};
  }

  Lowered finish() {
    const Indices number = adopt_variables(model_, workspace_.variables());
    for (const std::shared_ptr<Relation>& relation : made_) {
      if (relation->defined != no_index) relation->defined = number[relation->defined];
      model_.relations.push_back(relation);
    }
    for (Root& root : result_.roots) root.variable = number[root.variable];
    result_.model = std::make_shared<Model>(std::move(model_));
    std::tie(result_.steps, result_.loose_domain) = std::pair(workspace_.steps(), workspace_.loose_domain());
    try {
      Recognized recognized = recognize(*result_.model);
      if (recognized.form == Form::scs || recognized.form == Form::cm) recognized.form = Form::general;
      if (recognized.form == Form::nonconvex && !result_.roots.empty())
        fail_unsupported(result_.model->objective->place,
                         "a part of the model is not convex, and it also has the root of a quadratic",
                         "the search on a root's weight needs all other terms to be convex");
      std::erase_if(recognized.instance.halves,
                    [&](const auto& pair) { return peeled_.rows.contains(pair[0]) || peeled_.rows.contains(pair[1]); });
      recognized.instance.coupling = coupling(number, *result_.model);
      result_.recognized = std::make_shared<Recognized>(std::move(recognized));
    } catch (Failure& failure) {
      if (!result_.steps.empty()) failure.diagnostic.message += ", once the model is rewritten";
      for (const Step& step : std::span(result_.steps).first(std::min<std::size_t>(2, result_.steps.size())))
        failure.diagnostic.related.push_back(step.place.excerpt(std::string(step.text)));
      throw;
    }
    return std::move(result_);
  }

  const Peeled& peeled_;
  Workspace workspace_;
  Pressures pressures_;
  Model model_;
  bool has_integers_;
  std::map<Index, Separable> squares_of_root_;
  std::vector<std::shared_ptr<Relation>> made_;
  Lowered result_;
};

}  // namespace

Lowered lower(const Peeled& peeled, Separable cost) { return Lowering(peeled).run(std::move(cost)); }

}  // namespace sep::runtime
