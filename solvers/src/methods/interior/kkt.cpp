#include "methods/interior/kkt.hpp"

#include <utility>

#include "linalg/ordering.hpp"

namespace sep::solvers {
namespace {

constexpr std::size_t longest_sparse_column = 30;
/// With no more rows than this, even a full system in them is cheap.
constexpr std::size_t few_rows = 200;
constexpr std::size_t few_rows_beside_cross_terms = 30;
/// Extended precision gets by with this share of the regularisation.
constexpr double extended_gain = 1e-4;
/// The rounding in a pivot, as a share of what was added up in it.
constexpr double plain_noise = 1e-15;
constexpr double extended_noise = 1e-18;
constexpr double crossed_noise = 1e-13;
/// Beside cross terms, a row is regularised by at most this share of what its variables add to its pivot.
constexpr double exposed_share = 1e-10;
/// The least curvature that a variable is given, relative to its scales. On a face the rows fix most variables, so more
/// does no harm there, and it keeps the weights of an overdetermined guess within reach of each other.
constexpr double least_curvature = 1e-9;
constexpr double least_curvature_on_face = 1e-5;
/// A step of refinement that has to be stretched further is chasing noise in a direction that the system does not fix.
constexpr double longest_stretch = 1e6;
constexpr int most_idle_refinements = 6;

Vec<Index> elimination_order(const CsrMatrix& rows, const CsrMatrix& columns, const CsrMatrix& cross,
                             const std::vector<bool>& waits) {
  CsrMatrix graph = overlapping_rows(rows, columns, [&](Index j) { return !waits[j]; });
  Vec<Index> order;
  Vec<Index> waiting;
  Vec<Index> node(columns.lines());
  for (Index j = 0; j < columns.lines(); ++j) {
    (waits[j] ? waiting : order).push_back(j);
    if (!waits[j]) continue;
    graph.index.insert(graph.index.end(), columns.index.data() + columns.start[j],
                       columns.index.data() + columns.start[j + 1]);
    node[j] = to_index(graph.lines());
    for (std::size_t e = cross.lines() > 0 ? cross.start[j] : 0; cross.lines() > 0 && e < cross.start[j + 1]; ++e)
      graph.index.push_back(node[cross.index[e]]);
    graph.start.push_back(graph.index.size());
  }
  graph.value.resize(graph.index.size(), 0.0);
  for (const Index k : fill_reducing_order(graph))
    order.push_back(k < rows.lines() ? to_index(columns.lines() + k) : waiting[k - rows.lines()]);
  return order;
}

/// The lines of the cross terms, and under them the rows.
CsrMatrix stacked(CsrMatrix cross, const CsrMatrix& rows) {
  for (std::size_t i = 0; i < rows.lines(); ++i) cross.start.push_back(cross.index.size() + rows.start[i + 1]);
  cross.index.insert(cross.index.end(), rows.index.begin(), rows.index.end());
  return cross;
}

}  // namespace

Kkt::Kkt(const Jacobian& jacobian, const CsrMatrix& cross, std::size_t variables, bool extended)
    : rows_(jacobian.rows()),
      cross_(cross),
      n_(variables),
      extended_(extended),
      waits_(variables),
      is_crossed_(variables) {
  for (std::size_t j = 0; j < cross.lines(); ++j) {
    for (std::size_t e = cross.start[j]; e < cross.start[j + 1]; ++e)
      is_crossed_[j] = is_crossed_[cross.index[e]] = true;
  }
  const CsrMatrix columns = rows_.transposed(n_);
  const bool all_go_first =
      rows_.lines() <= std::min(cross.lines() > 0 ? few_rows_beside_cross_terms : few_rows, 2 * n_);
  for (std::size_t j = 0; j < n_; ++j)
    waits_[j] = !all_go_first && (is_crossed_[j] || columns.start[j + 1] - columns.start[j] > longest_sparse_column);
  if (cross.lines() == 0 && !extended && std::ranges::count(waits_, true) == 0 && NormalEquations::suit(columns)) {
    normal_.emplace(rows_, columns);
    return;
  }
  if (cross.lines() == 0) {
    factor_ = sparse_factor(rows_, n_, elimination_order(rows_, columns, cross, waits_), extended);
    return;
  }
  Vec<Index> order = all_go_first ? fill_reducing_order(cross) : elimination_order(rows_, columns, cross, waits_);
  while (order.size() < n_ + rows_.lines()) order.push_back(to_index(order.size()));
  factor_ = sparse_factor(stacked({cross.start, cross.index, {}}, rows_), 0, order, extended);
}

void Kkt::add_cross_terms(const Instance& instance, const double* x, Slopes& slopes) const {
  if (cross_.lines() == 0) return;
  Doubles product(n_, 0.0);
  cross_.add_symmetric_product(cross_.value.data(), x, product.data());
  for (std::size_t j = 0; j < n_; ++j) {
    slopes.slope[j] += instance.fixed(j) ? 0 : product[j];
    slopes.cost_size += std::abs(product[j] * x[j]) / 2;
  }
}

bool Kkt::factorise(Doubles diagonal, const Scales& scales, bool on_face) {
  const double regularisation = (on_face ? least_curvature_on_face : least_curvature) * (extended_ ? extended_gain : 1);
  const double noise = extended_ ? extended_noise : plain_noise;
  diagonal_ = std::move(diagonal);
  entries_ = cross_.value;
  entries_.insert(entries_.end(), rows_.value.begin(), rows_.value.end());
  double* const row_entries = entries_.data() + cross_.value.size();
  weights_.resize(diagonal_.size());
  Doubles regular(diagonal_.size());
  Doubles floors(diagonal_.size());
  for (std::size_t j = 0; j < n_; ++j) {
    weights_[j] = std::isinf(diagonal_[j]) ? 0 : scales.size[j] / scales.objective_scale;
    regular[j] =
        std::max(finite_or(diagonal_[j], 1), regularisation * scales.objective_scale / scales.size[j] / scales.size[j]);
    floors[j] = regular[j] / 2;
    if (!is_crossed_[j]) continue;
    // Earlier pivots may leave nothing of this diagonal entry.
    floors[j] =
        (least_curvature * (extended_ ? extended_gain : 1) * scales.objective_scale / scales.size[j] / scales.size[j] +
         crossed_noise * regular[j]) /
        2;
    regular[j] += 2 * floors[j];
  }
  for (std::size_t j = 0; j < cross_.lines(); ++j) {
    for (std::size_t e = cross_.start[j]; e < cross_.start[j + 1]; ++e)
      entries_[e] = weights_[j] == 0 || weights_[cross_.index[e]] == 0 ? 0 : entries_[e];
  }
  for (std::size_t i = 0, k = n_; i < rows_.lines(); ++i, ++k) {
    weights_[k] = std::isinf(diagonal_[k]) ? 0 : 1 / scales.size[k];
    double gathered = 0;  // what eliminating its variables adds to the row's pivot
    double exposure = 0;  // and what the others would add, if they went first
    for (std::size_t e = rows_.start[i]; e < rows_.start[i + 1]; ++e) {
      const Index j = rows_.index[e];
      if (weights_[k] == 0 || weights_[j] == 0) row_entries[e] = 0;
      (waits_[j] ? exposure : gathered) += row_entries[e] * row_entries[e] / regular[j];
    }
    double least =
        exposure > 0 || gathered == 0 ? regularisation * scales.size[k] * scales.size[k] / scales.objective_scale : 0;
    // With cross terms most rows are exposed, and nearly dependent ones cannot bear more than keeps their variables'
    // digits.
    if (cross_.lines() > 0 && exposure > 0) least = std::min(least, exposed_share * exposure);
    regular[k] = -std::max(finite_or(diagonal_[k], 1), least) - (on_face ? 1 : 0.3) * noise * gathered;
    floors[k] = regular[k] / 2 - noise * gathered;
  }
  return normal_ ? normal_->compute(regular, entries_, floors) : factor_->compute(regular, entries_, floors);
}

Doubles Kkt::multiply(const Doubles& x) const {
  Doubles product(x.size());
  for (std::size_t j = 0; j < n_; ++j) product[j] = finite_or(diagonal_[j], 0) * x[j];
  cross_.add_symmetric_product(entries_.data(), x.data(), product.data());
  const double* const row_entries = entries_.data() + cross_.value.size();
  for (std::size_t i = 0; i < rows_.lines(); ++i) {
    const double own = x[n_ + i];
    double sum = -finite_or(diagonal_[n_ + i], 0) * own;
    for (std::size_t e = rows_.start[i]; e < rows_.start[i + 1]; ++e) {
      sum += row_entries[e] * x[rows_.index[e]];
      product[rows_.index[e]] += row_entries[e] * own;
    }
    product[n_ + i] = sum;
  }
  return product;
}

double Kkt::inner(const Doubles& a, const Doubles& b) const {
  double sum = 0;
  for (std::size_t k = 0; k < a.size(); ++k) sum += (a[k] * weights_[k]) * (b[k] * weights_[k]);
  return sum;
}

/// GMRES in the form of conjugate residuals: each step's effect is made orthogonal to the earlier ones'.
void Kkt::refine(Doubles& solution, Doubles residual, std::size_t most_steps, double goal) const {
  struct Step {
    Doubles change, effect;
    double size;
  };
  std::vector<Step> steps;
  double error = inner(residual, residual);
  for (int idle = 0; steps.size() < most_steps && error > goal * goal && idle < most_idle_refinements;) {
    Step step{residual, {}, 0};
    solve_factored(step.change);
    step.effect = multiply(step.change);
    for (const Step& earlier : steps) {
      const double overlap = inner(step.effect, earlier.effect) / earlier.size;
      add_multiple(step.effect, -overlap, earlier.effect);
      add_multiple(step.change, -overlap, earlier.change);
    }
    step.size = inner(step.effect, step.effect);
    const double length = inner(residual, step.effect) / step.size;
    if (!(std::abs(length) < longest_stretch)) break;
    add_multiple(solution, length, step.change);
    add_multiple(residual, -length, step.effect);
    const double previous = std::exchange(error, inner(residual, residual));
    idle += error > 0.5 * previous ? 1 : 0;
    steps.push_back(std::move(step));
  }
}

void Kkt::solve(Doubles& right_side, std::size_t most_steps, double share, double enough) const {
  for (std::size_t k = 0; k < right_side.size(); ++k) right_side[k] = weights_[k] == 0 ? 0 : right_side[k];
  if (most_steps == 0) return solve_factored(right_side);
  Doubles residual = right_side;
  const double goal = std::max(enough, share * std::sqrt(inner(residual, residual)));
  solve_factored(right_side);
  add_multiple(residual, -1, multiply(right_side));
  refine(right_side, std::move(residual), most_steps, goal);
}

}  // namespace sep::solvers
