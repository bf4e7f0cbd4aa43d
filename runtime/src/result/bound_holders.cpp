#include "result/bound_holders.hpp"

namespace sep::runtime {

BoundHolders::BoundHolders(const Model& model, const std::function<bool(const Link&, std::size_t)>& has_price) {
  const auto take = [&](const Link& link, std::size_t member) {
    if (link.row[member] != no_index || !has_price(link, member)) return;
    const Index j = link.variable[member];
    first_.resize(model.variables->size());
    if (first_[j].first == nullptr) {
      first_[j] = {&link, member};
    } else {
      held_twice_ = std::min(held_twice_, j);
    }
  };
  for (const auto& relation : model.relations) {
    if (!relation->is_stated() || relation->only_linear_rows || !relation->named) continue;
    for (const Link& link : relation->links) {
      for (std::size_t member = 0; member < link.row.size(); ++member) take(link, member);
    }
  }
}

bool BoundHolders::is_first(const Link& link, std::size_t member) const {
  if (first_.empty()) return true;
  const auto& first = first_[link.variable[member]];
  return first.first == nullptr || first == std::pair(&link, member);
}

}  // namespace sep::runtime
