#pragma once

// The rule for a sum or a maximum within a larger expression: it becomes a variable t of its own, with rows that keep
// t above it, or below it if the model gains from a larger value. The model then pushes t onto it.
// Condition: all terms that have t push it the same way, throughout its range. Nothing is to be undone.

#include "rewrite/workspace.hpp"

namespace sep::runtime {

/// Finds which way the model pushes each composite that is left in it.
class Pressures {
 public:
  explicit Pressures(Workspace& workspace) : workspace_(workspace) {}

  /// Takes in the composites of an expression that is to be small. Fails on one that is not pushed one way only.
  void add(const Separable& one_cell);

  struct Pressure {
    Index variable = 0;
    int way = 0;  ///< 1 if the model gains from a smaller value
    Place place;
    bool is_curved = false;  ///< whether it is in some term that is not linear
  };
  /// The last composite that has not been taken. Those that use it have all been taken before.
  std::optional<Pressure> take();

 private:
  int way_of_entry(const Part& part, std::size_t entry);

  Workspace& workspace_;
  std::map<Index, Pressure> waiting_;
};

/// The expressions that must each be at most 0 to hold a composite in place against its pressure.
Separable epigraph_of(Workspace& workspace, const Pressures::Pressure& pressure);

/// The same expression with what its linear composite sums stand for in their place.
Separable with_sums_opened(Workspace& workspace, Separable one_cell);

}  // namespace sep::runtime
