// The relative entropy x*log(x/s) is infinite where s is 0, unless x is 0 too.

#include <array>

#include "model/environment.hpp"
#include "model/evaluate.hpp"
#include "sep/lang/format.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// The product without its first factor, as a divisor: the s of x/s, or the a*b of x/a/b.
Value divisor_of(const Node& quotient, const Frame& frame) {
  Value divisor = evaluate(quotient.children[1], frame);
  for (const Node& factor : std::span(quotient.children).subspan(2))
    divisor = multiply(std::move(divisor), evaluate(factor, frame), frame, frame.at(quotient));
  return divisor;
}

/// The quotient x/s, if `factor` is its logarithm and x is another factor of the product.
const Node* entropy_ratio(const Node& factor, const Node& product, const Frame& frame) {
  if (factor.kind != Kind::call || factor.op == Op::over || factor.children.size() != 1) return nullptr;
  const Node& ratio = ungrouped(factor.children[0]);
  if (ratio.kind != Kind::product ||
      std::ranges::count(ratio.children, Op::over, &Node::op) + 1 != std::ssize(ratio.children))
    return nullptr;
  const std::string name = folded(factor.text);
  if ((name != "log" && name != "ln" && name != "log2" && name != "log10") ||
      frame.environment->find_def(factor.text) != nullptr)
    return nullptr;
  const auto is_numerator = [&, numerator = lang::to_text(ungrouped(ratio.children[0]))](const Node& other) {
    const Node& own = other.kind == Kind::sign ? other.children[0] : other;
    return other.op != Op::over && other.op != Op::matrix_times && lang::to_text(ungrouped(own)) == numerator;
  };
  return std::ranges::any_of(product.children, is_numerator) ? &ratio : nullptr;
}

}  // namespace

std::optional<Value> logarithm_in_entropy(const Node& factor, const Node& product, const Frame& frame) {
  const Node* ratio = entropy_ratio(factor, product, frame);
  if (ratio == nullptr) return std::nullopt;
  const Place place = frame.at(factor);
  Value divisor = divisor_of(*ratio, frame);
  if (divisor.has_variables() || !numbers_of(divisor, place).any(is_zero)) return std::nullopt;
  std::array sides{evaluate(ratio->children[0], frame), std::move(divisor)};
  align(sides, frame, place);
  auto& [above, below] = sides;
  const Column prior = numbers_of(below, place);
  const Indices empty = where(below.cells(), [&](std::size_t cell) { return prior[cell] == 0; });
  Value held{gather_cells(above, empty, place).data, list_domain(empty.size())};
  if (!above.has_variables() && !numbers_of(held, place).is(0)) return std::nullopt;
  if (above.has_variables()) {
    // The logarithm keeps x from below 0, and the domain of this root keeps it from above.
    const Value root = raise(negate(std::move(held), place), {Column(0.5)}, frame, place);
    for (const Part& part : std::get<Separable>(root.data).parts) frame.environment->variables().keep_domain(part);
  }
  const Value safe = below.with(map([](double s) { return s == 0 ? 1 : s; }, prior));
  const double base = factor.text.ends_with("10") ? std::log(10) : factor.text.ends_with('2') ? std::log(2) : 1;
  return divide(apply(primitives::log, {divide(std::move(above), safe, frame, place)}, frame, place), {Column(base)},
                frame, place);
}

}  // namespace sep::runtime
