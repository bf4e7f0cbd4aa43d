#pragma once

#include "linalg/factor.hpp"

namespace sep::solvers {

/// Solves [H J'; J D], with H and D diagonal, through D - J*inv(H)*J'. Where J's columns are short, forming that
/// directly takes far less memory than having the variables in the factor.
class NormalEquations {
 public:
  /// `columns` is the transpose of `rows`.
  static bool suit(const CsrMatrix& columns);
  NormalEquations(const CsrMatrix& rows, const CsrMatrix& columns);

  /// As a Factor's, over the variables and then the rows. `entries` are J's.
  bool compute(const Doubles& diagonal, const Doubles& entries, const Doubles& floors);
  void solve(Doubles& right_side) const;

 private:
  /// Two entries of J in one column, and the entry below the diagonal that their product adds to.
  struct Pair {
    Index sum, later, earlier;
  };

  const CsrMatrix& rows_;
  std::size_t n_;
  Vec<Pair> pairs_;
  std::unique_ptr<Factor> factor_;
  Doubles inverses_;  ///< of H
  Doubles scaled_;    ///< J*inv(H)
  Doubles below_;
};

}  // namespace sep::solvers
