#include "linalg/factor.hpp"

#include <numeric>
#include <utility>

#include "base/underflow.hpp"
#include "linalg/ordering.hpp"
#include "linalg/panels.hpp"
#include "linalg/supernodes.hpp"

namespace sep::solvers {
namespace {

/// How far above its floor a pivot that fell below it is put.
constexpr double pivot_lift = 1e6;
/// The share of its diagonal entry below which a pivot is only rounding.
constexpr double pivot_noise = 1e-14;

/// Left-looking: each supernode first takes the updates of the earlier ones that have rows in it. Only small ones send
/// theirs ahead.
template <class Real>
class SupernodalFactor final : public Factor {
  using Node = Supernodes::Node;

 public:
  explicit SupernodalFactor(Supernodes structure)
      : structure_(std::move(structure)),
        pivots_(structure_.place.size()),
        position_(pivots_.size()),
        target_rows_(std::ranges::max(structure_.nodes, {}, &Node::height).height) {}

  bool compute(const Doubles& diagonal, const Doubles& below, const Doubles& floors) override {
    const FlushUnderflow flush;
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
    const Index* small_targets = structure_.small_targets.data();
    for (Index s = 0; s < count; ++s) {
      const Node& node = structure_.nodes[s];
      if (waiting_[s] != no_index) take_updates(s);
      if (node.is_small) {
        factor_small(node, small_targets);
      } else {
        factor_panel(node);
        enqueue(s, node.width);
      }
    }
    return std::ranges::all_of(pivots_, [](Real pivot) { return std::isfinite(pivot) && pivot != 0; });
  }

  void solve(Doubles& right_side) const override {
    const FlushUnderflow flush;
    Vec<Real> x(right_side.size());
    for (std::size_t i = 0; i < x.size(); ++i) x[structure_.place[i]] = right_side[i];
    Vec<Real> dense(target_rows_.size());
    for (const Node& node : structure_.nodes)
      is_thin(node) ? forward_thin(node, x.data()) : forward(node, x.data(), dense.data());
    for (std::size_t k = 0; k < x.size(); ++k) x[k] /= pivots_[k];
    for (std::size_t s = structure_.nodes.size(); s-- > 0;) {
      const Node& node = structure_.nodes[s];
      is_thin(node) ? backward_thin(node, x.data()) : backward(node, x.data(), dense.data());
    }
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

  /// Columns [first, end) of a node, from row `row` down.
  [[nodiscard]] Panel<Real> panel_of(const Node& node, Index first, Index end, Index row) const {
    return {values_.data() + node.panel + std::size_t{first} * node.height + row, node.height - row, end - first,
            node.height};
  }
  static Index block_end(const Node& node, Index first) { return std::min(node.width, first + to_index(panel_step)); }
  /// Such a node is not worth gathering its rows for the kernels.
  static bool is_thin(const Node& node) { return node.is_small || node.width == 1; }

  void forward_thin(const Node& node, Real* x) const {
    const Index* rows = rows_of(node);
    const Real* column = &values_[node.panel];
    for (Index c = 0; c < node.width; ++c, column += node.height) {
      const Real own = x[node.first + c];
      for (Index r = c + 1; r < node.height; ++r) x[rows[r]] -= column[r] * own;
    }
  }

  void backward_thin(const Node& node, Real* x) const {
    const Index* rows = rows_of(node);
    for (Index c = node.width; c-- > 0;) {
      const Real* column = &values_[node.panel + std::size_t{c} * node.height];
      Real sum = 0;
      // From the bottom up, as the top row was solved last and is still on its way.
      for (Index r = node.height; --r > c;) sum += column[r] * x[rows[r]];
      x[node.first + c] -= sum;
    }
  }

  void forward(const Node& node, Real* x, Real* dense) const {
    const Index* rows = rows_of(node);
    for (Index r = 0; r < node.height; ++r) dense[r] = x[rows[r]];
    for (Index first = 0, end = 0; first < node.width; first = end) {
      end = block_end(node, first);
      for (Index c = first; c < end; ++c) {
        for (Index r = c + 1; r < end; ++r) dense[r] -= *panel_of(node, c, end, r).values * dense[c];
      }
      subtract_times(panel_of(node, first, end, end), dense + first, dense + end);
    }
    for (Index r = 0; r < node.height; ++r) x[rows[r]] = dense[r];
  }

  void backward(const Node& node, Real* x, Real* dense) const {
    const Index* rows = rows_of(node);
    for (Index r = 0; r < node.height; ++r) dense[r] = x[rows[r]];
    for (Index end = node.width, first = 0; end > 0; end = first) {
      first = end - std::min(end, to_index(panel_step));
      subtract_transposed(panel_of(node, first, end, end), dense + end, dense + first);
      for (Index c = end; c-- > first;) {
        for (Index r = c + 1; r < end; ++r) dense[c] -= *panel_of(node, c, end, r).values * dense[r];
      }
    }
    std::copy_n(dense, node.width, x + node.first);
  }

  /// Puts supernode `s` in line at the one that holds its row number `row`.
  void enqueue(Index s, Index row) {
    const Node& node = structure_.nodes[s];
    next_row_[s] = row;
    if (row < node.height) next_waiting_[s] = std::exchange(waiting_[structure_.node_of[rows_of(node)[row]]], s);
  }

  /// Subtracts from `target` what the first `depth` columns of `source` contribute to the columns that are its rows
  /// [begin, end). `target_rows_` has the places of its rows. Some go above the diagonal, where nothing reads them.
  void subtract_columns(const Node& source, Index depth, Index begin, Index end, const Node& target) {
    std::array<Real, widest_supernode * panel_step> factors;
    for (Index first = begin; first < end; first += panel_step) {
      const Panel<Real> panel = panel_of(source, 0, depth, first);
      for (std::size_t k = 0; k < depth; ++k) {
        for (std::size_t c = 0; c < panel_step; ++c)
          factors[k * panel_step + c] = panel.column(k)[c] * pivots_[source.first + k];
      }
      Scatter<Real> out{{}, std::min<std::size_t>(panel_step, end - first), &target_rows_[first]};
      for (std::size_t c = 0; c < out.width; ++c)
        out.columns[c] = &values_[target.panel + std::size_t{out.rows[c]} * target.height];
      subtract_product(panel, factors.data(), out);
    }
  }

  void take_updates(Index s) {
    const Node& target = structure_.nodes[s];
    for (Index r = 0; r < target.height; ++r) position_[rows_of(target)[r]] = r;
    for (Index d = waiting_[s], after = 0; d != no_index; d = after) {
      after = next_waiting_[d];
      const Node& source = structure_.nodes[d];
      Index end = next_row_[d];
      for (Index r = end; r < source.height; ++r) target_rows_[r] = position_[rows_of(source)[r]];
      while (end < source.height && target_rows_[end] < target.width) ++end;
      subtract_columns(source, source.width, next_row_[d], end, target);
      enqueue(d, end);
    }
  }

  /// Takes the pivot from the column's diagonal entry, and divides the rest by it.
  void finish_column(const Node& node, Index c, Real* column) {
    Real& pivot = pivots_[node.first + c];  // so far, its floor
    const bool is_noise = (pivot > 0 ? column[c] - pivot : pivot - column[c]) < 0;
    pivot = is_noise ? std::copysign(std::max(std::abs(pivot), std::abs(column[c])), pivot) * pivot_lift : column[c];
    const Real inverse = 1 / pivot;
    for (Index r = c + 1; r < node.height; ++r) column[r] *= inverse;
  }

  void factor_panel(const Node& node) {
    if (node.width > panel_step) std::iota(target_rows_.data(), target_rows_.data() + node.height, 0);
    for (Index first = 0; first < node.width; first += panel_step) {
      if (first > 0) subtract_columns(node, first, first, block_end(node, first), node);
      for (Index c = first; c < block_end(node, first); ++c) {
        Real* column = &values_[node.panel + std::size_t{c} * node.height];
        const Panel<Real> earlier = panel_of(node, first, c, c);
        std::array<Real, panel_step> factors;
        for (std::size_t k = 0; k < earlier.columns; ++k)
          factors[k] = *earlier.column(k) * pivots_[node.first + first + k];
        if (c > first) subtract_times(earlier, factors.data(), column + c);
        finish_column(node, c, column);
      }
    }
  }

  /// Moves `targets` on past the node's own.
  void factor_small(const Node& node, const Index*& targets) {
    Real* const values = values_.data();
    Real* column = values + node.panel;
    const Index* next = targets;
    for (Index k = 0; k < node.width; ++k, column += node.height) {
      finish_column(node, k, column);
      const Real pivot = pivots_[node.first + k];
      for (Index c = k + 1; c < node.width; ++c) {
        Real* later = column + std::size_t{c - k} * node.height;
        const Real factor = column[c] * pivot;
        for (Index r = c; r < node.height; ++r) later[r] -= column[r] * factor;
      }
      next = targets;
      for (Index c = node.width; c < node.height; ++c) {
        const Real factor = column[c] * pivot;
        for (Index r = c; r < node.height; ++r) values[*next++] -= column[r] * factor;
      }
    }
    targets = next;
  }

  Supernodes structure_;
  Vec<Real> values_;
  Vec<Real> pivots_;
  Vec<Index> position_;     ///< of each row within the supernode at hand
  Vec<Index> target_rows_;  ///< there, of the rows of the one that updates it
  Vec<Index> waiting_, next_waiting_, next_row_;
};

}  // namespace

std::unique_ptr<Factor> sparse_factor(const CsrMatrix& pattern, std::size_t first_row, const Vec<Index>& order,
                                      bool extended) {
  Supernodes structure(pattern, first_row, order, false);
  if (extended) return std::make_unique<SupernodalFactor<long double>>(std::move(structure));
  return std::make_unique<SupernodalFactor<double>>(std::move(structure));
}

std::unique_ptr<Factor> definite_factor(const CsrMatrix& pattern) {
  return std::make_unique<SupernodalFactor<double>>(Supernodes(pattern, 0, fill_reducing_order(pattern), true));
}

Doubles noise_floors(const Doubles& diagonal) {
  Doubles floors = diagonal;
  for (double& floor : floors) floor *= pivot_noise;
  return floors;
}

}  // namespace sep::solvers
