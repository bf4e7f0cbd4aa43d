#pragma once

#include "model/model.hpp"
#include "recognize/grouping.hpp"

namespace sep::runtime {

/// Bounds on every variable.
struct Box {
  Column lower = -infinity;
  Column upper = infinity;
};

/// The objective, or all the curved rows together, as one-variable functions in slots.
struct FunctionSet : Grouped {
  const Model* model = nullptr;
  std::span<const Part> parts;  ///< as they were written, for messages
  Indices variable;             ///< of each slot
  Indices row;                  ///< of each slot; empty for the objective

  /// By slot and place, in order: the ends of stretches that stand for "just beside a jump".
  std::vector<std::pair<Index, double>> open_ends{};

  [[nodiscard]] bool is_open_end(Index slot, double x) const {
    return std::ranges::binary_search(open_ends, std::pair(slot, x));
  }
  [[nodiscard]] bool is_objective() const { return row.empty(); }
  [[nodiscard]] std::string variable_name(std::size_t slot) const { return model->variables->name(variable[slot]); }
  /// Where a block's members can be: their stretches, cut to the variables' bounds.
  [[nodiscard]] Box range_of(const Block& block, const Box& box) const;
  /// The text of the slot's terms that are most to blame for trouble at `x`.
  [[nodiscard]] Place place_of(std::size_t slot, double x) const;
};

FunctionSet objective_functions(const Model& model);
FunctionSet row_functions(const Model& model);
/// The terms that count only for their domain, each in a slot of its own.
FunctionSet idle_functions(const Model& model);

/// One member of one block.
struct PieceRef {
  Index block = 0;
  Index member = 0;
};

/// Calls `visit(slot, pieces)` for each slot that is in pieces, with them in rising order.
void visit_pieces(const FunctionSet& functions, const std::function<void(Index, std::span<const PieceRef>)>& visit);

}  // namespace sep::runtime
