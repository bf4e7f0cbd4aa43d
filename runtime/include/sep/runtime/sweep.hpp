#pragma once

#include <iosfwd>
#include <memory>
#include <span>
#include <string>
#include <utility>
#include <vector>

#include "sep/runtime/result.hpp"

namespace sep::runtime {

struct SweepData;

struct SweepPoint {
  double value = 0;  ///< of the parameter
  Status status = Status::error;
  double objective = 0;        ///< NaN where there is no answer
  std::vector<double> prices;  ///< for `Sweep::constraint_names`; empty where there is no answer
  std::vector<double> values;  ///< for `Sweep::variable_names`; empty where there is no answer
};

struct Breakpoint {
  double value = 0;      ///< of the parameter
  std::string variable;  ///< or the constraint that begins or ceases to bind
  std::string event;     ///< as the parameter rises, such as "leaves lower" or "reaches upper"
};

/// A model's answers along one parameter. It never changes, and is cheap to copy.
class Sweep {
 public:
  /// Whether the sweep could be made. Infeasible points do not count against that.
  [[nodiscard]] bool ok() const;
  [[nodiscard]] const std::vector<lang::Diagnostic>& diagnostics() const;
  [[nodiscard]] const std::vector<SweepPoint>& points() const;
  /// Exact, and in rising order. They are found when the parameter moves only constants and bounds.
  [[nodiscard]] const std::vector<Breakpoint>& breakpoints() const;
  [[nodiscard]] const std::vector<std::string>& variable_names() const;
  [[nodiscard]] const std::vector<std::string>& constraint_names() const;

  void write(std::ostream& out, Format kind, const Style& style = {}) const;
  /// As `Result::save`.
  [[nodiscard]] Reply save(const std::string& path) const;

 private:
  friend struct Access;
  explicit Sweep(std::shared_ptr<const SweepData> data) : data_(std::move(data)) {}

  std::shared_ptr<const SweepData> data_;
};

}  // namespace sep::runtime
