#include "recognize/parabola.hpp"

namespace sep::runtime {
namespace {

Column root_of(const Line& line) {
  if (line.constant.is(0)) return 0;
  return map([](double a, double b) { return a == 0 ? 0 : -b / a; }, line.slope, line.constant);
}

/// Around the first line's root r, the product is (a1*(x - r) + k1)*(a2*(x - r) + k2), where k1 is 0 unless a1 is.
Parabolas product_of_lines(const Column& weight, const Line& first, const Line& second, bool same) {
  const Column root = root_of(first);
  const Column k1 = first.slope.any(is_zero)
                        ? map([](double a, double b) { return a == 0 ? b : 0; }, first.slope, first.constant)
                        : 0;
  const Column k2 = same ? k1 : map(add_or_cancel, second.slope * root, second.constant);
  const Column slope = weight * (first.slope * k2 + second.slope * k1);
  return {{weight * first.slope * second.slope, root, slope, weight * (k1 * k2) - slope * root}};
}

Column merged(const Column& a, const Column& b) { return a.is(0) ? b : b.is(0) ? a : map(add_or_cancel, a, b); }

}  // namespace

Formula Parabolas::formula() const {
  return SumBuilder(constant).add(weight, Formula(Fn::power, {plus({}, -centre)}, {2})).add(slope, {}).build();
}

Parabolas Parabolas::from(const std::vector<Parabola>& list) {
  const auto column = [&](double Parabola::*member) {
    return tabulate(list.size(), [&](std::size_t k) { return list[k].*member; });
  };
  return {
      {column(&Parabola::weight), column(&Parabola::centre), column(&Parabola::slope), column(&Parabola::constant)}};
}

Parabola operator+(const Parabola& a, const Parabola& b) {
  Parabola sum{add_or_cancel(a.weight, b.weight), a.weight != 0 ? a.centre : b.centre, add_or_cancel(a.slope, b.slope),
               a.constant + b.constant};
  if (a.weight == 0 || b.weight == 0 || a.centre == b.centre) return sum;
  const double gap = b.centre - a.centre;
  if ((a.weight > 0) == (b.weight > 0)) {
    sum.centre += gap * (b.weight / sum.weight);
    sum.constant += a.weight * (b.weight / sum.weight) * gap * gap;
  } else {
    sum.slope = add_or_cancel(sum.slope, -2 * b.weight * gap);
    sum.constant += b.weight * gap * (a.centre + b.centre);
  }
  return sum;
}

Parabolas operator+(const Parabolas& a, const Parabolas& b) {
  if (a.weight.is(0) || b.weight.is(0)) {
    const Parabolas& curved = a.weight.is(0) ? b : a;
    return {{curved.weight, curved.centre, merged(a.slope, b.slope), a.constant + b.constant}};
  }
  std::size_t size = 1;
  for (const Parabolas* p : {&a, &b})
    size = std::max({size, p->weight.stored(), p->centre.stored(), p->slope.stored(), p->constant.stored()});
  std::vector<Parabola> sums(size);
  for (std::size_t k = 0; k < size; ++k) sums[k] = a.at(k) + b.at(k);
  return Parabolas::from(sums);
}

std::optional<Parabolas> as_parabolas(const Column& weight, const Formula& atom) {
  if (atom.fn() == Fn::variable) return Parabolas{{0, 0, weight, 0}};
  const bool square = atom.fn() == Fn::power && atom.number(0).is(2);
  if (!square && atom.fn() != Fn::product) return std::nullopt;
  const std::optional<Line> first = solvers::as_line(atom.args().front());
  const std::optional<Line> second = solvers::as_line(atom.args().back());
  if (!first || !second) return std::nullopt;
  return product_of_lines(weight, *first, *second, square);
}

std::optional<Parabolas> as_parabolas(const Formula& formula) {
  if (formula.fn() != Fn::sum) return as_parabolas(1, formula);
  Parabolas sum{{0, 0, 0, formula.number(0)}};
  for (std::size_t i = 0; i < formula.args().size(); ++i) {
    const std::optional<Parabolas> term = as_parabolas(formula.number(i + 1), formula.arg(i));
    if (!term) return std::nullopt;
    sum = sum + *term;
  }
  return sum;
}

}  // namespace sep::runtime
