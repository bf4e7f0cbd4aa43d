#include "linalg/factor.hpp"

#include <utility>

#include "base/vectors.hpp"
#include "linalg/supernodes.hpp"

namespace sep::solvers {
namespace {

/// How far above its floor a pivot that fell below it is put.
constexpr double pivot_lift = 1e6;
/// The share of its diagonal entry below which a pivot is only rounding.
constexpr double pivot_noise = 1e-14;

using solvers::multiply_panel;

void multiply_panel(std::size_t rows, std::size_t depth, const long double* a, std::size_t stride, const long double* b,
                    long double* out) {
  for (std::size_t c = 0; c < panel_step; ++c) {
    for (std::size_t r = 0; r < rows; ++r) {
      long double sum = 0;
      for (std::size_t k = 0; k < depth; ++k) sum += a[k * stride + r] * b[k * panel_step + c];
      out[c * (rows + panel_step) + r] = sum;
    }
  }
}

/// Left-looking: each supernode first takes the updates of the earlier ones that have rows in it.
template <class Real>
class SupernodalFactor final : public Factor {
  using Node = Supernodes::Node;

 public:
  explicit SupernodalFactor(Supernodes structure)
      : structure_(std::move(structure)),
        pivots_(structure_.place.size()),
        position_(pivots_.size()),
        product_(panel_step * (std::ranges::max(structure_.nodes, {}, &Node::height).height + panel_step)) {}

  bool compute(const Doubles& diagonal, const Doubles& below, const Doubles& floors) override {
    values_.assign(structure_.values + panel_step, 0);
    for (std::size_t i = 0; i < diagonal.size(); ++i) {
      values_[structure_.targets[i]] = diagonal[i];
      pivots_[structure_.place[i]] = floors[i];
    }
    for (std::size_t e = 0; e < below.size(); ++e) values_[structure_.targets[diagonal.size() + e]] = below[e];
    const std::size_t count = structure_.nodes.size();
    waiting_.assign(count, no_index);
    next_waiting_.resize(count);
    next_row_.resize(count);
    for (Index s = 0; s < count; ++s) {
      const Node& node = structure_.nodes[s];
      for (Index r = 0; r < node.height; ++r) position_[rows_of(node)[r]] = r;
      for (Index d = waiting_[s]; d != no_index;) {
        const Index after = next_waiting_[d];
        take_update(d, node);
        d = after;
      }
      factor_panel(node);
      enqueue(s, node.width);
    }
    return std::ranges::all_of(pivots_, [](Real pivot) { return std::isfinite(pivot) && pivot != 0; });
  }

  void solve(Doubles& right_side) const override {
    Vec<Real> x(right_side.size());
    for (std::size_t i = 0; i < x.size(); ++i) x[structure_.place[i]] = right_side[i];
    for (const Node& node : structure_.nodes) {
      const Index* rows = rows_of(node);
      const Real* column = &values_[node.panel];
      for (Index c = 0; c < node.width; ++c, column += node.height) {
        const Real own = x[node.first + c];
        for (Index r = c + 1; r < node.height; ++r) x[rows[r]] -= column[r] * own;
        x[node.first + c] = own / pivots_[node.first + c];
      }
    }
    for (std::size_t s = structure_.nodes.size(); s-- > 0;) solve_backward(structure_.nodes[s], x);
    for (std::size_t i = 0; i < x.size(); ++i) right_side[i] = static_cast<double>(x[structure_.place[i]]);
  }

  void visit_columns(const ColumnVisitor& visit) const override {
    Vec<Index> original(pivots_.size());
    for (Index i = 0; i < original.size(); ++i) original[structure_.place[i]] = i;
    Vec<Index> rows(original.size());
    Doubles values(original.size());
    for (const Node& node : structure_.nodes) {
      for (Index c = 0; c < node.width; ++c) {
        const Real* column = &values_[node.panel + std::size_t{c} * node.height];
        std::size_t count = 0;
        for (Index r = c + 1; r < node.height; ++r) {
          rows[count] = original[rows_of(node)[r]];
          values[count] = static_cast<double>(column[r]);
          count += column[r] != 0 ? 1U : 0U;
        }
        visit(original[node.first + c], static_cast<double>(pivots_[node.first + c]), {rows.data(), count},
              {values.data(), count});
      }
    }
  }

 private:
  [[nodiscard]] const Index* rows_of(const Node& node) const { return &structure_.row_lists[node.rows]; }

  void solve_backward(const Node& node, Vec<Real>& x) const {
    const Index* rows = rows_of(node);
    for (Index c = node.width; c-- > 0;) {
      const Real* column = &values_[node.panel + std::size_t{c} * node.height];
      Real even = 0;  // two sums, so that each addition need not wait for the last
      Real odd = 0;
      Index r = c + 1;
      for (; r + 1 < node.height; r += 2) {
        even += column[r] * x[rows[r]];
        odd += column[r + 1] * x[rows[r + 1]];
      }
      x[node.first + c] -= even + odd + (r < node.height ? column[r] * x[rows[r]] : 0);
    }
  }

  /// Puts supernode `s` in line at the one that holds its row number `row`.
  void enqueue(Index s, Index row) {
    const Node& node = structure_.nodes[s];
    next_row_[s] = row;
    if (row < node.height) next_waiting_[s] = std::exchange(waiting_[structure_.node_of[rows_of(node)[row]]], s);
  }

  /// Subtracts from `target` what the first `depth` columns of `source` contribute to the columns that are its rows
  /// [begin, end).
  void subtract_columns(const Node& source, Index depth, Index begin, Index end, const Node& target) {
    const Index* rows = rows_of(source);
    const Real* panel = &values_[source.panel];
    const auto column_of = [&](Index row) {
      return &values_[target.panel + std::size_t{rows[row] - target.first} * target.height];
    };
    if (depth * (end - begin) <= 6) {
      for (Index k = 0; k < depth; ++k, panel += source.height) {
        for (Index c = begin; c < end; ++c) {
          Real* column = column_of(c);
          const Real factor = panel[c] * pivots_[source.first + k];
          for (Index r = c; r < source.height; ++r) column[position_[rows[r]]] -= panel[r] * factor;
        }
      }
      return;
    }
    std::array<Real, widest_supernode * panel_step> factors;
    for (Index first = begin; first < end; first += panel_step) {
      const std::size_t height = source.height - first;
      for (std::size_t k = 0; k < depth; ++k) {
        for (std::size_t c = 0; c < panel_step; ++c)
          factors[k * panel_step + c] = panel[k * source.height + first + c] * pivots_[source.first + k];
      }
      multiply_panel(height, depth, panel + first, source.height, factors.data(), product_.data());
      for (Index c = first; c < std::min<std::size_t>(end, first + panel_step); ++c) {
        Real* column = column_of(c);
        const Real* update = &product_[(c - first) * (height + panel_step)];
        for (Index r = c; r < source.height; ++r) column[position_[rows[r]]] -= update[r - first];
      }
    }
  }

  void take_update(Index d, const Node& target) {
    const Node& source = structure_.nodes[d];
    Index end = next_row_[d];
    while (end < source.height && rows_of(source)[end] < target.first + target.width) ++end;
    subtract_columns(source, source.width, next_row_[d], end, target);
    enqueue(d, end);
  }

  void factor_panel(const Node& node) {
    for (Index c = 0; c < node.width; ++c) {
      const Index block = c - c % to_index(panel_step);
      if (c == block && c > 0) subtract_columns(node, c, c, std::min(node.width, c + to_index(panel_step)), node);
      Real* column = &values_[node.panel + std::size_t{c} * node.height];
      for (Index k = block; k < c; ++k) {
        const Real* earlier = &values_[node.panel + std::size_t{k} * node.height];
        const Real factor = earlier[c] * pivots_[node.first + k];
        for (Index r = c; r < node.height; ++r) column[r] -= earlier[r] * factor;
      }
      Real& pivot = pivots_[node.first + c];  // so far, its floor
      pivot = column[c] / pivot < 1 ? std::copysign(std::max(std::abs(pivot), std::abs(column[c])), pivot) * pivot_lift
                                    : column[c];
      const Real inverse = 1 / pivot;
      for (Index r = c + 1; r < node.height; ++r) column[r] *= inverse;
    }
  }

  Supernodes structure_;
  Vec<Real> values_;
  Vec<Real> pivots_;
  Vec<Index> position_;  ///< of each row within the supernode at hand
  Vec<Real> product_;
  Vec<Index> waiting_, next_waiting_, next_row_;
};

}  // namespace

std::unique_ptr<Factor> sparse_factor(const CsrMatrix& pattern, std::size_t first_row, const Vec<Index>& order,
                                      bool extended) {
  Supernodes structure(pattern, first_row, order);
  if (extended) return std::make_unique<SupernodalFactor<long double>>(std::move(structure));
  return std::make_unique<SupernodalFactor<double>>(std::move(structure));
}

Doubles noise_floors(const Doubles& diagonal) {
  Doubles floors = diagonal;
  for (double& floor : floors) floor *= pivot_noise;
  return floors;
}

}  // namespace sep::solvers
