#pragma once

#include <iosfwd>
#include <memory>
#include <string>
#include <utility>
#include <vector>

#include "sep/runtime/result.hpp"

namespace sep::runtime {

struct ScenarioData;

struct Scenario {
  std::string name;
  Result result;
};

/// A model's answers to the cases of a table. It never changes, and is cheap to copy.
class Scenarios {
 public:
  /// Whether the cases could be tried. One that fails does not count against that.
  [[nodiscard]] bool ok() const;
  /// What is wrong with the table, and the cases' own errors and warnings, each once.
  [[nodiscard]] const std::vector<lang::Diagnostic>& diagnostics() const;
  [[nodiscard]] const std::vector<Scenario>& cases() const;

  void write(std::ostream& out, Format kind, const Style& style = {}) const;
  /// As `Result::save`.
  [[nodiscard]] Reply save(const std::string& path) const;

 private:
  friend struct Access;
  explicit Scenarios(std::shared_ptr<const ScenarioData> data) : data_(std::move(data)) {}

  std::shared_ptr<const ScenarioData> data_;
};

}  // namespace sep::runtime
