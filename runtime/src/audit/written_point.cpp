#include "audit/written_point.hpp"
#include <numbers>
#include "solvers/tolerances.hpp"

namespace sep::runtime {
namespace {

/// Operands of a maximum that are this close, as a share of their terms, may both hold it.
constexpr long double tied_operands = 1e-7L;

Written as_divisor(const Written& u) {
  Written inverse = written_power(u, -1);
  inverse.undefined = inverse.undefined || std::exchange(inverse.at_pole, false);
  return inverse;
}

Written largest_of(std::span<const Index> cells, const std::vector<Written>& operands) {
  const Index top = *std::ranges::max_element(cells, {}, [&](Index cell) { return operands[cell].value; });
  Written largest = operands[top];
  for (const Index cell : cells) {
    const Written& other = operands[cell];
    largest.add(0, other);
    if (cell != top && !(largest.value - other.value > tied_operands * (largest.value_size + other.value_size)))
      std::tie(largest.slope, largest.value_size) =
          std::pair(not_a_number, std::fmax(largest.value_size, other.value_size));
  }
  return largest;
}

Written term_at(const Formula& atom, std::size_t member, const Written& x) {
  Written term = evaluate_as_written(atom, member, x);
  // Such as x*log(x) at 0.
  if (std::isnan(term.value) && term.at_edge && !term.outside && !has_kink(atom)) {
    term.value = solvers::evaluate(atom, member, x.value).value;
    term.value_size = std::abs(term.value);
  }
  return term;
}

}  // namespace

/// A product of very many factors, which may leave the range of numbers on its way.
struct WrittenPoint::LongProduct {
  Written digits{1, 0, 1, 0};
  int exponent = 0;

  static Written shifted(Written u, int bits) {
    for (long double* part : {&u.value, &u.slope, &u.value_size, &u.slope_size}) *part = std::ldexp(*part, bits);
    return u;
  }
  void multiply(const Written& factor) {
    constexpr long double widest = 0x1p2000L;
    digits = written_product(digits, factor);
    if (!std::isnormal(digits.value) || (std::abs(digits.value) < widest && std::abs(digits.value) * widest > 1))
      return;
    const int bits = std::ilogb(digits.value);
    exponent += bits;
    digits = shifted(digits, -bits);
  }
  [[nodiscard]] Written value() const { return exponent == 0 ? digits : shifted(digits, exponent); }

  /// A power or the logarithm of the product may be in range, though the product is not.
  [[nodiscard]] std::optional<Written> under(const Formula& atom, std::size_t member) const {
    const std::optional<Line> line =
        atom.fn() == Fn::power || atom.is(primitives::log) ? solvers::as_line(atom.arg(0)) : std::nullopt;
    if (!line || line->constant[member] != 0) return std::nullopt;
    const Written own = evaluate_as_written(atom, member, digits);
    const long double logarithm = exponent * std::numbers::ln2_v<long double>;
    Written whole = atom.fn() == Fn::power ? Written{} : Written{logarithm, 0, std::abs(logarithm), 0};
    whole.add(atom.fn() == Fn::power ? std::exp(logarithm * atom.number(0)[member]) : 1, own);
    return whole;
  }
};

WrittenPoint::WrittenPoint(const Variables& variables, std::span<const double> x, std::span<const double> direction)
    : visible_(variables.visible()), x_(x), direction_(direction) {
  hidden_.reserve(variables.size() - visible_);
  while (visible_ + hidden_.size() < variables.size()) {
    if (const solvers::Row* line = variables.definition_of(visible_ + hidden_.size())) {
      hidden_.push_back(of(*line));
      hidden_.back().add(1, {-line->lower, 0, std::abs(line->lower), 0});
    } else {
      add_members(*variables.composite_of(visible_ + hidden_.size()));
    }
    is_composite_.resize(hidden_.size(), variables.composite_of(visible_ + hidden_.size() - 1) != nullptr);
  }
}

Written WrittenPoint::variable(Index j) const {
  if (j >= visible_) return hidden_[j - visible_];
  const double move = direction_.empty() ? 0 : direction_[j];
  return {x_[j], move, std::abs(x_[j]), std::abs(move)};
}

Written WrittenPoint::of(const solvers::Row& row) const {
  Written sum;
  for (std::size_t k = 0; k < row.variables.size(); ++k) sum.add(row.coefficients[k], variable(row.variables[k]));
  return sum;
}

void WrittenPoint::add_terms(std::span<const Part> parts, std::span<Written> cells) const {
  for (const Part& part : parts) {
    for (std::size_t k = 0; k < part.size(); ++k) {
      const Written x = variable(part.variable[k]);
      Written term = part.is_linear() ? x : term_at(part.atom, k, x);
      if (const auto product = long_products_.find(part.variable[k]); product != long_products_.end())
        term = product->second->under(part.atom, k).value_or(term);
      const bool takes_limits = part.variable[k] < visible_ || !is_composite_[part.variable[k] - visible_];
      term.undefined = term.undefined || (takes_limits ? std::isinf(term.value) && term.at_pole : term.at_pole);
      term.at_pole = false;
      cells[part.cell[k]].add(part.weight[k], term);
    }
  }
}

std::vector<Written> WrittenPoint::cells_of(const Separable& expression) const {
  std::vector<Written> cells(expression.cells);
  for (std::size_t c = 0; c < cells.size(); ++c)
    cells[c] = {expression.constant[c], 0, std::abs(expression.constant[c]), 0};
  add_terms(expression.parts, cells);
  return cells;
}

void WrittenPoint::add_members(const Composite& composite) {
  const std::vector<Written> operands = cells_of(composite.operands);
  if (composite.type == Composite::Type::sum) {
    hidden_.insert(hidden_.end(), operands.begin(), operands.end());
    return;
  }
  const Buckets cells(composite.owner, composite.size);
  for (std::size_t member = 0; member < composite.size; ++member) {
    if (composite.type == Composite::Type::maximum) {
      hidden_.push_back(largest_of(cells[member], operands));
      continue;
    }
    LongProduct product;
    for (const Index cell : cells[member])
      product.multiply(composite.exponent[cell] > 0 ? operands[cell] : as_divisor(operands[cell]));
    if (product.exponent != 0) long_products_[composite.first + member] = std::make_shared<LongProduct>(product);
    hidden_.push_back(product.value());
  }
}

}  // namespace sep::runtime
