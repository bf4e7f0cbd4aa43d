#pragma once

#include <cstddef>
#include <memory>
#include <span>
#include <string_view>
#include <utility>

namespace sep::solvers {

struct Answer;

enum class Status {
  optimal,     ///< the certificate holds for `x` and `prices`
  infeasible,  ///< `proof` has a weight for each row; no point within the bounds meets that combination
  unbounded,   ///< `proof` is a direction along which the cost falls for ever
  stopped,     ///< `x` is the best point so far, or empty; the certificate tells how good it is
};

/// Relative errors of an answer, computed from the problem and the answer alone.
struct Certificate {
  double primal = 0;  ///< the worst violation of a row
  double dual = 0;    ///< the worst violation of stationarity or sign; NaN after a global search
  double gap = 0;     ///< how much the objective could still differ from the optimum
};

/// The outcome of `solve`. Its spans last as long as it or a copy does.
class Solution {
 public:
  [[nodiscard]] Status status() const;
  [[nodiscard]] double objective() const;
  [[nodiscard]] std::span<const double> x() const;
  /// The change of the objective per unit rise of each row's binding side; NaN where no finite price exists.
  [[nodiscard]] std::span<const double> prices() const;
  [[nodiscard]] std::span<const double> proof() const;
  [[nodiscard]] Certificate certificate() const;
  /// What the status rests on, such as "dual bound" or "farkas"; "none" if nothing was proved.
  [[nodiscard]] std::string_view certificate_kind() const;
  [[nodiscard]] std::string_view method() const;
  [[nodiscard]] std::size_t steps() const;
  /// The time to find the answer, and the time to certify it.
  [[nodiscard]] double solve_seconds() const;
  [[nodiscard]] double check_seconds() const;

 private:
  friend struct Access;
  explicit Solution(std::shared_ptr<const Answer> answer) : answer_(std::move(answer)) {}

  std::shared_ptr<const Answer> answer_;
};

}  // namespace sep::solvers
