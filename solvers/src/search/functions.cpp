#include "search/functions.hpp"

#include <numeric>

#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

bool is_one_convex_function(Arcs arcs) {
  for (std::size_t k = 0; k < arcs.size(); ++k) {
    if (arcs[k].term->concave || (k > 0 && bends_down_before(arcs, k))) return false;
  }
  return true;
}

}  // namespace

bool bends_down_before(Arcs arcs, std::size_t k) {
  const double x = arcs[k].from();
  const double below = arcs[k - 1].at(x).slope;
  const double above = arcs[k].at(x).slope;
  return below > above && !nearly_equal(below, above, same_slope_within);
}

template <class Item>
template <class Produce>
void Functions::Lists<Item>::fill(std::size_t lists, const Produce& produce) {
  start.assign(lists + 2, 0);
  produce([&](std::size_t list, const Item& /*item*/) { ++start[list + 2]; });
  std::partial_sum(start.begin(), start.end(), start.begin());
  items.resize(start.back());
  produce([&](std::size_t list, const Item& item) { items[start[list + 1]++] = item; });
}

Functions::Functions(const Instance& instance) : instance_(instance), is_integer_(instance.size) {
  for (std::size_t k = 0; k < instance.integers.size(); ++k) is_integer_[instance.integers[k]] = true;
  breaks_.fill(instance.size, [&](const auto& add) {
    for (const Break& gap : instance.breaks) add(gap.variable, gap);
  });
  columns_.fill(instance.size, [&](const auto& add) {
    for (Index i = 0; i < instance.rows.size(); ++i) {
      const Row& row = instance.rows[i];
      for (std::size_t k = 0; k < row.variables.size(); ++k) add(row.variables[k], {i, row.coefficients[k]});
    }
  });
  find_slots();
  slots_of_.fill(instance.size, [&](const auto& add) {
    for (Index slot = 0; slot < slots(); ++slot) add(variable_[slot], slot);
  });
  for (std::size_t slot = 0; slot < slots(); ++slot) {
    std::ranges::sort(std::span(arcs_.items).subspan(arcs_.start[slot], arcs(slot).size()), {}, &Arc::from);
    is_convex_.push_back(breaks(variable_[slot]).empty() && is_one_convex_function(arcs(slot)));
  }
}

void Functions::find_slots() {
  variable_.resize(instance_.size);
  std::iota(variable_.begin(), variable_.end(), 0);
  row_.assign(instance_.size, no_index);
  Vec<Index> last_slot = variable_;
  std::vector<std::pair<Index, Arc>> found;
  const auto note = [&](const Terms& terms, Index row) {
    for (const Term& term : terms) {
      for (Index k = 0; k < term.size(); ++k) {
        const Index j = term.variables[k];
        if (row_[last_slot[j]] != row) {
          last_slot[j] = to_index(slots());
          variable_.push_back(j);
          row_.push_back(row);
        }
        found.emplace_back(last_slot[j], Arc{&term, k});
      }
    }
  };
  note(instance_.costs, no_index);
  for (Index i = 0; i < instance_.rows.size(); ++i) note(instance_.rows[i].terms, i);
  arcs_.fill(slots(), [&](const auto& add) {
    for (const auto& [slot, arc] : found) add(slot, arc);
  });
}

bool Functions::is_convex_in(std::size_t j) const {
  return std::ranges::all_of(slots_of(j), [&](Index slot) { return is_convex(slot); });
}

std::vector<Cell> Functions::cells(std::size_t j, double lower, double upper) const {
  std::vector<Cell> found;
  Cell next = Cell::between(lower, upper);
  const std::span<const Break> all = breaks(j);
  for (auto gap = std::ranges::lower_bound(all, lower, {}, &Break::above); gap != all.end(); ++gap) {
    if (gap->below > upper) break;
    const bool is_jump = gap->is_jump();
    if (gap->below >= next.lower)
      found.push_back({next.lower, gap->below, next.from, is_jump && gap->open_below ? gap->above : gap->below});
    next.lower = gap->above;
    next.from = is_jump && gap->open_above ? gap->below : gap->above;
  }
  if (next.lower <= upper) found.push_back(next);
  return found;
}

std::vector<Cell> Functions::smooth_cells(std::size_t j, double lower, double upper) const {
  std::vector<double> joints;
  for (const Index slot : slots_of(j)) {
    for (const Arc& arc : arcs(slot).subspan(1)) joints.push_back(is_integer(j) ? std::ceil(arc.from()) : arc.from());
  }
  if (joints.empty()) return cells(j, lower, upper);
  std::ranges::sort(joints);
  std::vector<Cell> found;
  auto joint = joints.begin();
  for (Cell rest : cells(j, lower, upper)) {
    for (; joint != joints.end() && (is_integer(j) ? *joint <= rest.upper : *joint < rest.upper); ++joint) {
      if (*joint <= rest.lower) continue;
      const double end = is_integer(j) ? *joint - 1 : *joint;
      found.push_back({rest.lower, end, rest.from, end});
      rest.lower = rest.from = *joint;
    }
    found.push_back(rest);
  }
  return found;
}

ImpliedBounds::ImpliedBounds(const Functions& functions)
    : lower(functions.instance().lower.expand(functions.instance().size)),
      upper(functions.instance().upper.expand(lower.size())) {
  const Instance& instance = functions.instance();
  propagate_bounds(instance.rows, lower, upper);
  for (std::size_t j = 0; j < lower.size(); ++j) {
    if (!functions.is_integer(j)) continue;
    lower[j] = whole_toward(lower[j], 1);
    upper[j] = whole_toward(upper[j], -1);
  }
}

}  // namespace sep::solvers
