#include "rewrite/factors.hpp"

namespace sep::runtime {

std::optional<PlainPower> as_plain_power(const Formula& atom, std::size_t member) {
  const bool is_power = atom.fn() == Fn::power;
  const std::optional<Line> line = solvers::as_line(is_power ? atom.arg(0) : atom);
  if (!line || line->constant[member] != 0 || line->slope[member] == 0) return std::nullopt;
  return PlainPower{line->slope[member], is_power ? atom.number(0)[member] : 1};
}

Vec<Index> term_counts(const Separable& expression) {
  Vec<Index> counts(expression.cells, 0);
  for (const Part& part : expression.parts) {
    for (std::size_t k = 0; k < part.size(); ++k) ++counts[part.cell[k]];
  }
  return counts;
}

Factors factors_of(Workspace& workspace, Index product) {
  Factors factors;
  for (std::vector<std::pair<Index, double>> waiting{{product, 1}}; !waiting.empty();) {
    Operands group = workspace.operands_of(waiting.back().first);
    group.exponent = group.exponent * waiting.back().second;
    waiting.pop_back();
    const Vec<Index> counts = term_counts(group.cells);
    const auto opens = [&](const Part& part, std::size_t k) {
      const Index cell = part.cell[k];
      const std::optional<PlainPower> power = as_plain_power(part.atom, k);
      if (!workspace.is(part.variable[k], Composite::Type::product) || !power || counts[cell] > 1 ||
          group.cells.constant[cell] != 0)
        return false;
      // (u^2)^0.5 is not u, unless u is known to be positive; a fractional exponent below asks for that.
      const double exponent = power->exponent * group.exponent[cell];
      const bool is_fractional =
          group.exponent[cell] != std::floor(group.exponent[cell]) || power->exponent != std::floor(power->exponent);
      if (is_fractional && (part.weight[k] <= 0 || power->slope < 0 || exponent == std::floor(exponent))) return false;
      factors.coefficient *= std::pow(
          part.weight[k] * std::pow(static_cast<long double>(power->slope), power->exponent), group.exponent[cell]);
      waiting.emplace_back(part.variable[k], exponent);
      return true;
    };
    std::vector<bool> is_open(group.cells.cells);
    const std::vector<Part> opened = take_entries(group.cells, workspace.variables(), opens);
    for (const Part& part : opened) is_open[part.cell[0]] = true;
    const Indices left = where(is_open.size(), [&](std::size_t cell) { return !is_open[cell]; });
    if (!opened.empty()) group = {group.cells.gather(left, {}), group.exponent.gather(left)};
    if (!left.empty()) factors.groups.push_back(std::move(group));
  }
  return factors;
}

}  // namespace sep::runtime
