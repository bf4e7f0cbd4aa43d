#include "rewrite/rewrite.hpp"

#include "rewrite/dinkelbach.hpp"

namespace sep::runtime {
namespace {

/// Which of them recognises first, or failing a convex one, which recognises at all.
template <class Result, class Choices, class Make, class IsConvex>
Result first_convex(const Choices& choices, Make make, IsConvex is_convex) {
  std::optional<Result> fallback;
  std::optional<Failure> first_failure;
  for (const auto& choice : choices) {
    try {
      Result result = make(choice);
      if (is_convex(result)) return result;
      if (!fallback) fallback = std::move(result);
    } catch (const Failure& failure) {
      if (!first_failure) first_failure = failure;
    }
  }
  if (!fallback && first_failure) throw Failure(*first_failure);
  return std::move(fallback).value_or(Result());
}

bool is_convex(const Lowered& lowered) { return lowered.recognized->instance.convex; }

Rewritten rewrite_by(const std::shared_ptr<const Model>& written, Tactic tactic) {
  const auto peeled = std::make_shared<const Peeled>(written, tactic);
  const std::optional<Ratio>& ratio = peeled->objective.ratio;
  if (!ratio) return {peeled, lower(*peeled, peeled->objective.body)};
  const auto lower_at = [&](double level) { return lower(*peeled, at_level(*ratio, level)); };
  return {peeled, first_convex<Lowered>(std::array{written->sense(), -written->sense()}, lower_at, is_convex)};
}

}  // namespace

Rewritten rewrite(const std::shared_ptr<const Model>& written) {
  return first_convex<Rewritten>(
      std::array{Tactic::ratios_first, Tactic::logarithms_first, Tactic::eager},
      [&](Tactic tactic) { return rewrite_by(written, tactic); },
      [](const Rewritten& own) { return is_convex(own.lowered); });
}

std::optional<Rewritten> rewrite_refused(const std::shared_ptr<const Model>& written) {
  try {
    if (written->variables->definition_count() > 0) return rewrite_by(written, Tactic::eager);
  } catch (const Failure&) {  // the first refusal speaks of the model as written
  }
  return std::nullopt;
}

}  // namespace sep::runtime
