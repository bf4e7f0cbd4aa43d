#include "model/indexing.hpp"

#include <array>

#include "model/conditions.hpp"
#include "model/evaluate.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

template <class Test>
bool mentions(const Node& node, const Test& test) {
  if (node.kind == Kind::name) return test(node.text);
  return std::ranges::any_of(node.children, [&](const Node& child) { return mentions(child, test); });
}

void collect_conjuncts(const Node& condition, std::vector<const Node*>& conjuncts) {
  const Node& node = ungrouped(condition);
  if (node.kind != Kind::conjunction) return conjuncts.push_back(&node);
  for (const Node& part : node.children) collect_conjuncts(part, conjuncts);
}

/// Contexts of the outer frame, each with a member of the new set.
struct Pairs {
  Indices outer;
  Indices member;
};

Pairs all_pairs(std::size_t contexts, const Indices& members, const Place& place) {
  const std::size_t width = members.size();
  if (contexts == 1) return {Indices::repeat(0, width), members};
  const std::size_t size =
      checked_count(static_cast<double>(contexts) * static_cast<double>(width), place, "combinations");
  return {list_of(size, [&](std::size_t i) { return i / width; }),
          list_of(size, [&](std::size_t i) { return members[i % width]; })};
}

/// `count(i)` pairs for context i, the k-th with `member(i, k)`.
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

Binding bind_members(std::string_view name, const Set& set, const Indices& members) {
  return {name, {Keys{set.keys, members, set.table}, nullptr, true, members.size()}};
}

/// Pairs the contexts with the members of one set, using up the tests that let it skip the full product.
class Joiner {
 public:
  Joiner(const Node& binding, const Set& set, const Frame& outer) : binding_(binding), set_(set), outer_(outer) {}

  Pairs join(std::vector<const Node*>& tests) {
    Indices members = Indices::run(0, set_.size());
    std::erase_if(tests, [&](const Node* test) {
      if (!is_own(*test)) return false;
      members = members.gather(satisfying(*test, frame_of(members)));
      return true;
    });
    std::optional<Indices> classes;
    std::erase_if(tests, [&](const Node* test) {
      const std::optional<Indices> more = classes_from(*test, members);
      if (more)
        classes = classes
                      ? first_positions(more->size(),
                                        [&](std::size_t i) { return std::uint64_t{(*classes)[i]} << 32U | (*more)[i]; })
                      : *more;
      return more.has_value();
    });
    if (!classes) return all_pairs(outer_.size, members, outer_.at(binding_));
    const Buckets matches(classes->slice(outer_.size, members.size()), classes->size());
    return ragged_pairs(
        outer_.size, [&](std::size_t i) { return matches[(*classes)[i]].size(); },
        [&](std::size_t i, std::size_t k) { return members[matches[(*classes)[i]][k]]; }, outer_.at(binding_));
  }

 private:
  [[nodiscard]] bool mentions_new(const Node& node) const {
    return mentions(node, [&](const std::string& name) { return name == binding_.text; });
  }

  /// Whether the new index is the only varying name in `node`.
  [[nodiscard]] bool is_own(const Node& node) const {
    return mentions_new(node) && !mentions(node, [&](const std::string& name) {
             const Value* bound = outer_.find(name);
             return name != binding_.text && bound != nullptr && bound->varies;
           });
  }

  [[nodiscard]] Frame frame_of(const Indices& members) const {
    Frame frame = outer_.invariant();
    frame.size = members.size();
    frame.bindings.push_back(bind_members(binding_.text, set_, members));
    return frame;
  }

  /// For a test `outer = own`: the classes of the outer contexts and then of the members.
  [[nodiscard]] std::optional<Indices> classes_from(const Node& test, const Indices& members) const {
    if (test.kind != Kind::comparison || test.children.size() != 2 || test.children[1].op != Op::equal)
      return std::nullopt;
    const std::size_t own = is_own(test.children[0]) ? 0 : 1;
    if (!is_own(test.children[own]) || mentions_new(test.children[1 - own])) return std::nullopt;
    const Keys outer_keys = scalar_keys(test.children[1 - own], outer_);
    return equality_classes(outer_keys, scalar_keys(test.children[own], frame_of(members)), outer_.at(test));
  }

  const Node& binding_;
  const Set& set_;
  const Frame& outer_;
};

/// A range whose ends change with the outer indices.
std::pair<Set, Pairs> ragged_range(const Node& range, const Frame& frame) {
  const std::array ends = range_ends(range, frame);
  const Column& first = std::get<Column>(ends[0].data);
  const Column& last = std::get<Column>(ends[1].data);
  double least = first[0];
  double most = least - 1;
  for (std::size_t i = 0; i < frame.size; ++i)
    std::tie(least, most) = std::pair(std::min(least, first[i]), std::max(most, last[i]));
  const Set set{range_field(least, checked_count(most - least + 1, frame.at(range), "members")), nullptr};
  return {set, ragged_pairs(
                   frame.size,
                   [&](std::size_t i) { return static_cast<std::size_t>(std::max(0.0, last[i] - first[i] + 1)); },
                   [&](std::size_t i, std::size_t k) { return static_cast<Index>(first[i] - least) + to_index(k); },
                   frame.at(range))};
}

Set source_set(const Node& source, const Frame& frame, Purpose purpose) {
  const Value value = evaluate(source, frame);
  Set set = set_of(value, frame.at(source));
  // Summing over 2, 2, 3 could mean each number or each distinct number, and the wrong guess would go unnoticed.
  if (purpose == Purpose::reduction && set.size() < value.width() && set.keys->is_numeric()) {
    fail(frame.at(source), "these numbers have repeats, so it is unclear whether each repeat counts",
         "for every one, run over the table or over 1..n and index; for the distinct ones, name them first with `set`");
  }
  return set;
}

std::pair<Set, Pairs> pair_up(const Node& binding, const Frame& frame, Purpose purpose,
                              std::vector<const Node*>& tests) {
  constexpr double small_product = 1e7;
  const Node& source = ungrouped(binding.children[0]);
  if (source.kind == Kind::range && depends_on_context(source, frame)) return ragged_range(source, frame);
  const Set set = source_set(source, frame, purpose);
  try {
    std::vector<const Node*> remaining = tests;
    Pairs pairs = Joiner(binding, set, frame).join(remaining);
    tests = std::move(remaining);
    return {set, std::move(pairs)};
  } catch (const Failure&) {
    // The join takes tests out of order, and one of them may have needed an earlier one as its guard.
    if (tests.size() < 2 || static_cast<double>(frame.size) * static_cast<double>(set.size()) > small_product) throw;
    return {set, all_pairs(frame.size, Indices::run(0, set.size()), frame.at(binding))};
  }
}

void keep_contexts(Expansion& expansion, const Indices& kept) {
  expansion.frame = expansion.frame.gather(kept);
  expansion.parent = expansion.parent.gather(kept);
  for (Indices& members : expansion.members) members = members.gather(kept);
}

}  // namespace

bool depends_on_context(const Node& node, const Frame& frame) {
  return !frame.bindings.empty() && mentions(node, [&](const std::string& name) {
    const Value* bound = frame.find(name);
    return bound != nullptr && bound->varies;
  });
}

DomainPtr Expansion::domain() const {
  double product = 1;
  for (const Set& set : sets) product *= static_cast<double>(set.size());
  return product == static_cast<double>(frame.size) ? std::make_shared<Domain>(sets)
                                                    : std::make_shared<Domain>(sets, members);
}

Expansion expand(const Node& indexing, const Frame& frame, Purpose purpose) {
  std::span<const Node> bindings = indexing.children;
  std::vector<const Node*> waiting;
  if (bindings.back().kind == Kind::filter) {
    collect_conjuncts(bindings.back().children[0], waiting);
    bindings = bindings.first(bindings.size() - 1);
  }
  Expansion expansion{frame, Indices::run(0, frame.size), {}, {}};
  for (; !bindings.empty(); bindings = bindings.subspan(1)) {
    // Each test runs as soon as the indices that it names are bound, which keeps the contexts few.
    const auto is_later = [&](const std::string& name) {
      return std::ranges::count(bindings.subspan(1), name, &Node::text) > 0;
    };
    std::vector<const Node*> tests;
    std::erase_if(waiting,
                  [&](const Node* test) { return !mentions(*test, is_later) && (tests.push_back(test), true); });

    const auto [set, pairs] = pair_up(bindings[0], expansion.frame, purpose, tests);
    keep_contexts(expansion, pairs.outer);
    expansion.frame.bindings.push_back(bind_members(bindings[0].text, set, pairs.member));
    expansion.sets.push_back(set);
    expansion.members.push_back(pairs.member);
    for (const Node* test : tests) keep_contexts(expansion, satisfying(*test, expansion.frame));
  }
  return expansion;
}

}  // namespace sep::runtime
