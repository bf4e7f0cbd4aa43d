#pragma once

#include <vector>

#include "problem/instance.hpp"

namespace sep::solvers {

/// One function of one variable, as its smooth stretches in rising order.
using Arcs = std::span<const Arc>;

/// The arc that gives the value at `x`.
inline const Arc& arc_at(Arcs arcs, double x) {
  return *std::ranges::upper_bound(arcs.begin(), arcs.end() - 1, x, {}, &Arc::to);
}
inline double value_at(Arcs arcs, double x) { return arc_at(arcs, x).at(x).value; }
inline bool is_straight(const Arc& arc) { return arc.term->is_straight(arc.member); }
/// Whether the slope drops where `arcs[k]` begins.
bool bends_down_before(Arcs arcs, std::size_t k);

/// Values that a variable can take without a break between them.
struct Cell {
  double lower = 0, upper = 0;
  double from = 0, to = 0;  ///< the same, but an end on the open side of a jump is moved onto the jump

  static Cell between(double lower, double upper) { return {lower, upper, lower, upper}; }
  [[nodiscard]] bool is_point() const { return lower == upper; }
  [[nodiscard]] double distance_to(double x) const { return std::max({lower - x, x - upper, 0.0}); }
};

/// A variable's coefficient in a linear row.
struct RowEntry {
  Index row = 0;
  double coefficient = 0;
};

/// An instance by variable. A slot is one variable's function in the objective or in one curved row; slot j is the
/// cost of variable j.
class Functions {
 public:
  explicit Functions(const Instance& instance);

  [[nodiscard]] const Instance& instance() const { return instance_; }
  [[nodiscard]] std::size_t slots() const { return variable_.size(); }
  [[nodiscard]] Index variable(std::size_t slot) const { return variable_[slot]; }
  /// `no_index` for a cost.
  [[nodiscard]] Index row(std::size_t slot) const { return row_[slot]; }
  [[nodiscard]] Arcs arcs(std::size_t slot) const { return arcs_[slot]; }
  /// The variable's cost, and then its slots in rows.
  [[nodiscard]] std::span<const Index> slots_of(std::size_t j) const { return slots_of_[j]; }
  [[nodiscard]] std::span<const RowEntry> column(std::size_t j) const { return columns_[j]; }
  [[nodiscard]] std::span<const Break> breaks(std::size_t j) const { return breaks_[j]; }
  [[nodiscard]] bool is_integer(std::size_t j) const { return is_integer_[j]; }
  /// Whether the slot is convex, and its variable has no breaks.
  [[nodiscard]] bool is_convex(std::size_t slot) const { return is_convex_[slot]; }
  [[nodiscard]] bool is_convex_in(std::size_t j) const;

  /// The cells between two bounds, in rising order.
  [[nodiscard]] std::vector<Cell> cells(std::size_t j, double lower, double upper) const;
  /// The same, cut further so that each slot is one arc on each. Those of a continuous variable may share an end.
  [[nodiscard]] std::vector<Cell> smooth_cells(std::size_t j, double lower, double upper) const;
  /// The arc that holds on a smooth cell.
  [[nodiscard]] const Arc& arc_on(std::size_t slot, const Cell& cell) const { return arc_at(arcs(slot), cell.lower); }

 private:
  /// Lists that lie end to end.
  template <class Item>
  struct Lists {
    Vec<Index> start;
    std::vector<Item> items;

    /// `produce(add)` calls `add(list, item)` for each item, and is run twice.
    template <class Produce>
    void fill(std::size_t lists, const Produce& produce);
    std::span<const Item> operator[](std::size_t k) const { return {items.data() + start[k], start[k + 1] - start[k]}; }
  };

  void find_slots();

  const Instance& instance_;
  Vec<Index> variable_, row_;
  Lists<Arc> arcs_;
  Lists<Index> slots_of_;
  Lists<RowEntry> columns_;
  Lists<Break> breaks_;
  std::vector<bool> is_integer_, is_convex_;
};

/// The instance's bounds, tightened by its rows.
struct ImpliedBounds {
  explicit ImpliedBounds(const Functions& functions);

  Doubles lower, upper;
};

}  // namespace sep::solvers
