#include "split/packing.hpp"

#include "function/curves/quadratic.hpp"

namespace sep::solvers {
namespace {

void pack(ParcelWriter& out, const Column& column) { out.put_list<double>(column.expand(column.stored())); }
Column unpack_column(ParcelReader& in) { return Column(in.list<double>()); }

void pack(ParcelWriter& out, const Indices& indices) {
  out.put(indices.size());
  for (std::size_t k = 0; k < indices.size(); ++k) out.put(indices[k]);
}
Indices unpack_indices(ParcelReader& in) { return Indices(in.list<Index>()); }

void pack(ParcelWriter& out, const Formula& formula) {
  const auto primitives = all_primitives();
  const std::ptrdiff_t primitive = std::ranges::find(primitives, formula.operation().primitive) - primitives.begin();
  out.put(formula.fn(), static_cast<std::size_t>(primitive), formula.args().size(), formula.numbers().size());
  for (const Formula& arg : formula.args()) pack(out, arg);
  for (const Column& number : formula.numbers()) pack(out, number);
}

Formula unpack_formula(ParcelReader& in) {
  const auto fn = in.value<Fn>();
  const auto primitive = in.value<std::size_t>();
  std::vector<Formula> args(in.value<std::size_t>());
  std::vector<Column> numbers(in.value<std::size_t>());
  for (Formula& arg : args) arg = unpack_formula(in);
  for (Column& number : numbers) number = unpack_column(in);
  if (fn == Fn::variable) return {};
  return {fn == Fn::primitive ? Operation(*all_primitives()[primitive]) : fn, std::move(args), std::move(numbers)};
}

void pack(ParcelWriter& out, const CurvesPtr& curves) {
  const std::optional<CurvesSource> source = curves->source();
  out.put(source.has_value(), source && source->is_inverted);
  pack(out, source ? source->lower : as_quadratic(curves)->weight());
  pack(out, source ? source->upper : as_quadratic(curves)->centre());
  if (source) pack(out, source->formula);
}

CurvesPtr unpack_curves(ParcelReader& in) {
  const auto has_formula = in.value<bool>();
  const auto is_inverted = in.value<bool>();
  const Column first = unpack_column(in);
  const Column second = unpack_column(in);
  if (!has_formula) return quadratic_curves(first, second);
  return (is_inverted ? convex_curves : formula_curves)(unpack_formula(in), first, second);
}

void pack(ParcelWriter& out, const Terms& terms) {
  out.put(terms.size());
  for (const Term& term : terms) {
    pack(out, term.variables);
    pack(out, term.curves);
    for (const Column* column : {&term.slope, &term.offset, &term.from, &term.to}) pack(out, *column);
    out.put(term.piece);
  }
}

Terms unpack_terms(ParcelReader& in) {
  Terms terms(in.value<std::size_t>());
  for (Term& term : terms) {
    term.variables = unpack_indices(in);
    term.curves = unpack_curves(in);
    for (Column* column : {&term.slope, &term.offset, &term.from, &term.to}) *column = unpack_column(in);
    in.get(term.piece);
  }
  return terms;
}

}  // namespace

void pack(ParcelWriter& out, const Instance& instance) {
  out.put(instance.size, instance.constant, instance.rows.size());
  pack(out, instance.lower);
  pack(out, instance.upper);
  pack(out, instance.costs);
  for (const Row& row : instance.rows) {
    out.put(row.lower, row.upper, row.constants, row.is_shared);
    pack(out, row.variables);
    pack(out, row.coefficients);
    pack(out, row.terms);
  }
}

Instance unpack_instance(ParcelReader& in) {
  Instance instance;
  in.get(instance.size, instance.constant);
  instance.rows.resize(in.value<std::size_t>());
  instance.lower = unpack_column(in);
  instance.upper = unpack_column(in);
  instance.costs = unpack_terms(in);
  for (Row& row : instance.rows) {
    in.get(row.lower, row.upper, row.constants, row.is_shared);
    row.variables = unpack_indices(in);
    row.coefficients = unpack_column(in);
    row.terms = unpack_terms(in);
  }
  return instance;
}

}  // namespace sep::solvers
