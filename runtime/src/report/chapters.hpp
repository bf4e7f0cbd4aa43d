#pragma once

// Reports follow the model's shape: each indexed family is a chapter, and the single ones share one.

#include "result/outcome.hpp"

namespace sep::runtime {

enum class Topic : std::uint8_t { variable, expression, constraint };

struct Chapter {
  Topic topic = Topic::variable;
  const Named* family = nullptr;  ///< null for the single ones, which include x1, x2, ...
  Indices items;                  ///< their numbers among the outcome's variables, expressions or constraints
  Indices members;                ///< of the family, for each item

  [[nodiscard]] std::size_t size() const { return items.size(); }
};

/// In the model's order.
std::vector<Chapter> chapters_of(const Outcome& outcome, Topic topic);

/// For each item, its value; for a constraint, its price.
Doubles figures_of(const Outcome& outcome, const Chapter& chapter);

/// For variables and expressions.
bool is_all_zero(const Outcome& outcome, const Chapter& chapter);

/// Whether the answer presses on the constraint, or at least touches it.
bool is_binding(const Constraint& constraint);

/// The constraints to show of a chapter: binding ones first, and of a long one those with the largest prices.
struct BindingFirst {
  Indices items;
  std::size_t binding = 0;  ///< in the whole chapter
  const Chapter* chapter = nullptr;
};
/// Chapters with binding constraints come first too. `shown(n)` is how many of n to show.
std::vector<BindingFirst> binding_first(const Outcome& outcome, const std::vector<Chapter>& chapters,
                                        const std::function<std::size_t(std::size_t)>& shown);

/// For each place of the domain, the header of the table column that its keys come from; empty if there is none.
std::vector<std::string> key_headers_of(const Domain& domain);
/// The same, or else the name of the set.
std::vector<std::string> index_names_of(const Domain& domain, const Outcome& outcome);

}  // namespace sep::runtime
