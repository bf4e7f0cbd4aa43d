#include "problem/instance.hpp"

#include "base/vectors.hpp"
#include "function/curves/quadratic.hpp"

namespace sep::solvers {
namespace {

bool any_piece(const Terms& terms) { return std::ranges::any_of(terms, &Term::piece); }

}  // namespace

Term Term::gather(const Indices& members) const {
  if (members.is_all(size())) return *this;
  return {variables.gather(members),
          curves->gather(members),
          slope.gather(members),
          offset.gather(members),
          from.gather(members),
          to.gather(members),
          piece,
          concave};
}

bool Term::is_straight(std::size_t member) const { return curves->straight(member); }
bool Term::is_quadratic() const { return curves->is_quadratic(); }
bool Term::inverts_in_closed_form() const { return !curves->searches(); }

Jet Term::jet(std::size_t member, double x) const {
  const Jet curve = curves->at(member, x);
  const long double line = times<long double>(slope[member], x);
  return {curve.value + (line + offset[member]), curve.slope + slope[member], curve.curvature,
          curve.value_size + std::abs(line) + std::abs(offset[member]), curve.slope_size + std::abs(slope[member])};
}

Derivatives Term::at(std::size_t member, double x) const {
  const Jet whole = jet(member, x);
  return {static_cast<double>(whole.value), static_cast<double>(whole.slope), static_cast<double>(whole.curvature)};
}

Tail Term::tail(std::size_t member, double direction) const {
  const Tail curve = curves->tail(member, direction);
  const double line = direction * slope[member];
  return {nearly_equal(curve.rate, -line, 2 * rounding) ? 0 : curve.rate + line, curve.rest + offset[member]};
}

void Term::minimise(std::size_t first, double price_scale, Subproblems batch) const {
  Batch net;
  scale_less(batch.count, price_scale, batch.price, slope.from(first), net.data());
  batch.price = {net.data(), 0};
  curves->minimise(first, batch);
}

Term linear_term(Indices variables, Column slope) { return {std::move(variables), no_curves(), std::move(slope)}; }

CurvesPtr quadratic_curves(Column weight, Column centre) {
  return std::make_shared<Quadratic>(std::move(weight), std::move(centre));
}

Column dense_coefficients(const Row& row, std::size_t size) {
  if (row.variables.is_all(size)) return row.coefficients;
  Doubles dense(size, 0.0);
  for (std::size_t k = 0; k < row.variables.size(); ++k) dense[row.variables[k]] = row.coefficients[k];
  return Column(std::move(dense));
}

void add_variable(Row& row, Index variable, double coefficient) {
  if (row.curved()) return row.terms.push_back(linear_term(Indices::run(variable, 1), coefficient));
  const std::size_t size = row.variables.size();
  Vec<Index> variables(size + 1, variable);
  for (std::size_t k = 0; k < size; ++k) variables[k] = row.variables[k];
  row.coefficients = tabulate(size + 1, [&](std::size_t k) { return k < size ? row.coefficients[k] : coefficient; });
  row.variables = Indices(std::move(variables));
}

void Evaluated::fill(const Term& term, const double* point) {
  if (term.variables.is_run()) {
    std::copy_n(point + term.variables[first], count, x.data());
  } else {
    for (std::size_t i = 0; i < count; ++i) x[i] = point[term.variables[first + i]];
  }
  evaluate(term);
}

void Evaluated::evaluate(const Term& term) {
  for (std::size_t i = 0; term.piece && i < count; ++i) x[i] = clip(x[i], term.from[first + i], term.to[first + i]);
  term.curves->evaluate(first, count, x.data(), {value.data(), slope.data(), curvature.data()});
  add_line(count, term.slope.from(first), term.offset.from(first), x.data(), value.data(), slope.data());
}

std::span<const Break> Instance::breaks_of(std::size_t j) const {
  const auto [first, end] = std::ranges::equal_range(breaks, j, {}, &Break::variable);
  return {first, end};
}

bool Instance::allows(std::size_t j, double x) const {
  const std::span<const Break> own = breaks_of(j);
  const auto next = std::ranges::upper_bound(own, x, {}, &Break::above);
  return next == own.end() || x <= next->below;
}

bool Instance::has_curved_rows() const { return std::ranges::any_of(rows, &Row::curved); }

bool Instance::has_pieces() const {
  return any_piece(costs) || std::ranges::any_of(rows, [](const Row& row) { return any_piece(row.terms); });
}

bool Instance::is_quadratic() const {
  return !has_curved_rows() &&
         std::ranges::all_of(costs, [](const Term& term) { return as_quadratic(term.curves) != nullptr; });
}

bool Instance::strictly_convex() const {
  for (const Term& term : costs) {
    const Quadratic* quadratic = as_quadratic(term.curves);
    if (quadratic == nullptr || !quadratic->weight().any([](double weight) { return weight == 0; })) continue;
    for (std::size_t k = 0; k < term.size(); ++k) {
      if (quadratic->straight(k) && !fixed(term.variables[k])) return false;
    }
  }
  return true;
}

std::size_t Instance::nonzeros() const {
  std::size_t count = 0;
  for (const Row& row : rows) count += row.entries();
  return count;
}

Terms renumbered(const Terms& terms, const Indices& number) {
  Terms kept;
  for (const Term& term : terms) {
    const Indices members = where(term.size(), [&](std::size_t k) { return number[term.variables[k]] != no_index; });
    if (members.empty()) continue;
    Term& own = kept.emplace_back(term.gather(members));
    own.variables = number.gather(own.variables);
  }
  return kept;
}

Row renumbered(Row row, const Indices& number) {
  const Indices kept = where(row.variables.size(), [&](std::size_t k) { return number[row.variables[k]] != no_index; });
  row.variables = number.gather(row.variables.gather(kept));
  row.coefficients = row.coefficients.gather(kept);
  row.terms = renumbered(row.terms, number);
  return row;
}

void add_up_shared(const Instance& instance, Doubles& by_row) {
  const Indices shared = instance.shared_rows();
  Doubles sums(shared.size());
  for (std::size_t k = 0; k < sums.size(); ++k) sums[k] = by_row[shared[k]];
  instance.ranks().sum(sums);
  for (std::size_t k = 0; k < sums.size(); ++k) by_row[shared[k]] = sums[k];
}

Instance without_costs(Instance instance) {
  instance.costs = {linear_term(Indices::run(0, instance.size), 0)};
  instance.constant = 0;
  instance.coupling = {};
  instance.convex = instance.convex || (instance.breaks.empty() && !instance.has_curved_rows());
  return instance;
}

double objective_at(const Instance& instance, const double* x) {
  Sum total;
  visit_variables(instance.costs, x, [&](Index /*j*/, const Derivatives& f) { total += f.value; });
  total += instance.constant;
  return total.value();
}

}  // namespace sep::solvers
