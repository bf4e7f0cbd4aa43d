#include "methods/blocks/curved_entries.hpp"

namespace sep::solvers {
namespace {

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
  const Terms& terms = blocks_.costs.curved;
  const auto end_of = [](const OpenBlock& block) { return block.lines.first + block.lines.count; };
  stretches_.resize(terms.size());
  for (std::size_t t = 0; t < terms.size(); ++t) {
    const Indices& entries = terms[t].variables;
    auto& [first, members] = stretches_[t];
    first = first_not_below(entries, open.front().lines.first);
    members.clear();
    const OpenBlock* block = open.data();
    for (std::size_t k = first; k < entries.size() && entries[k] < end_of(open.back()); ++k) {
      const Index e = entries[k];
      while (end_of(*block) <= e) ++block;
      if (e < block->lines.first) {
        members.push_back({e, nullptr, 0, 1});
        continue;
      }
      members.push_back({e, block, blocks_.layout.columns.dot(e, prices_), blocks_.costs.firmness(e, ridge_)});
      members.back().at(&LineGroup::gain) = 0;
    }
  }
}

double CurvedEntries::pay_of(const Member& member) const {
  const OwnRows& rows = blocks_.own[member.open->block];
  return member.aty + (member.at(&LineGroup::a) * rows[0].price + member.at(&LineGroup::w) * rows[1].price);
}

/// The price at which the cost as it is has the x that it takes under the ridge.
double CurvedEntries::felt_pay_of(const Member& member) const {
  if (member.firmness == 1) return pay_of(member);
  const double slope = blocks_.costs.slope[member.entry];
  return slope + member.firmness * (pay_of(member) - slope);
}

void CurvedEntries::solve_batch(const Term& term, std::size_t first, std::span<const Member> members) const {
  Batch price, lower, upper, x, h;
  for (std::size_t k = 0; k < members.size(); ++k) {
    const Member& member = members[k];
    const double still = blocks_.x[member.entry];
    std::tie(price[k], lower[k], upper[k], x[k]) =
        member.waits() ? std::tuple(felt_pay_of(member), member.at(&LineGroup::lower), member.at(&LineGroup::upper),
                                    member.at(&LineGroup::anchor))
                       : std::tuple(blocks_.paid[member.entry], still, still, still);
  }
  term.minimise(first, 1, {members.size(), {price.data()}, {lower.data()}, {upper.data()}, x.data(), h.data()});
  for (std::size_t k = 0; k < members.size(); ++k) {
    if (!members[k].waits()) continue;
    members[k].at(&LineGroup::anchor) = clip(x[k], -runaway, runaway);
    members[k].at(&LineGroup::h) = std::abs(x[k]) < runaway ? finite_or(h[k], 0) * members[k].firmness : 0;
  }
}

void CurvedEntries::solve() {
  // A short gap between members that wait costs less than a new batch.
  constexpr std::size_t longest_gap = 12;
  for (std::size_t t = 0; t < stretches_.size(); ++t) {
    const std::span<const Member> members = stretches_[t].members;
    for (std::size_t first = 0, last = 0; first < members.size(); first = ++last) {
      if (!members[first].waits()) continue;
      for (std::size_t k = first; k < std::min({members.size(), first + batch_size, last + longest_gap}); ++k)
        last = members[k].waits() ? k : last;
      solve_batch(blocks_.costs.curved[t], stretches_[t].first + first, members.subspan(first, last + 1 - first));
    }
  }
}

void CurvedEntries::store_pay() const {
  for (const Stretch& stretch : stretches_) {
    for (const Member& member : stretch.members) {
      if (member.open != nullptr) blocks_.paid[member.entry] = pay_of(member);
    }
  }
}

}  // namespace sep::solvers
