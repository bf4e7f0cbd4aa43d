#pragma once

#include "model/environment.hpp"

namespace sep::runtime {

/// One relation of a constraint, for each of its members: lower <= body <= upper. Each became a row or a bound.
struct Link {
  Indices row;       ///< `no_index` where it is a bound
  Indices variable;  ///< where it is a bound, the body is coefficient*variable + offset
  Column coefficient;
  Column offset;  ///< the body's constant, which rows leave out
  Column lower, upper;
  double sign = 1;  ///< -1 if the rows hold the body negated, which makes `concave >= c` convex
  /// The side whose rise the price is for: whether it is constant, and its place in the chain.
  std::pair<bool, std::size_t> priced_side;

  bool is_half = false;  ///< it has one side of a range or an equality, and the link beside it has the other

  bool has_mirror = false;  ///< it is the first of two halves whose rows hold the same terms, negated

  /// Where the member is a bound, what this side makes of it.
  [[nodiscard]] double bound_at(double side, std::size_t member) const;
};

struct Relation : Named {
  bool named = false;
  bool has_totals = false;  ///< it sums over all ranks, so each member is a row even if this rank has one term of it
  std::vector<Link> links;  ///< two for a chain that has variables in an outer side
  Index first_row = 0;
  Index rows = 0;
  bool only_linear_rows = true;
  /// Set for rows that a rewriting made, which reports do not list: why their terms must bend as they do.
  std::string reason;

  Index defined = no_index;  ///< the hidden variable that such rows hold in place

  [[nodiscard]] bool is_stated() const { return reason.empty(); }
};

/// A model in numbers, before its functions have been looked at.
struct Model {
  std::shared_ptr<const Variables> variables;
  std::optional<Named> objective;
  bool maximize = false;
  Separable cost;  ///< the objective, negated if it is maximised
  std::vector<Bounds> bounds;
  std::vector<std::shared_ptr<const Relation>> relations;
  std::vector<solvers::Row> rows;    ///< after the relations' come those of hidden variables
  std::vector<Part> row_parts;       ///< the terms of curved rows; each entry's cell is its row
  std::vector<Bounds> known_ranges;  ///< that hold anyway, and so serve only for proofs
  std::vector<Diagnostic> warnings;
  std::shared_ptr<const void> sources;  ///< keeps every Place valid

  /// +1 or -1: turns a change of the cost into a change of the objective.
  [[nodiscard]] double sense() const { return maximize ? -1 : 1; }
  /// How many of the rows, from the first on, the user wrote.
  [[nodiscard]] std::size_t stated_rows() const;
};

/// A member of a relation.
struct RowOrigin {
  const Relation* relation = nullptr;  ///< null for the row of a hidden variable
  std::size_t member = 0;
  const Link* link = nullptr;

  [[nodiscard]] std::string name() const { return relation->member_name(member); }
};

RowOrigin origin_of(const Model& model, std::size_t row);

/// Appends the rows and bounds for lower <= body <= upper to `model`, and the link to `relation`.
void add_link(Model& model, Relation& relation, Separable body, const Column& lower, const Column& upper);

/// Evaluates a constraint statement into `model`.
void add_constraint(Model& model, const Statement& statement, Environment& environment);

/// Evaluates every statement but `print`. Throws Failures. The model need not have an objective.
Model build_model(std::span<const Statement> statements, Environment& environment);

}  // namespace sep::runtime
