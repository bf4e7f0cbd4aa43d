#include "linalg/supernodes.hpp"

#include <numeric>
#include <utility>

namespace sep::solvers {
namespace {

constexpr Index most_small_rows = 12;

/// The entries below the diagonal after moving index i to `place[i]`, row by row. Each value numbers the
/// entry in `pattern`.
CsrMatrix permuted(const CsrMatrix& pattern, std::size_t first_row, const Vec<Index>& place) {
  const auto each_entry = [&](auto visit) {
    for (std::size_t line = 0; line < pattern.lines(); ++line) {
      for (std::size_t e = pattern.start[line]; e < pattern.start[line + 1]; ++e) {
        const auto [column, row] = std::minmax(place[first_row + line], place[pattern.index[e]]);
        visit(row, column, e);
      }
    }
  };
  CsrMatrix lines{Vec<std::size_t>(place.size() + 1, 0), Vec<Index>(pattern.index.size()),
                  Doubles(pattern.index.size())};
  each_entry([&](Index line, Index, std::size_t) { ++lines.start[line + 1]; });
  std::partial_sum(lines.start.begin(), lines.start.end(), lines.start.begin());
  Vec<std::size_t> next = lines.start;
  each_entry([&](Index line, Index other, std::size_t source) {
    lines.index[next[line]] = other;
    lines.value[next[line]++] = static_cast<double>(source);
  });
  return lines;
}

/// The elimination tree, and the number of entries in each column of L.
struct Tree {
  Vec<Index> parent;
  Vec<Index> count;

  explicit Tree(const CsrMatrix& rows) : parent(rows.lines(), no_index), count(rows.lines(), 1) {
    Vec<Index> reached_by(rows.lines());
    for (Index i = 0; i < rows.lines(); ++i) {
      reached_by[i] = i;
      for (std::size_t e = rows.start[i]; e < rows.start[i + 1]; ++e) {
        for (Index k = rows.index[e]; std::exchange(reached_by[k], i) != i; k = parent[k]) {
          if (parent[k] == no_index) parent[k] = i;
          ++count[k];
        }
      }
    }
  }

  /// Renumbers the columns so that each subtree is consecutive, and returns the new numbers. The factor's size stays.
  Vec<Index> renumber() {
    const auto size = to_index(parent.size());
    Vec<Index> subtree(size, 1);
    for (Index k = 0; k < size; ++k) {
      if (parent[k] != no_index) subtree[parent[k]] += subtree[k];
    }
    Vec<Index> number(size);
    Vec<Index> free_end(size);
    Tree old = *this;
    for (Index k = size, root_end = size; k-- > 0;) {
      Index& end = old.parent[k] == no_index ? root_end : free_end[old.parent[k]];
      free_end[k] = number[k] = end - 1;
      end -= subtree[k];
      parent[number[k]] = old.parent[k] == no_index ? no_index : number[old.parent[k]];
      count[number[k]] = old.count[k];
    }
    return number;
  }

  /// The columns of a dense triangle may come in any order. The model's own keeps neighbours, such as hours, side by
  /// side, so that updates go to runs of rows.
  bool sort_triangles(Vec<Index>& place) const {
    Vec<Index> order(place.size());
    for (Index i = 0; i < place.size(); ++i) order[place[i]] = i;
    bool has_changed = false;
    for (Index first = 0, end = 1; first < order.size(); first = end++) {
      while (end < order.size() && parent[end - 1] == end && count[end - 1] == count[end] + 1) ++end;
      // Small ones would gain nothing.
      if (end - first <= most_small_rows) continue;
      std::sort(order.begin() + first, order.begin() + end);
      for (Index k = first; k < end; ++k) has_changed = std::exchange(place[order[k]], k) != k || has_changed;
    }
    return has_changed;
  }
};

/// A column joins the supernode before it if that pads the panel with few zeros.
std::vector<Supernodes::Node> group_columns(const Tree& tree) {
  std::vector<Supernodes::Node> nodes;
  double entries = 0;
  for (Index k = 0; k < tree.parent.size(); ++k) {
    const double width = nodes.empty() ? 0 : nodes.back().width;
    const double padded = (width + 1) * (tree.count[k] + width / 2);
    const bool joins = k > 0 && tree.parent[k - 1] == k && width < widest_supernode &&
                       padded <= (entries + tree.count[k]) * (width < 8 ? 1.4 : 1.1);
    if (!joins) nodes.push_back({k});
    entries = (joins ? entries : 0) + tree.count[k];
    nodes.back().height = nodes.back().width++ + tree.count[k];
  }
  return nodes;
}

}  // namespace

Supernodes::Supernodes(const CsrMatrix& pattern, std::size_t first_row, const Vec<Index>& order, bool may_reorder)
    : place(order.size()), node_of(order.size()), targets(order.size() + pattern.index.size()) {
  for (Index k = 0; k < order.size(); ++k) place[order[k]] = k;
  Tree tree(permuted(pattern, first_row, place));
  const Vec<Index> number = tree.renumber();
  for (Index& column : place) column = number[column];
  if (may_reorder && tree.sort_triangles(place)) tree = Tree(permuted(pattern, first_row, place));
  nodes = group_columns(tree);
  std::size_t listed = 0;
  for (Index s = 0; s < nodes.size(); ++s) {
    Node& node = nodes[s];
    node.rows = std::exchange(listed, listed + node.height);
    node.panel = std::exchange(values, values + std::size_t{node.height} * node.width);
    std::fill_n(&node_of[node.first], node.width, s);
  }

  // Row i is in every supernode on the paths from its entries up to its own. Going by rows keeps each list sorted.
  row_lists.resize(listed);
  Vec<Index> filled(nodes.size(), 0);
  const CsrMatrix rows = permuted(pattern, first_row, place);
  const auto lists = [&](Index s, Index i) { return filled[s] > 0 && row_lists[nodes[s].rows + filled[s] - 1] == i; };
  const auto target = [&](Index row, Index column) {
    return nodes[node_of[column]].panel +
           std::size_t{column - nodes[node_of[column]].first} * nodes[node_of[column]].height + row;
  };
  for (Index i = 0; i < place.size(); ++i) {
    row_lists[nodes[node_of[i]].rows + filled[node_of[i]]++] = i;
    for (std::size_t e = rows.start[i]; e < rows.start[i + 1]; ++e) {
      const Index column = rows.index[e];
      for (Index s = node_of[column]; !lists(s, i); s = node_of[tree.parent[nodes[s].first + nodes[s].width - 1]])
        row_lists[nodes[s].rows + filled[s]++] = i;
      targets[place.size() + static_cast<std::size_t>(rows.value[e])] = target(filled[node_of[column]] - 1, column);
    }
  }
  for (std::size_t i = 0; i < place.size(); ++i)
    targets[i] = target(place[i] - nodes[node_of[place[i]]].first, place[i]);
  if (values < no_index) list_small_targets();
}

void Supernodes::list_small_targets() {
  for (Node& node : nodes) {
    node.is_small = node.height - node.width <= most_small_rows && node.width <= most_small_rows;
    const Index* rows = &row_lists[node.rows];
    for (Index c = node.width; node.is_small && c < node.height; ++c) {
      const Node& target = nodes[node_of[rows[c]]];
      const Index* listed = &row_lists[target.rows];
      const std::size_t column = target.panel + std::size_t{rows[c] - target.first} * target.height;
      const Index* at = listed + (rows[c] - target.first);
      for (Index r = c; r < node.height; ++r, ++at) {
        if (*at != rows[r]) at = std::lower_bound(at, listed + target.height, rows[r]);
        small_targets.push_back(to_index(column + static_cast<std::size_t>(at - listed)));
      }
    }
  }
}

}  // namespace sep::solvers
