#pragma once

#include "rewrite/goal.hpp"

namespace sep::runtime {

/// The first stage: a model whose objective and rows have lost their outer functions. Composites within them are left.
struct Peeled {
  Peeled(std::shared_ptr<const Model> written, Tactic chosen);

  Workspace workspace;
  Tactic tactic;
  Goal objective;
  std::map<Index, Goal> rows;     ///< those that need rewriting
  std::vector<Part> other_parts;  ///< of the other curved rows
  std::vector<Separable> floors;  ///< that must be at most 0, to keep denominators off 0

 private:
  void keep_off_zero(const Separable& denominator);
};

}  // namespace sep::runtime
