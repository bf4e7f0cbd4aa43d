#include "model/split/footprint.hpp"

#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// The subscripts' keys place by place, with nothing for a `:`, and for the places that they leave.
std::vector<std::optional<KeyRole>> given_places(std::span<const SubscriptFootprint> subscripts, std::size_t places) {
  std::vector<std::optional<KeyRole>> given;
  for (const SubscriptFootprint& subscript : subscripts) {
    for (const KeyRole& key : subscript.footprint.keys)
      given.push_back(subscript.is_slice ? std::nullopt : std::optional(key));
  }
  given.resize(std::max(given.size(), places));
  return given;
}

/// The axes that vectors among the subscripts bring in. Sets give their whole block, and others pair up.
Footprint spanned_by(std::span<const SubscriptFootprint> subscripts, const Place& place) {
  const bool is_block = std::ranges::all_of(
      subscripts, [](const SubscriptFootprint& own) { return own.is_set || own.footprint.axes.empty(); });
  Footprint all;
  for (const auto& [footprint, is_slice, is_set] : subscripts) {
    if (!is_block || (all.is_own() && footprint.is_own())) {
      if (is_block)
        fail_ties_parts(place, "this pairs the rows of one part with those of another", "pick by one of the two sets");
      all = elementwise(std::move(all), footprint, place);
      continue;
    }
    all.axes.insert(all.axes.end(), footprint.axes.begin(), footprint.axes.end());
    all.absorb(footprint);
  }
  return all;
}

}  // namespace

void Footprint::absorb(const Footprint& other) {
  varies = varies || other.varies;
  has_own_variables = has_own_variables || other.has_own_variables;
  has_common_variables = has_common_variables || other.has_common_variables;
  has_totals = has_totals || other.has_totals;
}

void fail_ties_parts(const Place& place, std::string_view what, std::string help) {
  fail_unsupported(place, format("{}, which ties the parts of the split table together", what), std::move(help));
}

void fail_union(const Place& place, std::string_view what) {
  fail_ties_parts(place, what,
                  "filter by a count, as in `[c for c in C if count(k for k in e if k.campaign = c) > 0]`");
}

void require_own_cells(const Footprint& footprint, bool has_own_contexts, const Place& place) {
  const bool varies_by_rank = has_own_contexts && footprint.varies;
  if (varies_by_rank && footprint.is_own())
    fail_ties_parts(place, "for each split row, this runs over the rows of all parts",
                    "pick one row by its index, as in `x[k]`");
  if ((varies_by_rank || footprint.is_own()) && footprint.has_common_variables)
    fail_ties_parts(place,
                    format("this puts {} into each split row",
                           footprint.has_totals ? "a total over all parts" : "a variable that all parts share"),
                    "a split row can hold only its own variables; shared ones go beside a `sum` over the split table");
}

Footprint elementwise(Footprint a, const Footprint& b, const Place& place) {
  const auto is_list = [](const Footprint& footprint) {
    return std::ranges::any_of(footprint.axes, &KeyRole::is_position);
  };
  if (!a.axes.empty() && !b.axes.empty() && (a.is_own() != b.is_own() || is_list(a) || is_list(b)))
    fail_ties_parts(place, "this lines up the split rows with something else by position",
                    "index both by their keys, as in `param w[k in e] = ...`");
  if (a.axes.empty() || std::ranges::any_of(b.axes, &KeyRole::is_ragged)) a.axes = b.axes;
  a.absorb(b);
  std::tie(a.keys, a.rows) = std::pair(KeyRoles(1), nullptr);
  return a;
}

Footprint picked_from(const Footprint& target, std::span<const SubscriptFootprint> subscripts, const Place& place) {
  const std::vector<std::optional<KeyRole>> given = given_places(subscripts, target.axes.size());
  bool is_anchored = false;
  bool keeps_owners = false;
  bool keeps_all = true;
  for (std::size_t p = 0; p < target.axes.size(); ++p) {
    const KeyRole& axis = target.axes[p];
    const std::optional<KeyRole>& key = given[p];
    is_anchored = is_anchored ||
                  (key && ((axis.is_owner && key->is_owner) || (axis.table != nullptr && axis.table == key->table)));
    keeps_owners = keeps_owners || (axis.is_owner && !key);
    keeps_all = keeps_all && (!axis.is_own || !key);
  }
  if (!is_anchored && !keeps_owners && !keeps_all)
    fail_ties_parts(place, "this picks a row that may be in another part",
                    "pick by an index that runs over the split table or its `split` column, as in `x[k] for k in e`");
  Footprint picked = spanned_by(subscripts, place);
  if (picked.is_own() && target.is_own() && !is_anchored)
    fail_ties_parts(place, "this pairs the rows of one part with those of another", "pick by one of the two sets");
  for (std::size_t p = 0; p < target.axes.size(); ++p) {
    if (given[p]) continue;
    picked.axes.push_back(is_anchored ? KeyRole{.is_ragged = true} : target.axes[p]);
    if (!keeps_all) picked.axes.back().table = nullptr;
  }
  picked.absorb(target);
  // One subscript more than a table has keys picks a column.
  if (given.size() <= target.axes.size() || target.axes.empty())
    std::tie(picked.keys, picked.rows) = std::pair(target.keys, target.rows);
  return picked;
}

}  // namespace sep::runtime
