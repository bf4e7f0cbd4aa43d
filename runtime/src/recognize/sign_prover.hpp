#pragma once

#include <deque>

#include "recognize/enclosure.hpp"

namespace sep::runtime {

enum class Sign : std::int8_t { negative = -1, undecided = 0, positive = 1 };

/// Where a function keeps one sign. `positive` includes 0.
struct Stretch {
  double from = 0;
  double to = 0;
  Sign sign = Sign::undecided;
};

/// Proves the sign of a smooth formula, or of one of its derivatives, over intervals. Nothing is sampled. A value may
/// be on the wrong side by 1e-12 of its terms, so that 0.1*x^3 - 0.3*x^2 is convex from exactly 1 on.
class SignProver {
 public:
  SignProver(const Formula& formula, int order);

  /// Whether the function is 0 everywhere for this member.
  [[nodiscard]] bool vanishes(std::size_t member) const;
  /// One test for the first `count` members together. False means only that it did not suffice.
  [[nodiscard]] bool all_have(Sign sign, std::size_t count, const Column& lower, const Column& upper,
                              bool strictly = false) const;
  /// Stretches that cover [lower, upper]. With `until_negative` it ends at the first that is not positive.
  std::vector<Stretch> chart(std::size_t member, double lower, double upper, bool until_negative = false);

 private:
  struct Box {
    std::size_t member;
    double lower, upper;
  };
  /// What is known on a box; both can hold where the function is within rounding of 0.
  struct Known {
    bool at_least_zero = false;
    bool at_most_zero = false;
    bool crosses_once = false;

    [[nodiscard]] bool any() const { return at_least_zero || at_most_zero; }
  };

  static Known known_of(const Interval& range, Interval::Real slack) {
    return {range.low >= -slack, range.high <= slack};
  }
  [[nodiscard]] Enclosure enclose(const Box& box) const;
  [[nodiscard]] static Interval cofactor_range(const Factored& level, const Enclosure& enclosure);
  [[nodiscard]] Interval cofactor_at(std::size_t depth, std::size_t member, double x) const;
  bool deepen(std::size_t depth);
  Known examine(std::size_t depth, const Box& box);
  Known examine_by_slope(std::size_t depth, const Box& box, const Enclosure& enclosure, Interval::Real slack);
  [[nodiscard]] double crossing(const Box& box) const;
  [[nodiscard]] double split_point(const Box& box) const;

  Algebra algebra_;
  /// The function, then the derivative of its cofactor, and so on. Empty if it was too intricate.
  std::deque<Factored> levels_;
  bool deepest_ = false;
};

/// Calls `work(first, count)` on parts of a block that are small enough to prove together within the cache.
template <class Work>
void for_proof_chunks(std::size_t size, Work work) {
  constexpr std::size_t chunk = 4096;
  for (std::size_t first = 0; first < size; first += chunk) work(first, std::min(chunk, size - first));
}

/// A presentable point of [from, to], whose ends may be infinite.
double witness_in(double from, double to);

}  // namespace sep::runtime
