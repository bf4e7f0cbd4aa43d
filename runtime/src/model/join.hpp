#pragma once

#include "model/value.hpp"

namespace sep::runtime {

template <class Test>
bool mentions(const Node& node, const Test& test) {
  if (node.kind == Kind::name) return test(node.text);
  return std::ranges::any_of(node.children, [&](const Node& child) { return mentions(child, test); });
}

/// Contexts of the outer frame, each with a member of the new set.
struct Pairs {
  Indices outer;
  Indices member;
};

/// `count(i)` pairs for context i, the k-th with `member(i, k)`, which is asked right after that count.
template <class Count, class Member>
Pairs ragged_pairs(std::size_t contexts, Count count, Member member, const Place& place) {
  double total = 0;
  for (std::size_t i = 0; i < contexts; ++i) total += static_cast<double>(count(i));
  Vec<Index> outer(checked_count(total, place, "combinations"));
  Vec<Index> members(outer.size());
  for (std::size_t i = 0, next = 0; i < contexts; ++i) {
    for (std::size_t k = 0, end = count(i); k < end; ++k, ++next) {
      outer[next] = to_index(i);
      members[next] = member(i, k);
    }
  }
  return {Indices(std::move(outer)), Indices(std::move(members))};
}

/// A test that a pair can pass only if its member's `own` is at most its context's `most`.
struct Window {
  Column own, most;
};

/// One binding of an indexing, `j in J` or `(i, j) in S`, with its set.
class Binder {
 public:
  Binder(const Node& binding, Set set, const Frame& outer);

  [[nodiscard]] const Set& set() const { return set_; }
  /// Whether some place of the tuple names an index that is bound already, and so selects.
  [[nodiscard]] bool selects() const { return !selectors_.empty(); }
  /// The new names, each with its value at these members.
  [[nodiscard]] std::vector<Binding> bindings(const Indices& members) const;
  /// Pairs the outer contexts with the members, and takes out of `tests` those that this has settled. Equalities and
  /// windows cost time in proportion to the pairs that they leave.
  [[nodiscard]] Pairs join(std::vector<const Node*>& tests) const;

 private:
  [[nodiscard]] bool mentions_new(const Node& node) const;
  /// Whether the new indices are the only varying names in `node`.
  [[nodiscard]] bool is_own(const Node& node) const;
  [[nodiscard]] Frame frame_of(const Indices& members) const;
  [[nodiscard]] std::optional<Indices> classes_from(const Node& test, const Indices& members) const;
  [[nodiscard]] Indices classes_from(const Node& name, std::size_t place, const Indices& members) const;
  void warn_of_slips(const Keys& indices, const Keys& keys, const Indices& classes, const Node& test) const;
  [[nodiscard]] std::vector<Window> windows_from(const std::vector<const Node*>& tests, const Indices& members) const;
  void add_windows(const Node& left, const Node& right, const Frame& inner, std::vector<Window>& windows) const;

  const Node& binding_;
  Set set_;
  const Frame& outer_;
  std::vector<std::pair<std::string_view, std::size_t>> names_;  ///< each new one, with its place in the tuple
  std::vector<std::pair<const Node*, std::size_t>> selectors_;
};

}  // namespace sep::runtime
