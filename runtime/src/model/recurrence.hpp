#pragma once

// Members that are linear in other members: s = A*s + b, where A has no circle.

#include "model/variables.hpp"

namespace sep::runtime {

/// While a recurrence is evaluated, its member m appears as the variable `first_placeholder + m`.
inline constexpr Index first_placeholder = Index{1} << 31U;

inline bool has_placeholders(const Separable& expression) {
  return std::ranges::any_of(expression.parts, [](const Part& part) {
    return part.is_linear() &&
           !where(part.size(), [&](std::size_t k) { return part.variable[k] >= first_placeholder; }).empty();
  });
}

/// The members of a recurrence from `first` on, up to the next of these.
struct Members {
  std::shared_ptr<const Named> named;
  std::size_t first = 0;
};
const Members& members_with(const std::vector<Members>& all, std::size_t member);

/// The error for members of which each needs the next, and the last the first.
[[noreturn]] void fail_circle(const std::vector<Members>& all, std::span<const Index> circle);

/// The error for a curved function of placeholders.
[[noreturn]] void fail_whole_let(const Place& place);

/// `steps` without its placeholders, which must occur only in linear terms. A member with more than `most_terms`
/// linear terms becomes a hidden variable, so that a long chain stays linear in its length. So does each member of a
/// long chain that carries curved terms on.
Separable solve_recurrence(const Separable& steps, const std::vector<Members>& names, std::size_t most_terms,
                           Variables& variables);

}  // namespace sep::runtime
