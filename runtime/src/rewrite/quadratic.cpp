#include "rewrite/quadratic.hpp"

#include <numeric>

#include "recognize/parabola.hpp"
#include "support/limits.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// Multiplying out may make this many entries.
constexpr std::size_t most_expanded = 30'000'000;

struct Affine {
  std::vector<std::pair<Index, double>> terms;
  double constant = 0;
};

class FormCollector {
 public:
  FormCollector(Workspace& workspace, Reach reach)
      : workspace_(workspace), reach_(reach), is_in_form_(workspace.variables().size()) {}

  std::optional<Quadratic> run(const Separable& expression) {
    result_.rest = expression;
    for (Part& part : result_.rest.parts) take_products(part);
    for (Part& part : result_.rest.parts) take_squares(part);
    if (is_too_large_) return std::nullopt;
    const Indices variables(std::move(line_variables_));
    result_.rest.add(
        {1,
         constant_.value(),
         {{Indices::repeat(0, variables.size()), variables, Column(std::move(line_weights_)), {}, result_.place}}});
    std::erase_if(result_.rest.parts, [](const Part& part) { return part.size() == 0; });
    return std::move(result_);
  }

 private:
  void take_products(Part& part) {
    if (!part.is_linear() || workspace_.variables().are_visible(part.variable)) return;
    part = part.gather(where(part.size(), [&](std::size_t k) {
      const std::optional<Bilinear> product = workspace_.as_bilinear(part.variable[k]);
      if (!product) return true;
      note_term(part, k, part.weight[k]);
      read_cell(*product, product->first, first_);
      read_cell(*product, product->second, second_);
      add_product(part.weight[k]);
      return false;
    }));
  }

  void take_squares(Part& part) {
    const std::optional<Parabolas> parabolas = part.is_linear() ? std::nullopt : as_parabolas(part.weight, part.atom);
    if (!parabolas) return;
    part = part.gather(where(part.size(), [&](std::size_t k) {
      const Index j = part.variable[k];
      if (workspace_.variables().composite_of(j) != nullptr || (reach_ == Reach::cross_terms && !is_in_form_[j]))
        return true;
      const Parabola own = parabolas->at(k);
      note_term(part, k, 0);
      first_ = second_ = {{{j, 1}}, -own.centre};
      add_product(own.weight);
      first_ = {{{j, own.slope}}, own.constant};
      second_ = {{}, 1};
      add_product(1);
      return false;
    }));
  }

  void note_term(const Part& part, std::size_t k, double weight) {
    if (std::exchange(is_empty_, false))
      std::tie(result_.place, result_.example, result_.weight) = std::tuple(part.place, part.variable[k], weight);
    if (weight != result_.weight) result_.weight = 0;
  }

  static void read_cell(const Bilinear& product, Index cell, Affine& line) {
    line.terms.clear();
    for (std::size_t e = product.lines->start[cell]; e < product.lines->start[cell + 1]; ++e)
      line.terms.emplace_back(product.lines->variable[e], product.lines->coefficient[e]);
    line.constant = (*product.constants)[cell];
  }

  /// Later variables are defined by earlier ones, so the last is replaced first.
  void multiply_out(Affine& line) const {
    std::map<Index, double> terms;
    for (const auto& [j, weight] : line.terms) terms[j] += weight;
    while (!terms.empty() && terms.rbegin()->first >= workspace_.variables().visible()) {
      const auto [j, weight] = *terms.rbegin();
      terms.erase(j);
      const solvers::Row& row = *workspace_.variables().definition_of(j);
      for (std::size_t k = 0; k < row.variables.size(); ++k) terms[row.variables[k]] += weight * row.coefficients[k];
      line.constant -= weight * row.lower;
    }
    line.terms.assign(terms.begin(), terms.end());
  }

  void add_product(double weight) {
    if (is_too_large_) return;
    if (reach_ == Reach::all_squares) {
      multiply_out(first_);
      multiply_out(second_);
    }
    const std::size_t size = result_.form.value.size() + first_.terms.size() * second_.terms.size();
    is_too_large_ = size > (reach_ == Reach::all_squares ? most_expanded : limits::members);
    for (std::size_t a = 0; !is_too_large_ && a < first_.terms.size(); ++a) {
      for (const auto& [j, coefficient] : second_.terms)
        result_.form.add(first_.terms[a].first, j, weight * first_.terms[a].second * coefficient);
    }
    add_line(first_, weight * second_.constant);
    add_line(second_, weight * first_.constant);
    constant_ += weight * first_.constant * second_.constant;
  }

  void add_line(const Affine& line, double weight) {
    for (const auto& [j, coefficient] : line.terms) {
      is_in_form_[j] = true;
      if (weight == 0) continue;
      line_variables_.push_back(j);
      line_weights_.push_back(weight * coefficient);
    }
  }

  Workspace& workspace_;
  Reach reach_;
  std::vector<bool> is_in_form_;
  Quadratic result_;
  Affine first_, second_;
  Vec<Index> line_variables_;
  Doubles line_weights_;
  solvers::Sum constant_;
  bool is_empty_ = true;
  bool is_too_large_ = false;
};

/// Whether moving each entry by half a unit of its last printed digit could make up for this eigenvalue.
bool is_within_rounding(const Quadratic& quadratic, double unit, const solvers::Eigenpair& pair,
                        const Doubles& diagonal) {
  constexpr double slight_share = 1e-4;
  constexpr double coarsest_share = 0.02;
  double largest = 0;  // the diagonal, as that direction sees it
  for (std::size_t k = 0; k < diagonal.size(); ++k)
    largest += std::abs(diagonal[k]) / unit * pair.vector[k] * pair.vector[k];
  double last_place = infinity;
  for (const double value : quadratic.form.value) {
    const double entry = as_decimal(value / unit);

    const std::optional<solvers::Decimal> decimal = last_place > 0 ? solvers::short_decimal(entry) : std::nullopt;
    if (entry != 0) last_place = decimal ? std::min(last_place, std::pow(10, decimal->exponent)) : 0;
  }
  double spread = 0;
  for (const double entry : pair.vector) spread += std::abs(entry);
  const double reach = last_place <= coarsest_share * largest ? last_place / 2 * spread * spread : 0;
  return -pair.value / unit <= std::max(reach, last_place > 0 ? 0 : slight_share * largest);
}

std::string direction_words(const Variables& variables, const Indices& members, const Doubles& vector) {
  constexpr double least_shown = 1e-3;
  Vec<Index> order(vector.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, {}, [&](Index k) { return -static_cast<float>(std::abs(vector[k])); });
  const double largest = vector[order[0]];
  std::erase_if(order, [&](Index k) { return std::abs(vector[k] / largest) < least_shown; });
  return listed(
      order.size(),
      [&](std::size_t k) {
        return format("{} by {}", variables.name(members[order[k]]), show(vector[order[k]] / largest, 3));
      },
      6);
}

}  // namespace

std::optional<Quadratic> quadratic_of(Workspace& workspace, const Separable& one_cell, Reach reach) {
  return FormCollector(workspace, reach).run(one_cell);
}

void refuse_indefinite(Workspace& workspace, const Quadratic& quadratic, double turned) {
  const solvers::FormMatrix matrix(quadratic.form);
  const solvers::Eigenpair pair = solvers::least_eigenpair(matrix, 1);
  const double unit = quadratic.weight != 0 ? std::abs(quadratic.weight) : 1;
  // In `maximize gain - w @ S @ w`, it is S that the user knows.
  const bool is_upright = quadratic.weight != 0 ? quadratic.weight > 0 : turned > 0;
  const std::string reason =
      format("its quadratic form is not {}: the {} eigenvalue is {}, in the direction that moves {}",
             is_upright ? "convex" : "concave", is_upright ? "least" : "greatest",
             show((is_upright ? 1 : -1) * pair.value / unit, 4),
             direction_words(workspace.variables(), matrix.variables, pair.vector));
  constexpr double safety = 1.001;
  const std::string mend = format("{} {} {} its diagonal", is_upright ? "add" : "subtract",
                                  show_bound(-safety * pair.value / unit, 1, 2), is_upright ? "to" : "from");
  workspace.refuse(
      quadratic.place, quadratic.example, reason,
      is_within_rounding(quadratic, unit, pair, matrix.diagonal)
          ? format("the rounding of the matrix's digits can explain that; give it more digits, or {}", mend)
          : format("cross terms must not outweigh the squares; check the signs and the data, or {}", mend));
}

}  // namespace sep::runtime
