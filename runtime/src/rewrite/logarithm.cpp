#include "rewrite/logarithm.hpp"

#include "model/cell_index.hpp"
#include "model/composition.hpp"
#include "rewrite/factors.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

bool keeps_sign(const Interval& range) { return range.low >= 0 || range.high <= 0; }

std::string factor_words(const Workspace& workspace, const Separable& factor) {
  const Part& part = factor.parts[0];
  const std::string name = workspace.variables().name(part.variable[0]);
  const bool is_bare = factor.parts.size() == 1 && part.size() == 1 && part.is_linear() && factor.constant[0] == 0;
  return is_bare ? format("the factor {}", name) : format("the factor that has {}", name);
}

class Logarithms {
 public:
  Logarithms(Workspace& workspace, Index product, const Place& place)
      : workspace_(workspace), product_(product), place_(place) {}

  Logarithm run() {
    const Factors factors = factors_of(workspace_, product_);
    add_constant(factors.coefficient, 1);
    for (const Operands& group : factors.groups) add_group(group);
    result_.sum.add({1, constant_.value(), {}});
    workspace_.note(place_, "each factor keeps its sign, so the product became a sum of logarithms");
    return std::move(result_);
  }

 private:
  enum class Shape : std::uint8_t { constant, one_term, one_variable, several };

  void add_constant(long double factor, double exponent) {
    if (factor == 1) return;
    if ((factor == 0 && exponent < 0) || (factor < 0 && exponent != std::floor(exponent)))
      fail(place_, "this has no value, as one of its factors has none",
           "check the data for a zero divisor or a wrong sign");
    result_.sign *= factor == 0 ? 0 : factor < 0 && std::fmod(exponent, 2) != 0 ? -1 : 1;
    if (factor != 0) constant_ += exponent * static_cast<double>(std::log(std::abs(factor)));
  }

  /// Cells of one shape are taken together, so that a long product stays on columns.
  void add_group(const Operands& group) {
    const Separable& cells = group.cells;
    const Part* only =
        cells.parts.size() == 1 && cells.parts[0].cell.is_all(cells.cells) ? cells.parts.data() : nullptr;
    if (only != nullptr && cells.constant.is(0)) return add_terms(*only, group.exponent);
    const CellIndex index(cells.parts, cells.cells);
    for (const auto& [kind, members] : cells_by_shape(cells)) {
      const Indices chosen(members);
      const Separable own{chosen.size(), cells.constant.gather(chosen), index.pick(members)};
      const Column exponent = group.exponent.gather(chosen);
      for (std::size_t k = 0; kind.first == Shape::constant && k < own.cells; ++k)
        add_constant(own.constant[k], exponent[k]);
      if (kind.first == Shape::one_term) add_terms(own.parts[0], exponent);
      if (kind.first > Shape::one_term) add_bases(own, exponent, 1);
    }
  }

  static std::map<std::pair<Shape, Index>, Vec<Index>> cells_by_shape(const Separable& cells) {
    std::vector<Shape> shape(cells.cells, Shape::constant);
    Vec<Index> variable(cells.cells);
    Vec<Index> last_part(cells.cells, 0);
    for (Index p = 0; p < cells.parts.size(); ++p) {
      const Part& part = cells.parts[p];
      for (std::size_t k = 0; k < part.size(); ++k) {
        const Index cell = part.cell[k];
        shape[cell] = shape[cell] == Shape::constant
                          ? (cells.constant[cell] == 0 ? Shape::one_term : Shape::one_variable)
                      : shape[cell] != Shape::several && variable[cell] == part.variable[k] ? Shape::one_variable
                                                                                            : Shape::several;
        std::tie(variable[cell], last_part[cell]) = std::pair(part.variable[k], p);
      }
    }
    std::map<std::pair<Shape, Index>, Vec<Index>> classes;
    for (Index cell = 0; cell < cells.cells; ++cell) classes[{shape[cell], last_part[cell]}].push_back(cell);
    return classes;
  }

  /// Factors that are one term each: log(w*u^p) = log(w) + p*log(u), and log(exp(u)) = u.
  void add_terms(const Part& part, const Column& exponent) {
    for (std::size_t k = 0; !part.weight.is(1) && k < part.size(); ++k) add_constant(part.weight[k], exponent[k]);
    if (part.atom.is(primitives::exp))
      return add_to_sum(Separable::of(part.variable, part.atom.arg(0), part.place), exponent);
    if (part.atom.fn() != Fn::power) return add_bases(Separable::of(part.variable, part.atom, part.place), exponent, 1);
    const Column& power = part.atom.number(0);
    const Indices kept = where(part.size(), [&](std::size_t k) { return power[k] != 0; });
    if (!kept.empty())
      add_bases(Separable::of(part.variable.gather(kept), part.atom.arg(0).gather(kept), part.place),
                exponent.gather(kept), power.gather(kept));
  }

  /// (base^power)^exponent. A base under a root of its own is positive wherever the model has a value.
  void add_bases(Separable bases, const Column& exponent, const Column& power) {
    std::vector<Interval> ranges = workspace_.ranges_of(bases);
    std::optional<CellIndex> index;
    const auto base = [&](Index cell) {
      if (!index) index.emplace(bases.parts, bases.cells);
      return Separable{1, bases.constant[cell], index->pick(cell)};
    };
    const Column signs = tabulate(bases.cells, [&](std::size_t k) {
      Interval& range = ranges[k];
      if (power[k] != std::floor(power[k])) range = range.positive_part();
      if (!keeps_sign(range)) range = workspace_.range_of(base(to_index(k)), keeps_sign);
      if (!keeps_sign(range)) refuse_sign(base(to_index(k)));
      if (range.low < 0 && std::fmod(power[k], 2) != 0) add_constant(-1, exponent[k]);
      return range.low < 0 ? -1.0 : 1.0;
    });
    const Indices touching = where(bases.cells, [&](std::size_t k) { return ranges[k].least_size() == 0; });
    if (!touching.empty())
      result_.may_vanish.push_back({bases.gather(touching, place_), (exponent * power).gather(touching)});
    bases.multiply(signs);
    add_to_sum(compose(primitives::log, {std::move(bases)}, {}, workspace_.variables(), place_), exponent * power);
  }

  [[noreturn]] void refuse_sign(const Separable& factor) {
    workspace_.refuse(
        place_, product_, format("{} could not be proved to keep one sign", factor_words(workspace_, factor)),
        "a product is solved through its logarithm; bound the variables so that no factor can be negative");
  }

  void add_to_sum(Separable terms, const Column& weight) {
    terms.multiply(weight);
    result_.sum.add(terms.summed(Indices::repeat(0, terms.cells), 1));
  }

  Workspace& workspace_;
  Index product_;
  Place place_;
  Logarithm result_;
  solvers::Sum constant_;
};

/// weight*atom(product), within a larger sum.
Separable term_with_logarithm(Workspace& workspace, const Part& term) {
  const Index product = term.variable[0];
  const double weight = term.weight[0];
  Logarithm logarithm = logarithm_of(workspace, product, term.place);
  const bool is_log = term.atom.is(primitives::log);
  const std::optional<PlainPower> power = as_plain_power(is_log ? term.atom.arg(0) : term.atom, 0);
  const double base = power ? power->slope * logarithm.sign : 0;
  if (is_log && base > 0) {
    require_no_zero(workspace, logarithm, weight * power->exponent, product, term.place);
    logarithm.sum.add({1, std::log(base), {}});
    logarithm.sum.multiply(weight * power->exponent);
    return std::move(logarithm.sum);
  }
  const bool is_power = !is_log && (base > 0 || (base < 0 && power->exponent == std::floor(power->exponent)));
  const auto is_concave_log = [&](const Part& part) {
    return part.atom.is(primitives::log) && solvers::as_line(part.atom.arg(0)) &&
           part.weight.any([&](double own) { return own * power->exponent > 0; });
  };
  if (is_power &&
      (weight * std::pow(base, power->exponent) < 0 || std::ranges::any_of(logarithm.sum.parts, is_concave_log))) {
    workspace.refuse(term.place, product,
                     "it is a product or a ratio beside other terms, where no rule makes it convex",
                     "such a one may be the whole objective, stand against a constant, or be maximised under `log`");
  }
  require_no_zero(workspace, logarithm, is_power ? power->exponent : 1, product, term.place);
  const Formula value =
      is_power ? scaled(std::pow(base, power->exponent), make(primitives::exp, {scaled(power->exponent, {})}))
               : substituted(term.atom, scaled(logarithm.sign, make(primitives::exp, {Formula()})));
  return one_term(workspace.add_sum(std::move(logarithm.sum), term.place), scaled(weight, value), term.place);
}

}  // namespace

Logarithm logarithm_of(Workspace& workspace, Index product, const Place& place) {
  return Logarithms(workspace, product, place).run();
}

void require_no_zero(Workspace& workspace, const Logarithm& logarithm, double way, Index product, const Place& place) {
  const auto is_clear = [](const Interval& range) { return range.least_size() > 0; };
  for (const auto& [bases, exponent] :
       logarithm.sign != 0 ? std::span(logarithm.may_vanish) : std::span<const Operands>()) {
    const Indices cells = where(bases.cells, [&, &own = exponent](std::size_t k) { return way * own[k] > 0; });
    if (cells.empty()) continue;
    const CellIndex index(bases.parts, bases.cells);
    for (std::size_t k = 0; k < cells.size(); ++k) {
      const Separable base{1, bases.constant[cells[k]], index.pick(cells[k])};
      if (is_clear(workspace.range_of(base, is_clear))) continue;
      workspace.refuse(place, product,
                       format("{} can be 0, where the product has no logarithm", factor_words(workspace, base)),
                       "a product that is to be small, or that stands beside other terms, needs factors that are "
                       "bounded away from 0");
    }
  }
}

Separable with_logarithms(Workspace& workspace, Separable one_cell) {
  const auto is_product = [&](const Part& part, std::size_t k) {
    return workspace.is(part.variable[k], Composite::Type::product) &&
           !(part.is_linear() && workspace.as_bilinear(part.variable[k]));
  };
  for (std::vector<Part> terms; !(terms = take_entries(one_cell, workspace.variables(), is_product)).empty();) {
    for (const Part& term : terms) {
      if (term.weight[0] != 0) one_cell.add(term_with_logarithm(workspace, term));
    }
  }
  return one_cell;
}

}  // namespace sep::runtime
