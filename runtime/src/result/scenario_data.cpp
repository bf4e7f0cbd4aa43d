#include "result/scenario_data.hpp"

namespace sep::runtime {
namespace {

/// `figure(outcome, i)` is a name with its number.
template <class Count, class Figure>
SideBySide side_by_side(const ScenarioData& data, Count count, Figure figure) {
  SideBySide table;
  std::unordered_map<std::string, std::size_t> rows;
  for (std::size_t k = 0; k < data.cases.size(); ++k) {
    const Outcome& outcome = data.outcome(k);
    Doubles& column = table.by_case.emplace_back();
    std::vector<bool> is_taken(table.names.size());
    for (std::size_t i = 0, size = count(outcome); i < size; ++i) {
      const auto [name, number] = figure(outcome, i);
      std::size_t row = i < table.names.size() && table.names[i] == name
                            ? i
                            : rows.try_emplace(name, table.names.size()).first->second;
      // Constraints without a label go by their text, which two may share.
      if (row >= is_taken.size() || is_taken[row]) {
        row = table.names.size();
        table.names.push_back(name);
        is_taken.push_back(false);
      }
      is_taken[row] = true;
      column.resize(table.names.size(), not_a_number);
      column[row] = number;
    }
  }
  return table;
}

}  // namespace

std::size_t ScenarioData::reference() const {
  for (std::size_t k = 0; k < cases.size(); ++k) {
    if (outcome(k).has_point()) return k;
  }
  return 0;
}

Indices SideBySide::telling_rows(std::size_t most) const {
  if (names.size() <= most) return Indices::run(0, names.size());
  return heaviest(names.size(), most, [&](std::size_t row) {
    double low = infinity;
    double high = -infinity;
    for (std::size_t k = 0; k < by_case.size(); ++k)
      std::tie(low, high) = std::pair(std::fmin(low, at(row, k)), std::fmax(high, at(row, k)));
    return finite_or(high - low, 0);
  });
}

SideBySide values_side_by_side(const ScenarioData& data) {
  return side_by_side(
      data, [](const Outcome& outcome) { return outcome.variable_count() + outcome.expression_count(); },
      [](const Outcome& outcome, std::size_t j) {
        return j < outcome.variable_count() ? std::pair(outcome.model->variables->name(j), outcome.answer.x[j] + 0.0)
                                            : outcome.expression(j - outcome.variable_count());
      });
}

SideBySide prices_side_by_side(const ScenarioData& data) {
  return side_by_side(
      data, [](const Outcome& outcome) { return outcome.listed().size(); },
      [](const Outcome& outcome, std::size_t i) {
        const Constraint constraint = outcome.constraint(i);
        return std::pair(constraint.name, constraint.price);
      });
}

}  // namespace sep::runtime
