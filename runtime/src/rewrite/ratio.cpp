#include "rewrite/ratio.hpp"

#include "model/composition.hpp"
#include "rewrite/factors.hpp"

namespace sep::runtime {
namespace {

constexpr std::size_t most_factors_of_a_ratio = 16;

void multiply_by(Separable& product, Separable factor, Workspace& workspace, const Place& place) {
  if (factor.parts.empty()) std::swap(product, factor);
  if (!product.parts.empty()) {
    product = compose(Fn::product, {std::move(product), std::move(factor)}, {}, workspace.variables(), place);
    return;
  }
  factor.multiply(product.constant);
  product = std::move(factor);
}

}  // namespace

std::optional<Ratio> as_ratio(Workspace& workspace, Index product, const Place& place) {
  const Factors factors = factors_of(workspace, product);
  std::vector<Separable> above;
  std::vector<Separable> below;
  for (const auto& [cells, exponent] : factors.groups) {
    if (above.size() + below.size() + cells.cells > most_factors_of_a_ratio ||
        exponent.any([](double p) { return std::abs(p) != 1; }))
      return std::nullopt;
    for (std::size_t k = 0; k < cells.cells; ++k) {
      Separable factor = cells.gather(Indices::run(k, 1), place);
      const bool is_one_term = factor.parts.size() == 1 && factor.parts[0].size() == 1 && factor.constant[0] == 0;
      const Part* term = is_one_term ? factor.parts.data() : nullptr;
      if (exponent[k] > 0 && term != nullptr && term->atom.fn() == Fn::power && term->atom.number(0).is(-1)) {
        above.push_back({1, term->weight, {}});
        below.push_back(Separable::of(term->variable, term->atom.arg(0), term->place));
      } else {
        (exponent[k] > 0 ? above : below).push_back(std::move(factor));
      }
    }
  }
  if (below.empty()) return std::nullopt;
  Ratio ratio{{1, static_cast<double>(factors.coefficient), {}}, {1, 1, {}}, place};
  for (Separable& factor : above) multiply_by(ratio.numerator, std::move(factor), workspace, place);
  for (Separable& factor : below) multiply_by(ratio.denominator, std::move(factor), workspace, place);
  const Interval range =
      workspace.range_of(ratio.denominator, [](const Interval& own) { return own.low >= 0 || own.high <= 0; });
  if (range.low < 0 && range.high > 0) {
    workspace.refuse(place, product, "its denominator could not be proved to keep one sign",
                     "add bounds or a linear constraint that keep the denominator positive");
  }
  for (Separable* side : {&ratio.numerator, &ratio.denominator}) side->multiply(range.low < 0 ? -1 : 1);
  return ratio;
}

std::optional<double> least_step_of(Workspace& workspace, const Separable& denominator) {
  if (!denominator.is_linear() || workspace.ranges_of(denominator)[0].low > 0) return std::nullopt;
  const LinearCells line = linear_cells(denominator);
  int places = 0;
  for (std::size_t k = 0; k <= line.variable.size(); ++k) {
    const auto decimal =
        solvers::short_decimal(k < line.variable.size() ? line.coefficient[k] : denominator.constant[0]);
    if (!decimal || (k < line.variable.size() && !workspace.variables().is_integer(line.variable[k])))
      return std::nullopt;
    places = std::max(places, -decimal->exponent);
  }
  constexpr int most_places = 6;
  return places <= most_places ? std::optional(as_decimal(std::pow(10, -places))) : std::nullopt;
}

}  // namespace sep::runtime
