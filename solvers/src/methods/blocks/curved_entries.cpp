#include "methods/blocks/curved_entries.hpp"

namespace sep::solvers {
namespace {

/// A shorter gap between members that wait costs less than a new batch.
constexpr std::size_t longest_gap = 12;

std::size_t first_not_below(const Indices& rising, std::size_t value) {
  std::size_t low = 0;
  for (std::size_t high = rising.size(); low < high;) {
    const std::size_t middle = (low + high) / 2;
    std::tie(low, high) = rising[middle] < value ? std::pair(middle + 1, high) : std::pair(low, middle);
  }
  return low;
}

}  // namespace

void CurvedEntries::list(std::span<const OpenBlock> open) {
  stretches_.resize(blocks_.costs.curved.size());
  for (std::size_t t = 0; t < stretches_.size(); ++t) list(blocks_.costs.curved[t], open, stretches_[t]);
}

void CurvedEntries::list(const Term& term, std::span<const OpenBlock> open, Stretch& stretch) const {
  const auto end_of = [](const OpenBlock& block) { return block.lines.first + block.lines.count; };
  const Indices& entries = term.variables;
  stretch.first = first_not_below(entries, open.front().lines.first);
  const std::size_t size = first_not_below(entries, end_of(open.back())) - stretch.first;
  for (Doubles* column : {&stretch.price, &stretch.lower, &stretch.upper, &stretch.x, &stretch.h}) column->resize(size);
  stretch.members.clear();
  const OpenBlock* block = open.data();
  for (std::size_t k = 0, gap_end = 0; k < size; ++k) {
    const Index e = entries[stretch.first + k];
    while (end_of(*block) <= e) ++block;
    if (e >= block->lines.first) {
      add_member(*block, e, k, stretch);
      gap_end = k + longest_gap;
    } else if (k < gap_end) {
      stretch.price[k] = blocks_.paid[e];
      stretch.lower[k] = stretch.upper[k] = stretch.x[k] = blocks_.x[e];
    }
  }
  stretch.waiting.clear();
  for (const Member& member : stretch.members) stretch.waiting.push_back(&member);
}

void CurvedEntries::add_member(const OpenBlock& open, Index e, std::size_t place, Stretch& stretch) const {
  const auto at = [&](LineGroup::Numbers LineGroup::*field) -> double& {
    return open.lines.at(field, e - open.lines.first);
  };
  at(&LineGroup::gain) = 0;
  stretch.lower[place] = at(&LineGroup::lower);
  stretch.upper[place] = at(&LineGroup::upper);
  stretch.x[place] = at(&LineGroup::anchor);
  stretch.members.emplace_back() = {&open,
                                    &at(&LineGroup::anchor),
                                    &at(&LineGroup::h),
                                    e,
                                    to_index(place),
                                    blocks_.layout.columns.dot(e, prices_),
                                    at(&LineGroup::a),
                                    at(&LineGroup::w),
                                    blocks_.costs.firmness(e, ridge_)};
}

/// The price at which the cost as it is has the x that it takes under the ridge.
double CurvedEntries::felt_pay_of(const Member& member) const {
  if (member.firmness == 1) return member.pay();
  const double slope = blocks_.costs.slope[member.entry];
  return slope + member.firmness * (member.pay() - slope);
}

void CurvedEntries::solve(const Term& term, Stretch& stretch) const {
  std::vector<const Member*>& waiting = stretch.waiting;
  keep_if(waiting, [](const Member* member) { return !member->open->is_settled; });
  for (const Member* member : waiting) stretch.price[member->place] = felt_pay_of(*member);
  for (std::size_t next = 0; next < waiting.size();) {
    const std::size_t first = waiting[next]->place;
    std::size_t last = first;
    while (++next < waiting.size() && waiting[next]->place < std::min(first + batch_size, last + longest_gap))
      last = waiting[next]->place;
    term.minimise(stretch.first + first, 1,
                  {last + 1 - first,
                   {&stretch.price[first]},
                   {&stretch.lower[first]},
                   {&stretch.upper[first]},
                   &stretch.x[first],
                   &stretch.h[first]});
  }
  for (const Member* member : waiting) {
    double& x = stretch.x[member->place];
    *member->h = std::abs(x) < runaway ? finite_or(stretch.h[member->place], 0) * member->firmness : 0;
    *member->anchor = x = clip(x, -runaway, runaway);
  }
}

void CurvedEntries::solve() {
  for (std::size_t t = 0; t < stretches_.size(); ++t) solve(blocks_.costs.curved[t], stretches_[t]);
}

void CurvedEntries::store_pay() const {
  for (const Stretch& stretch : stretches_) {
    for (const Member& member : stretch.members) blocks_.paid[member.entry] = member.pay();
  }
}

}  // namespace sep::solvers
