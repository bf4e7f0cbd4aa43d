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

/// Filters are run as joins where they can be; see Binder.
Expansion expand(const Node& indexing, const Frame& frame, Purpose purpose);

/// The members of a declared item, and the frame in which its expressions are evaluated.
struct Item {
  Frame frame;
  DomainPtr domain;

  Item(const Node& item, Frame outer) : frame(std::move(outer)) {
    if (item.children.empty()) return;
    Expansion expansion = expand(item.children[0], frame, Purpose::declaration);
    domain = expansion.domain();
    frame = std::move(expansion.frame);
  }

  /// One cell for each member, from a value for each index, a vector that fits, or one value for all.
  [[nodiscard]] Value fit(Value value, const Place& place) const {
    if (value.varies) return {broadcast(std::move(value), nullptr, true, frame, place).data, domain};
    return broadcast(std::move(value), domain, false, frame, place);
  }
};

/// Whether `node` mentions a name whose value differs between the contexts of `frame`.
bool depends_on_context(const Node& node, const Frame& frame);

}  // namespace sep::runtime
