#include "rewrite/peeled.hpp"

#include "model/cell_index.hpp"

namespace sep::runtime {

Peeled::Peeled(std::shared_ptr<const Model> written, Tactic chosen)
    : workspace(std::move(written)), tactic(chosen), objective{workspace.written().cost} {
  const Model& model = workspace.written();
  peel(workspace, objective, tactic);
  std::vector<bool> is_chosen(model.rows.size());
  for (const Part& part : model.row_parts) {
    const Indices cells =
        tactic == Tactic::eager ? part.cell : part.cell.gather(model.variables->composites_among(part.variable));
    for (std::size_t k = 0; k < cells.size(); ++k) is_chosen[cells[k]] = true;
  }
  const CellIndex index(model.row_parts, model.rows.size());
  for (Index i = 0; i < is_chosen.size(); ++i) {
    if (is_chosen[i]) peel(workspace, rows[i] = Goal{{1, 0, index.pick(i)}, model.rows[i].upper}, tactic);
  }
  if (objective.ratio) keep_off_zero(objective.ratio->denominator);
  for (const auto& entry : rows) {
    for (const Separable& denominator : entry.second.denominators) keep_off_zero(denominator);
  }
  for (const Part& part : model.row_parts) {
    const Indices kept = where(part.size(), [&](std::size_t k) { return !is_chosen[part.cell[k]]; });
    if (!kept.empty()) other_parts.push_back(part.gather(kept));
  }
}

void Peeled::keep_off_zero(const Separable& denominator) {
  const std::optional<double> step = least_step_of(workspace, denominator);
  if (!step) return;
  floors.push_back(denominator);
  floors.back().multiply(-1);
  floors.back().add({1, *step, {}});
}

}  // namespace sep::runtime
