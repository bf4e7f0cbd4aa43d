#pragma once

#include "model/value.hpp"

namespace sep::runtime {

/// The contexts that an indexing adds to a frame: every combination of its sets' members that passes its filter.
struct Expansion {
  Frame frame;
  Indices parent;  ///< for each context, the outer one that it came from
  std::vector<Set> sets;
  std::vector<Indices> members;  ///< for each set, each context's member of it

  /// What the contexts are known by, if the outer frame had just one.
  [[nodiscard]] DomainPtr domain() const;
};

enum class Purpose { declaration, reduction };

/// A filter that equates a new index with outer ones is run as a hash join, so grouping costs no more than the groups.
Expansion expand(const Node& indexing, const Frame& frame, Purpose purpose);

/// Whether `node` mentions a name whose value differs between the contexts of `frame`.
bool depends_on_context(const Node& node, const Frame& frame);

}  // namespace sep::runtime
