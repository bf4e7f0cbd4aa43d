#pragma once

#include <deque>
#include "model/domain.hpp"
#include "model/separable.hpp"
#include "solvers/instance.hpp"
#include "support/hash_stack.hpp"

namespace sep::runtime {

/// Something with a name and one or more members: a variable or a constraint as the user wrote it.
struct Named {
  std::string name;
  DomainPtr domain;   ///< null for a single one
  FieldPtr spelling;  ///< if set, each member's whole name, as with x1, x2, ...
  Place place;
  bool is_own = false;  ///< in a split model, each rank has other members

  [[nodiscard]] std::size_t size() const { return width_of(domain); }
  [[nodiscard]] std::string member_name(std::size_t member) const {
    return spelling ? spelling->label(member) : domain ? name + "[" + domain->label(member) + "]" : name;
  }
};

/// Variables with consecutive numbers.
struct Family : Named {
  Index first = 0;
  bool integer = false;
  bool listed = false;  ///< each member is one of a list of numbers, which are the ends of its gaps and its bounds
  /// What `or 0` or a list leaves out, by member and then rising. Null if nothing is.
  std::shared_ptr<const std::vector<solvers::Break>> gaps{};

  [[nodiscard]] bool has_decisions() const { return integer || listed || gaps; }
};

/// Hidden variables that each stand for something of several variables that is not linear. A model with these is
/// separable only in name, and is rewritten before it is solved.
struct Composite {
  enum class Type : std::uint8_t { sum, product, maximum };

  Type type = Type::sum;
  std::size_t size = 1;
  Separable operands;
  Indices owner;  ///< for each cell of the operands, the member that it belongs to
  Place place;
  Column exponent = 1;  ///< of each factor of a product: 1 or -1
  Index first = 0;
};

/// The variables of a model: the user's, and after them hidden ones. Each of those stands for a linear expression or a
/// composite of earlier ones. No linear expression holds a composite: that would be a composite sum.
class Variables {
 public:
  Index add(Family family);
  /// A new hidden variable for this linear expression.
  Index stand_in(Indices variables, Column coefficients);
  /// For each cell that has several terms, the same hidden variable each time; `no_index` for the others. Callers scale
  /// each first coefficient to 1, so that multiples of an expression share a variable.
  Vec<Index> stand_ins(const LinearCells& lines);

  /// A hidden variable for this linear expression and constant, which messages call by a member's name.
  Index stand_in_for(std::shared_ptr<const Named> named, std::size_t member, Indices variables, Column coefficients,
                     double constant);

  /// Returns the first of its members' variables.
  Index add(Composite composite);

  /// While this is set, expressions may hold the placeholders of a recurrence.
  void set_in_recursion(bool value) { in_recursion_ = value; }
  [[nodiscard]] bool is_in_recursion() const { return in_recursion_; }

  /// How many hidden variables and idle terms there are, so that later ones can be taken back.
  struct Mark {
    std::size_t hidden, idle_terms;
  };
  [[nodiscard]] Mark mark() const { return {slots_.size(), idle_terms_.size()}; }
  void roll_back(Mark mark);

  /// Takes the curved terms of weight 0 out of an expression, and keeps those that confine their variable.
  void set_aside_idle_terms(Separable& expression);
  /// Keeps the domain of these terms, whatever becomes of them.
  void keep_domain(Part part);
  /// Terms that count only for their domain. Their weights are 0.
  [[nodiscard]] const std::vector<Part>& idle_terms() const { return idle_terms_; }

  [[nodiscard]] std::size_t size() const { return visible_ + slots_.size(); }
  [[nodiscard]] std::size_t visible() const { return visible_; }
  [[nodiscard]] bool are_visible(const Indices& variables) const;
  [[nodiscard]] const std::vector<Family>& families() const { return families_; }
  [[nodiscard]] bool has_decisions() const { return has_decisions_; }
  [[nodiscard]] const Family& family_of(std::size_t variable) const;
  [[nodiscard]] bool is_integer(std::size_t variable) const {
    return variable < visible_ && family_of(variable).integer;
  }
  [[nodiscard]] bool is_listed(std::size_t variable) const { return variable < visible_ && family_of(variable).listed; }
  [[nodiscard]] bool is_discrete(std::size_t variable) const { return is_integer(variable) || is_listed(variable); }
  /// Their `variable` counts within the family.
  [[nodiscard]] std::span<const solvers::Break> gaps_of(std::size_t variable) const;
  /// The values that a discrete variable can take between these bounds, in rising order. Fails if they are too many.
  [[nodiscard]] std::vector<double> values_between(std::size_t variable, double lower, double upper,
                                                   const Place& place) const;
  /// Null unless the variable is a member of one.
  [[nodiscard]] const Composite* composite_of(std::size_t variable) const {
    const bool is_one =
        variable >= visible_ && variable < size() && slots_[variable - visible_] >= first_composite_slot;
    return is_one ? composites_[slots_[variable - visible_] - first_composite_slot].get() : nullptr;
  }
  /// Null unless the variable stands for a linear expression, which is then these terms less the row's side.
  [[nodiscard]] const solvers::Row* definition_of(std::size_t variable) const {
    const bool is_one = variable >= visible_ && variable < size() && slots_[variable - visible_] < first_composite_slot;
    return is_one ? &definitions_[slots_[variable - visible_]].row : nullptr;
  }
  [[nodiscard]] std::size_t composite_count() const { return composites_.size(); }
  [[nodiscard]] std::size_t definition_count() const { return definitions_.size(); }
  /// The positions among `variables` of the members of composites.
  [[nodiscard]] Indices composites_among(const Indices& variables) const;
  [[nodiscard]] bool has_composites(const Separable& expression) const;
  /// Also marks all that the marked variables stand for.
  void mark_sources(std::vector<bool>& marked) const;
  /// Only the variables that have a new `number`. Composites lose their operands, and so are free variables.
  [[nodiscard]] Variables renumbered(const Indices& number) const;

  /// A hidden variable goes by its `let`, or else by its expression.
  [[nodiscard]] std::string name(std::size_t variable) const;
  /// For each linear expression, the row that ties it to its variable, which comes last.
  void add_defining_rows(std::vector<solvers::Row>& rows) const;

 private:
  static constexpr Index first_composite_slot = Index{1} << 31U;

  struct Definition {
    solvers::Row row;
    Index variable = 0;
    std::shared_ptr<const Named> alias;
    std::size_t member = 0;
  };
  Index define(Definition definition);
  Index shared_stand_in(Indices variables, Column coefficients, std::uint64_t hash);

  std::vector<Family> families_;
  std::vector<Part> idle_terms_;
  std::size_t visible_ = 0;
  bool in_recursion_ = false;
  bool has_decisions_ = false;
  Vec<Index> slots_;  ///< for each hidden variable, its place among the definitions or the composites
  std::deque<Definition> definitions_;
  std::vector<std::shared_ptr<const Composite>> composites_;
  HashStack variables_by_hash_;
};

/// Whether each cell has a composite, or a term that is not linear.
std::vector<bool> curved_cells(const Separable& body, const Variables& variables);

}  // namespace sep::runtime
