#pragma once

#include "recognize/recognize.hpp"
#include "rewrite/peeled.hpp"

namespace sep::runtime {

/// A row that has a sum of squares and nothing else. It is to stay below the square of a variable.
struct Root {
  Index row = 0;
  Index variable = 0;
  double constant = 0;  ///< of the squares
};

/// The second stage: a separable model. The user's variables and rows keep their numbers.
struct Lowered {
  std::shared_ptr<const Model> model;
  std::shared_ptr<const Recognized> recognized;
  std::vector<Root> roots;
  std::vector<Step> steps;
  std::optional<Place> loose_domain;  ///< see Workspace
  Doubles row_constants;              ///< that were moved into the side of each of the user's rows
};

/// With `cost` as the objective, since a ratio needs many. Throws Failure.
Lowered lower(const Peeled& peeled, Separable cost);

}  // namespace sep::runtime
