#pragma once

#include <unordered_map>

#include "model/domain.hpp"
#include "model/separable.hpp"
#include "solvers/instance.hpp"

namespace sep::runtime {

/// Something with a name and one or more members: a variable or a constraint as the user wrote it.
struct Named {
  std::string name;
  DomainPtr domain;   ///< null for a single one
  FieldPtr spelling;  ///< if set, each member's whole name, as with x1, x2, ...
  Place place;

  [[nodiscard]] std::size_t size() const { return width_of(domain); }
  [[nodiscard]] std::string member_name(std::size_t member) const {
    return spelling ? spelling->label(member) : domain ? name + "[" + domain->label(member) + "]" : name;
  }
};

/// Variables with consecutive numbers.
struct Family : Named {
  Index first = 0;
  bool integer = false;
};

/// The variables of a model: the user's, and after them hidden ones that each stand for a linear expression.
class Variables {
 public:
  Index add(Family family);
  /// The hidden variable for this linear expression; the same one each time unless `fresh`.
  /// Callers scale the first coefficient to 1, so that multiples of an expression share a variable.
  Index stand_in(Indices variables, Column coefficients, bool fresh = false);

  /// A hidden variable for this linear expression and constant, which messages call by a member's name.
  Index stand_in_for(std::shared_ptr<const Named> named, std::size_t member, Indices variables, Column coefficients,
                     double constant);

  /// While this is set, expressions may hold the placeholders of a recurrence.
  void set_in_recursion(bool value) { in_recursion_ = value; }
  [[nodiscard]] bool is_in_recursion() const { return in_recursion_; }

  /// How many hidden variables and idle terms there are, so that later ones can be taken back.
  struct Mark {
    std::size_t definitions, idle_terms;
  };
  [[nodiscard]] Mark mark() const { return {definitions_.size(), idle_terms_.size()}; }
  void roll_back(Mark mark);

  /// Takes the curved terms of weight 0 out of an expression, and keeps those that confine their variable.
  void set_aside_idle_terms(Separable& expression);
  /// Keeps the domain of these terms, whatever becomes of them.
  void keep_domain(Part part);
  /// Terms that count only for their domain. Their weights are 0.
  [[nodiscard]] const std::vector<Part>& idle_terms() const { return idle_terms_; }

  [[nodiscard]] std::size_t size() const { return visible_ + definitions_.size(); }
  [[nodiscard]] std::size_t visible() const { return visible_; }
  [[nodiscard]] bool are_visible(const Indices& variables) const;
  [[nodiscard]] const std::vector<Family>& families() const { return families_; }
  [[nodiscard]] const Family& family_of(std::size_t variable) const;
  [[nodiscard]] bool is_integer(std::size_t variable) const {
    return variable < visible_ && family_of(variable).integer;
  }
  /// A hidden variable goes by its `let`, or else by its expression.
  [[nodiscard]] std::string name(std::size_t variable) const;
  /// For each hidden variable, the row that ties it to its expression.
  [[nodiscard]] std::vector<solvers::Row> defining_rows() const;

 private:
  std::vector<Family> families_;
  std::vector<Part> idle_terms_;
  std::size_t visible_ = 0;
  bool in_recursion_ = false;
  std::vector<solvers::Row> definitions_;
  std::vector<std::pair<std::shared_ptr<const Named>, std::size_t>>
      aliases_;  ///< of the first definitions; some are null
  std::unordered_multimap<std::uint64_t, std::size_t> definitions_by_hash_;
};

}  // namespace sep::runtime
