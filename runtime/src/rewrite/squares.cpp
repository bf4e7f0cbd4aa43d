#include "rewrite/squares.hpp"

#include "recognize/parabola.hpp"
#include "rewrite/quadratic.hpp"

namespace sep::runtime {
namespace {

/// With fewer squares than this, the solvers gain nothing from knowing the matrix.
constexpr std::size_t fewest_coupled = 8;
/// What completing the square may leave of a slope or a constant that should vanish, as a share of its terms.
constexpr double completion_noise = 1e-11;

/// For each square, the value of its line at which it is 0.
struct Centres {
  Doubles values;
  double constant = 0;  ///< what is left beside the squares
};

/// Takes `slopes` and `constant` into the squares, if that leaves no slope and no constant of the wrong sign. Then
/// nothing cancels, and the sign of the whole is plain.
std::optional<Centres> centres_for(const solvers::Squares& squares, Doubles slopes, double constant) {
  Centres centres;
  Doubles sizes(slopes.size());
  std::ranges::transform(slopes, sizes.begin(), [](double slope) { return std::abs(slope); });
  solvers::Sum taken;
  for (std::size_t k = 0; k < squares.lines.size(); ++k) {
    const solvers::Row& line = squares.lines[k];
    const double slope = slopes[line.variables[0]];
    for (std::size_t e = 0; slope != 0 && e < line.variables.size(); ++e) {
      slopes[line.variables[e]] -= slope * line.coefficients[e];
      sizes[line.variables[e]] += std::abs(slope * line.coefficients[e]);
    }
    centres.values.push_back(0 - slope / (2 * squares.weights[k]));
    taken += slope * slope / (4 * squares.weights[k]);
  }
  for (std::size_t j = 0; j < slopes.size(); ++j) {
    if (std::abs(slopes[j]) > completion_noise * sizes[j]) return std::nullopt;
  }
  centres.constant =
      std::abs(constant - taken.value()) <= solvers::tied_within * std::abs(constant) ? 0 : constant - taken.value();
  return centres.constant >= 0 ? std::optional(centres) : std::nullopt;
}

/// Moves the linear terms and the constant of `rest` into the squares if it can, and returns their centres.
Column take_centres(Separable& rest, const Indices& variables, const solvers::Squares& squares, double sign) {
  const LinearCells linear = linear_cells(rest);
  Doubles slopes(variables.size(), 0.0);
  std::size_t position = 0;
  const Indices others = where(linear.variable.size(), [&](std::size_t k) {
    while (position < variables.size() && variables[position] < linear.variable[k]) ++position;
    if (position == variables.size() || variables[position] != linear.variable[k]) return true;
    slopes[position] = sign * linear.coefficient[k];
    return false;
  });
  std::optional<Centres> centres = centres_for(squares, std::move(slopes), sign * rest.constant[0]);
  const bool is_taken = centres && others.size() < linear.variable.size();
  std::erase_if(rest.parts, [](const Part& part) { return part.is_linear(); });
  if (Part left = is_taken ? linear.as_part({}).gather(others) : linear.as_part({}); left.size() > 0)
    rest.parts.push_back(std::move(left));
  if (!is_taken) return 0;
  rest.constant = sign * centres->constant;
  return Column(std::move(centres->values));
}

void note_coupling(Workspace& workspace, const solvers::FormMatrix& matrix, const solvers::Squares& squares,
                   const Indices& stand_ins, double sign) {
  const Indices hidden = where(stand_ins.size(), [&](std::size_t k) { return squares.lines[k].variables.size() > 1; });
  if (hidden.size() >= fewest_coupled)
    workspace.couplings().push_back(
        {{matrix.below, matrix.variables, stand_ins.gather(hidden), {}}, sign * squares.weights[hidden[0]]});
}

/// `sign` is 1 if the form must be convex, and 0 if it may also be concave.
std::optional<Separable> factored(Workspace& workspace, Quadratic quadratic, double sign) {
  const solvers::FormMatrix matrix(quadratic.form);
  if (sign == 0) sign = std::ranges::any_of(matrix.diagonal, [](double entry) { return entry < 0; }) ? -1 : 1;
  const std::optional<solvers::Squares> squares = solvers::squares_of(matrix, sign);
  if (!squares) return std::nullopt;
  if (squares->lines.empty()) return std::move(quadratic.rest);
  const Column centres = take_centres(quadratic.rest, matrix.variables, *squares, sign);
  const Indices stand_ins = list_of(squares->lines.size(), [&](std::size_t k) {
    const solvers::Row& line = squares->lines[k];
    const Indices variables = matrix.variables.gather(line.variables);
    return variables.size() == 1 ? variables[0] : workspace.variables().stand_in(variables, line.coefficients);
  });
  note_coupling(workspace, matrix, *squares, stand_ins, sign);
  workspace.note(quadratic.place, "the matrix of these cross terms is semidefinite, so they became a sum of squares");
  quadratic.rest.parts.push_back({Indices::repeat(0, stand_ins.size()), stand_ins, Column(squares->weights) * sign,
                                  Formula(Fn::power, {plus({}, -centres)}, {2}), quadratic.place});
  return std::move(quadratic.rest);
}

/// Squares of linear expressions are multiplied out only if need be, since that can fill the matrix.
std::optional<Separable> in_squares(Workspace& workspace, const Separable& one_cell, double sign) {
  for (const Reach reach : {Reach::cross_terms, Reach::all_squares}) {
    std::optional<Quadratic> quadratic = quadratic_of(workspace, one_cell, reach);
    if (!quadratic || (quadratic->form.value.empty() && reach == Reach::cross_terms)) continue;
    if (std::optional<Separable> result = factored(workspace, std::move(*quadratic), sign)) return result;
  }
  return std::nullopt;
}

bool is_sum_of_squares(const Workspace& workspace, const Separable& one_cell) {
  return one_cell.constant[0] >= 0 && !workspace.variables().has_composites(one_cell) &&
         std::ranges::all_of(one_cell.parts, [](const Part& part) {
           return part.atom.fn() == Fn::power && part.atom.number(0).is(2) && solvers::as_line(part.atom.arg(0)) &&
                  !part.weight.any([](double weight) { return weight < 0; });
         });
}

}  // namespace

bool has_cross_terms(Workspace& workspace, const Separable& one_cell) {
  for (const Part& part : one_cell.parts) {
    const Indices entries = part.is_linear() ? workspace.variables().composites_among(part.variable) : Indices();
    for (std::size_t k = 0; k < entries.size(); ++k) {
      if (workspace.as_bilinear(part.variable[entries[k]])) return true;
    }
  }
  return false;
}

bool has_mixed_squares(const Workspace& workspace, const Separable& one_cell) {
  bool has_negative = false;
  bool has_hidden = false;
  for (const Part& part : one_cell.parts) {
    const std::optional<Parabolas> parabolas = part.is_linear() ? std::nullopt : as_parabolas(part.weight, part.atom);
    has_negative = has_negative || (parabolas && parabolas->weight.any([](double weight) { return weight < 0; }));
    has_hidden = has_hidden || (parabolas && !workspace.variables().are_visible(part.variable));
  }
  return has_negative && has_hidden;
}

Separable with_squares(Workspace& workspace, const Separable& one_cell, double turned) {
  if (std::optional<Separable> result = in_squares(workspace, one_cell, 1)) return std::move(*result);
  for (const Reach reach : {Reach::all_squares, Reach::cross_terms}) {
    if (const std::optional<Quadratic> quadratic = quadratic_of(workspace, one_cell, reach);
        quadratic && !quadratic->form.value.empty())
      refuse_indefinite(workspace, *quadratic, turned);
  }
  fail_unsupported(one_cell.parts[0].place, "multiplied out, this has too many cross terms",
                   "write it as a sum of squares");
}

std::optional<Separable> squares_either_way(Workspace& workspace, const Separable& one_cell) {
  return in_squares(workspace, one_cell, 0);
}

std::optional<Separable> as_sum_of_squares(Workspace& workspace, const Separable& one_cell) {
  if (is_sum_of_squares(workspace, one_cell)) return one_cell;
  const auto is_quadratic = [](const Part& part) { return as_parabolas(part.weight, part.atom).has_value(); };
  if (!std::ranges::all_of(one_cell.parts, is_quadratic)) return std::nullopt;
  std::optional<Quadratic> quadratic = quadratic_of(workspace, one_cell, Reach::all_squares);
  std::optional<Separable> result = quadratic ? factored(workspace, std::move(*quadratic), 1) : std::nullopt;
  return result && is_sum_of_squares(workspace, *result) ? result : std::nullopt;
}

}  // namespace sep::runtime
