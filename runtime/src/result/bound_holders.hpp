#pragma once

#include <functional>

#include "model/model.hpp"

namespace sep::runtime {

/// Several constraints may hold a variable at the same bound. Together they are worth its price only once, so the
/// first that has a name gets it, as with parallel rows.
class BoundHolders {
 public:
  /// `has_price(link, member)` says whether the variable presses on a member that is a bound.
  BoundHolders(const Model& model, const std::function<bool(const Link&, std::size_t)>& has_price);

  /// For a member that has a price.
  [[nodiscard]] bool is_first(const Link& link, std::size_t member) const;
  /// A variable that several hold, or `no_index`.
  [[nodiscard]] Index held_twice() const { return held_twice_; }

 private:
  std::vector<std::pair<const Link*, std::size_t>> first_;  ///< by variable; empty if none is held
  Index held_twice_ = no_index;
};

}  // namespace sep::runtime
