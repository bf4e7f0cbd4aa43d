#pragma once

#include "model/formulas.hpp"
#include "support/failure.hpp"

namespace sep::runtime {

/// Many terms of one shape: entry k adds weight_k * atom_k(x[variable_k]) to cell `cell_k`.
struct Part {
  Indices cell;
  Indices variable;
  Column weight = 1;
  Formula atom;  ///< never a sum
  Place place;

  [[nodiscard]] std::size_t size() const { return variable.size(); }
  [[nodiscard]] bool is_linear() const { return atom.fn() == Fn::variable; }
  [[nodiscard]] Part gather(const Indices& entries) const {
    return {cell.gather(entries), variable.gather(entries), weight.gather(entries), atom.gather(entries), place};
  }
};

/// An array of cells, each a constant plus a sum of one-variable functions.
struct Separable {
  std::size_t cells = 1;
  Column constant;
  std::vector<Part> parts;

  /// One cell for each member of `formula`.
  static Separable of(const Indices& variable, const Formula& formula, const Place& place);

  [[nodiscard]] bool is_linear() const { return std::ranges::all_of(parts, &Part::is_linear); }
  [[nodiscard]] Separable gather(const Indices& from, const Place& place) const;
  /// Adds up the cells that have the same `owner`.
  [[nodiscard]] Separable summed(const Indices& owner, std::size_t owners) const;
  void add(Separable other);
  void multiply(const Column& factor);
  void divide(const Column& divisor);
};

Column sum_by_owner(const Column& values, const Indices& owner, std::size_t owners);

/// The linear parts cell by cell, each with rising variables, like terms merged and zeros dropped.
struct LinearCells {
  Vec<std::size_t> start;
  Indices variable;
  Column coefficient;

  [[nodiscard]] std::size_t count(std::size_t cell) const { return start[cell + 1] - start[cell]; }
  [[nodiscard]] Part as_part(const Place& place) const;
};

LinearCells linear_cells(const Separable& expression);

}  // namespace sep::runtime
