#pragma once

#include "model/value.hpp"

namespace sep::runtime {

/// The elements of a sparse domain, by their keys in the places that a slice fixes.
class SliceIndex {
 public:
  /// `fixed` has a flag for each of the domain's places.
  SliceIndex(const Domain& domain, const std::vector<bool>& fixed);

  /// The slice of `target` at each cell of `keys`, which has one value for each fixed place. Throws Ragged.
  [[nodiscard]] Value slice(const Value& target, std::span<const Value> keys, const Frame& frame,
                            const Place& place) const;

 private:
  [[nodiscard]] DomainPtr domain_over(const Indices& elements) const;
  [[nodiscard]] bool have_same_keys(std::span<const Index> a, std::span<const Index> b) const;

  std::vector<Keys> fixed_, open_;
  TupleIndex index_;
  Buckets groups_;
};

}  // namespace sep::runtime
