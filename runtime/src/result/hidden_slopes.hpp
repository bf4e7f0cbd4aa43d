#pragma once

#include <list>
#include "model/model.hpp"
#include "solvers/analysis.hpp"

namespace sep::runtime {

/// How the hidden variables of a solved model move with the others, by the chain rule. Where several rows hold one in
/// place, as for a maximum, each counts by its share of their prices.
class HiddenSlopes {
 public:
  /// The model must outlive this.
  HiddenSlopes(const Model& model, const solvers::Instance& instance, const solvers::Point& point,
               const solvers::Margins& margins);
  HiddenSlopes(HiddenSlopes&&) = default;

  /// What variable j adds to the slope of the cost through hidden variables.
  [[nodiscard]] double through(std::size_t j) const { return through_.empty() ? 0 : through_[j]; }
  /// How far every variable moves for a unit of variable j.
  [[nodiscard]] Doubles moves_with(Index j, std::size_t size) const;

 private:
  /// A part of the hidden variable's move: `share` times the row's other terms.
  struct Tie {
    Index variable;
    double share;
    const solvers::Row* row;  ///< the model's, or a tangent
  };
  void add_ties(const Relation& relation, const solvers::Instance& instance, const solvers::Point& point);

  std::vector<Tie> ties_;  ///< each after those that use its variable
  std::list<solvers::Row> tangents_;
  Doubles through_;
};

}  // namespace sep::runtime
