#pragma once

#include "result/outcome.hpp"

namespace sep::runtime {

/// What a case gives a parameter. Both parts are empty where it keeps the model's value.
struct Setting {
  double number = not_a_number;
  std::string text;
};

/// Everything that the cases of a table gave.
struct ScenarioData {
  std::string file;
  std::vector<Diagnostic> diagnostics;
  std::vector<std::string> parameters;
  std::vector<Scenario> cases;
  std::vector<std::vector<Setting>> settings;  ///< by case, and then by parameter
  std::shared_ptr<const Script> script;

  [[nodiscard]] const Outcome& outcome(std::size_t k) const { return Access::outcome_of(cases[k].result); }
  /// The first case that has a point, which the others are compared with; else the first.
  [[nodiscard]] std::size_t reference() const;
};

/// One figure for each name and case. A parameter may change which names there are.
struct SideBySide {
  std::vector<std::string> names;
  std::vector<Doubles> by_case;

  /// NaN where the case has no such figure.
  [[nodiscard]] double at(std::size_t name, std::size_t k) const {
    return name < by_case[k].size() ? by_case[k][name] : not_a_number;
  }
  /// All rows if they are at most `most`, or else those that differ most between the cases.
  [[nodiscard]] Indices telling_rows(std::size_t most) const;
};

/// Of the variables, and then the `let`s.
SideBySide values_side_by_side(const ScenarioData& data);
SideBySide prices_side_by_side(const ScenarioData& data);

}  // namespace sep::runtime
