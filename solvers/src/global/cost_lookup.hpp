#pragma once

#include "instance.hpp"

namespace sep::solvers {

/// One smooth stretch of a variable's cost: a member of a term.
struct Arc {
  const Term* term = nullptr;
  Index member = 0;

  [[nodiscard]] double from() const { return term->from[member]; }
  [[nodiscard]] double to() const { return term->to[member]; }
  [[nodiscard]] Derivatives at(double x) const { return term->at(member, x); }
};

/// The costs by variable, for work on one variable at a time.
class CostLookup {
 public:
  explicit CostLookup(const Instance& instance);

  /// In rising order.
  [[nodiscard]] std::span<const Arc> arcs(std::size_t j) const {
    return {&arcs_[start_[j]], start_[j + 1] - start_[j]};
  }
  [[nodiscard]] Derivatives at(std::size_t j, double x) const {
    return std::ranges::find_if(arcs(j), [&](const Arc& arc) { return x < arc.to(); })->at(x);
  }
  /// Whether the slope drops where `arcs(j)[k]` begins.
  [[nodiscard]] bool bends_down_before(std::size_t j, std::size_t k) const;
  [[nodiscard]] bool is_convex(std::size_t j) const;

 private:
  Vec<Index> start_;
  std::vector<Arc> arcs_;
};

}  // namespace sep::solvers
