#pragma once

#include <map>

#include "model/model.hpp"
#include "recognize/function_set.hpp"
#include "rewrite/trend.hpp"

namespace sep::runtime {

/// One rewriting that was made, in words.
struct Step {
  Place place;
  std::string_view text;
};

/// The operands of one member of a composite.
struct Operands {
  Separable cells;
  Column exponent = 1;
};

/// A product of two linear expressions.
struct Bilinear {
  const LinearCells* lines;
  const Column* constants;
  Index first, second;  ///< cells of those
};

/// The squares that a matrix became, where those are worth the solvers' knowing.
struct Coupled {
  solvers::Coupling coupling;  ///< without its rows
  double first_weight = 0;     ///< of the first square, in x'Mx itself
};

/// What the rules share: the model's variables, to which they add, and what is proved of those. A copy is independent.
class Workspace {
 public:
  explicit Workspace(std::shared_ptr<const Model> written);

  [[nodiscard]] const Model& written() const { return *written_; }
  Variables& variables() { return variables_; }
  [[nodiscard]] const Variables& variables() const { return variables_; }
  [[nodiscard]] bool is(Index j, Composite::Type type) const {
    return variables_.composite_of(j) != nullptr && variables_.composite_of(j)->type == type;
  }

  Operands operands_of(Index j);
  std::optional<Bilinear> as_bilinear(Index j);
  /// What a composite sum stands for, with its cross terms as squares if they allow it.
  const Separable& sum_of(Index j);
  /// A new composite sum.
  Index add_sum(Separable one_cell, const Place& place);

  // ranges.cpp. Each encloses the values at all feasible points.
  Interval range_of(Index j);
  std::vector<Interval> ranges_of(const Separable& expression);
  /// Tries ever harder, until the range passes `suffices`: with squares, with the bounds that the rows imply, and for a
  /// linear expression with linear programs.
  Interval range_of(const Separable& one_cell, const std::function<bool(const Interval&)>& suffices);

  void note(const Place& place, std::string_view text);
  [[nodiscard]] const std::vector<Step>& steps() const { return steps_; }
  std::vector<Coupled>& couplings() { return couplings_; }
  /// The first function whose domain the rewritten model does not keep to, so that it may have more points.
  [[nodiscard]] const std::optional<Place>& loose_domain() const { return loose_domain_; }
  void loosen_domain(const Place& place) { loose_domain_ = loose_domain_.value_or(place); }

  /// Fails as `unsupported`, on a term that has the hidden variable `j`.
  [[noreturn]] void refuse(const Place& place, Index j, std::string_view reason, std::string help);

 private:
  struct Contents;
  Contents& contents_of(const Composite& composite);
  void keep_domains();
  void add_ranges(const Composite& composite);
  [[nodiscard]] Interval known_range(Index j) const;
  [[nodiscard]] std::vector<Interval> known_ranges(const Separable& expression) const;
  [[nodiscard]] Interval range_by_programs(const Separable& one_cell, Interval range) const;

  std::shared_ptr<const Model> written_;
  Variables variables_;
  std::map<Index, std::shared_ptr<Contents>> contents_;  ///< by each composite's first variable
  std::map<Index, Separable> sums_;
  Box box_;
  bool box_is_implied_ = false;
  std::vector<Interval> hidden_ranges_;  ///< as far as they are worked out
  std::vector<Step> steps_;
  std::vector<Coupled> couplings_;
  std::optional<Place> loose_domain_;
};

/// formula(x[variable]) as an expression of one cell.
Separable one_term(Index variable, const Formula& formula, const Place& place);
/// Takes the entries of composites that pass `test(part, entry)` out of an expression, each as a part of its own.
std::vector<Part> take_entries(Separable& expression, const Variables& variables,
                               const std::function<bool(const Part&, std::size_t)>& test);

}  // namespace sep::runtime
