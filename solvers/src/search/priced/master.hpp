#pragma once

// The master problem of Kelley's cutting planes. Each evaluation of g gives a whole plan that may miss the rows. The
// master mixes those plans at least cost, and pays for any miss at the prices on the faces of a box. Its own prices are
// where the planes under which g lies are highest in that box.

#include <vector>

#include "search/priced/choices.hpp"

namespace sep::solvers {

class Master {
 public:
  struct Plan {
    double cost = 0;
    PerRow excess{};  ///< over the side of each row
  };

  explicit Master(const Choices& choices);

  /// Forgets all other plans.
  void restart(const Plan& first);
  void add(const Plan& plan);
  /// With each price between `least` and `most`. False if the simplex method lost its way.
  bool solve(const PerRow& least, const PerRow& most);

  /// No g(y) within the box is above this.
  [[nodiscard]] double value() const { return value_; }
  [[nodiscard]] const PerRow& prices() const { return prices_; }
  /// 1 if the mix falls short in this row, -1 if it is over, and else 0.
  [[nodiscard]] int miss(std::size_t row) const;
  /// The plans in the mix, with their shares.
  [[nodiscard]] std::vector<std::pair<std::size_t, double>> mix() const;

 private:
  using Real = long double;
  /// One entry for each row, scaled by its size, and then one that counts the shares.
  using Vector = std::array<Real, most_shared_rows + 1>;

  struct Candidate {
    Real cost = 0;
    Vector entries{};
  };

  [[nodiscard]] std::size_t entering(const Vector& duals) const;
  bool pivot(std::size_t column);

  std::size_t rows_;
  PerRow scales_{};
  double origin_ = 0;               ///< costs are measured from the first plan's, so that what they share cancels
  std::vector<Candidate> columns_;  ///< for each row a shortfall and an excess, and then the plans
  std::array<std::size_t, most_shared_rows + 1> basis_{};
  std::array<Vector, most_shared_rows + 1> inverse_{};  ///< its last column holds the shares
  double value_ = 0;
  PerRow prices_{};
};

}  // namespace sep::solvers
