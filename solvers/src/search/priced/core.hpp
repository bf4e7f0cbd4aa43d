#pragma once

// The dual function over choices: g(y) = sum over choices of their least (cost - y.usage) + y.side.

#include "search/priced/master.hpp"

namespace sep::solvers {

/// What is still open at a node. A choice with one point left is no longer among the options.
struct Core {
  std::vector<Option> options;  ///< by choice
  Sum cost;                     ///< of the settled choices, and the constant
  double cost_size = 0;
  std::array<Sum, most_shared_rows> usage{};
};

/// An option at some prices.
struct Priced {
  double x = 0;      ///< where its variable is best
  double cost = 0;   ///< there
  double bound = 0;  ///< on its cost less what the rows pay
};

Priced priced(const Choices& choices, const Option& option, const PerRow& prices);

/// Calls `visit(first, end)` with the positions of each choice's options.
template <class Visit>
void for_choices(std::span<const Option> options, Visit visit) {
  for (std::size_t first = 0, end = 0; first < options.size(); first = end) {
    while (end < options.size() && options[end].choice == options[first].choice) ++end;
    visit(first, end);
  }
}

/// Finds the prices at which g is greatest, with Kelley's planes kept in a box that follows them (Marsten's boxstep).
class DualAscent {
 public:
  explicit DualAscent(const Choices& choices);

  /// The option that each open choice takes in one plan of the mix.
  struct Part {
    double share = 0;
    std::vector<std::pair<Index, double>> picks;  ///< a position among the options, and its x
  };

  /// From `prices` on. It ends once the bound reaches `limit`, or can gain no more than `enough(bound)`.
  void run(const Core& core, const PerRow& prices, double limit, const std::function<double(double)>& enough);

  /// g(y), less its rounding.
  [[nodiscard]] double bound() const { return bound_; }
  [[nodiscard]] const PerRow& prices() const { return prices_; }
  /// What a unit of each row is worth, even where its price is 0.
  [[nodiscard]] double weight(std::size_t row) const { return std::abs(prices_[row]) + least_widths_[row]; }
  /// A convex combination of plans that meets the rows, and costs about the bound.
  [[nodiscard]] std::vector<Part> mix(const Core& core);
  /// No plan costs more.
  [[nodiscard]] double ceiling() const { return ceiling_; }
  /// The options priced so far, with those that move counted by their greater cost.
  [[nodiscard]] std::size_t work() const { return work_; }

 private:
  Master::Plan evaluate(const Core& core, const PerRow& prices, double& bound, Part* part = nullptr);

  const Choices& choices_;
  Master master_;
  PerRow least_widths_{};
  double ceiling_ = 0;
  std::vector<PerRow> tried_;
  std::vector<std::pair<std::size_t, double>> mix_;
  PerRow prices_{};
  double bound_ = -infinity;
  std::size_t work_ = 0;
};

}  // namespace sep::solvers
