#include "model/join.hpp"

#include "model/conditions.hpp"
#include "model/environment.hpp"
#include "model/evaluate.hpp"
#include "model/stray_keys.hpp"
#include "solvers/tolerances.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// Up to this many pairs, testing them all costs less than setting up windows.
constexpr double few_pairs = 2000;

Pairs all_pairs(std::size_t contexts, const Indices& members, const Place& place) {
  const std::size_t width = members.size();
  if (contexts == 1) return {Indices::repeat(0, width), members};
  const std::size_t size =
      checked_count(static_cast<double>(contexts) * static_cast<double>(width), place, "combinations");
  return {list_of(size, [&](std::size_t i) { return i / width; }),
          list_of(size, [&](std::size_t i) { return members[i % width]; })};
}

/// The terms of a sum, each with its sign.
void collect_terms(const Node& expression, double sign, std::vector<std::pair<const Node*, double>>& terms) {
  const Node& node = ungrouped(expression);
  if (node.kind != Kind::sum) terms.emplace_back(&node, sign);
  for (const Node& term : node.kind == Kind::sum ? node.children : std::span<const Node>())
    collect_terms(term, term.op == Op::minus ? -sign : sign, terms);
}

/// The members of each class, in the order of the first window.
class Candidates {
 public:
  Candidates(const Indices& classes, std::vector<Window> windows)
      : windows_(std::move(windows)), class_count_(count_of(classes)), members_(classes, class_count_) {
    if (!windows_.empty() && direction_of(windows_[0].own) == 0) {
      members_.sort_each([&](Index k) { return windows_[0].own[k]; });
      is_reordered_ = true;
    }
    for (const Window& window : windows_) directions_.push_back(direction_of(window.own));
  }

  /// Those of a class that the windows leave for a context.
  [[nodiscard]] std::span<const Index> of(std::size_t context, Index c) const {
    std::span<const Index> left = c < class_count_ ? members_[c] : std::span<const Index>();
    for (std::size_t w = 0; w < windows_.size(); ++w) {
      if (directions_[w] == 0) continue;
      const auto is_early = [&](Index k) {
        return (windows_[w].own[k] <= windows_[w].most[context]) == (directions_[w] > 0);
      };
      const auto turn = static_cast<std::size_t>(std::ranges::partition_point(left, is_early) - left.begin());
      left = directions_[w] > 0 ? left.first(turn) : left.subspan(turn);
    }
    return left;
  }
  [[nodiscard]] bool is_reordered() const { return is_reordered_; }

 private:
  static std::size_t count_of(const Indices& classes) {
    std::size_t count = 0;
    for (std::size_t i = 0; i < classes.size(); ++i) count = std::max(count, std::size_t{classes[i]} + 1);
    return count;
  }

  /// 1 if the values never fall within a class, -1 if they never rise, and otherwise 0.
  [[nodiscard]] int direction_of(const Column& values) const {
    bool rises = false;
    bool falls = false;
    for (std::size_t c = 0; c < class_count_; ++c) {
      const std::span<const Index> order = members_[c];
      for (std::size_t k = 1; k < order.size(); ++k) {
        rises = rises || values[order[k]] > values[order[k - 1]];
        falls = falls || values[order[k]] < values[order[k - 1]];
      }
    }
    return !falls ? 1 : !rises ? -1 : 0;
  }

  std::vector<Window> windows_;
  std::vector<int> directions_;
  std::size_t class_count_;
  Buckets members_;
  bool is_reordered_ = false;
};

/// Puts each context's members back in the order of their set.
Pairs in_set_order(const Pairs& pairs) {
  Vec<Index> members(pairs.member.size());
  for (std::size_t i = 0, first = 0; i < members.size(); ++i) {
    members[i] = pairs.member[i];
    if (i + 1 < members.size() && pairs.outer[i + 1] == pairs.outer[i]) continue;
    std::sort(members.data() + first, members.data() + i + 1);
    first = i + 1;
  }
  return {pairs.outer, Indices(std::move(members))};
}

}  // namespace

Binder::Binder(const Node& binding, Set set, const Frame& outer)
    : binding_(binding), set_(std::move(set)), outer_(outer) {
  if (binding.children.size() == 1) {
    names_.emplace_back(binding.text, 0);
    return;
  }
  const Node& tuple = binding.children[1];
  if (tuple.children.size() != set_.keys->arity()) {
    fail(outer.at(binding),
         format("this has {} names, but the members of the set have {}", tuple.children.size(),
                counted(set_.keys->arity(), "key")),
         "a table gets keys of several columns with `key origin, dest`; for every pair of two sets, write `i in I, j "
         "in J`");
  }
  for (std::size_t p = 0; p < tuple.children.size(); ++p) {
    const Node& name = tuple.children[p];
    if (std::ranges::count(tuple.children, name.text, &Node::text) > 1)
      fail(outer.at(name), format("`{}` stands twice in this tuple", name.text),
           "use two names, and a filter such as `if i = j`");
    if (outer.find(name.text) != nullptr) {
      selectors_.emplace_back(&name, p);
    } else {
      names_.emplace_back(name.text, p);
    }
  }
}

std::vector<Binding> Binder::bindings(const Indices& members) const {
  std::vector<Binding> all;
  all.reserve(names_.size());
  for (const auto& [name, p] : names_)
    all.push_back({name,
                   {binding_.children.size() == 1 ? set_.members(members) : set_.keys->parts()[p].gather(members),
                    nullptr, true, members.size()}});
  return all;
}

bool Binder::mentions_new(const Node& node) const {
  return mentions(node, [&](std::string_view name) {
    return std::ranges::any_of(names_, [&](const auto& own) { return own.first == name; });
  });
}

bool Binder::is_own(const Node& node) const {
  return mentions_new(node) && !mentions(node, [&](std::string_view name) {
           const Value* bound = outer_.find(name);
           return bound != nullptr && bound->varies &&
                  std::ranges::none_of(names_, [&](const auto& own) { return own.first == name; });
         });
}

Frame Binder::frame_of(const Indices& members) const {
  Frame frame = outer_.invariant();
  frame.size = members.size();
  for (Binding& binding : bindings(members)) frame.bindings.push_back(std::move(binding));
  return frame;
}

/// For a test `outer = own`: the classes of the outer contexts and then of the members.
std::optional<Indices> Binder::classes_from(const Node& test, const Indices& members) const {
  if (test.kind != Kind::comparison || test.children.size() != 2 || test.children[1].op != Op::equal)
    return std::nullopt;
  const std::size_t own = is_own(test.children[0]) ? 0 : 1;
  if (!is_own(test.children[own]) || mentions_new(test.children[1 - own])) return std::nullopt;
  const Keys outer_keys = scalar_keys(test.children[1 - own], outer_);
  const Keys own_keys = scalar_keys(test.children[own], frame_of(members));
  Indices classes = equality_classes(outer_keys, own_keys, outer_.at(test));
  warn_of_slips(outer_keys, own_keys, classes, test);
  return classes;
}

/// The same for a place of the tuple that selects.
Indices Binder::classes_from(const Node& name, std::size_t place, const Indices& members) const {
  const Keys wanted = scalar_keys(name, outer_);
  const Keys part = set_.keys->parts()[place].gather(members);
  const Indices found = find_keys(*part.field, *wanted.field, wanted.cells);
  Indices classes = list_of(outer_.size + members.size(),
                            [&](std::size_t i) { return i < outer_.size ? found[i] : part.cells[i - outer_.size]; });
  warn_of_slips(wanted, part, classes, name);
  return classes;
}

void Binder::warn_of_slips(const Keys& indices, const Keys& keys, const Indices& classes, const Node& test) const {
  if (std::optional<Diagnostic> warning = misspelt_key(indices, keys, classes, outer_.at(test)))
    outer_.environment->warn_once(std::move(*warning));
}

/// For `left <= right`, if each of its terms is either the members' or the contexts'. The windows have a margin for
/// rounding, as the test itself is still to be made.
void Binder::add_windows(const Node& left, const Node& right, const Frame& inner, std::vector<Window>& windows) const {
  const Node& whole = ungrouped(left);
  const bool is_abs = whole.kind == Kind::call && whole.text == "abs" && whole.children.size() == 1 &&
                      outer_.environment->find_def("abs") == nullptr;
  for (const double sign : {1.0, -1.0}) {
    std::vector<std::pair<const Node*, double>> terms;
    collect_terms(is_abs ? whole.children[0] : left, sign, terms);
    collect_terms(right, -1, terms);
    if ((sign < 0 && !is_abs) ||
        std::ranges::any_of(terms, [&](const auto& term) { return mentions_new(*term.first) && !is_own(*term.first); }))
      return;
    std::vector<Value> values;
    values.reserve(terms.size());
    for (const auto& [node, unused] : terms) values.push_back(scalar_in_each(*node, is_own(*node) ? inner : outer_));
    const Place place = outer_.at(left);
    const auto ranks = terms.size() == 2 ? ranks_of(values[0], values[1], place, place) : std::array<Column, 2>();
    Window window;
    for (std::size_t k = 0; k < terms.size(); ++k) {
      const Column term = (terms.size() == 2 ? ranks.at(k) : numbers_of(values[k], place)) * terms[k].second;
      const Column least = map([](double value) { return value - solvers::data_noise * std::abs(value); }, term);
      is_own(*terms[k].first) ? window.own = window.own + least : window.most = window.most - least;
    }
    if (!window.own.any(is_nan) && !window.most.any(is_nan)) windows.push_back(std::move(window));
  }
}

std::vector<Window> Binder::windows_from(const std::vector<const Node*>& tests, const Indices& members) const {
  std::vector<Window> windows;
  if (static_cast<double>(outer_.size) * static_cast<double>(members.size()) <= few_pairs) return windows;
  const Frame inner = frame_of(members);
  for (const Node* test : tests) {
    for (std::size_t i = 1; test->kind == Kind::comparison && i < test->children.size(); ++i) {
      const Node& left = test->children[i - 1];
      const Node& right = test->children[i];
      try {
        if (right.op == Op::less || right.op == Op::at_most || right.op == Op::equal)
          add_windows(left, right, inner, windows);
        if (right.op == Op::greater || right.op == Op::at_least || right.op == Op::equal)
          add_windows(right, left, inner, windows);
      } catch (const Failure&) {  // another test may guard this one, which then fails in its turn or not at all
      }
    }
  }
  return windows;
}

Pairs Binder::join(std::vector<const Node*>& tests) const {
  Indices members = Indices::run(0, set_.size());
  std::erase_if(tests, [&](const Node* test) {
    if (!is_own(*test)) return false;
    members = members.gather(satisfying(*test, frame_of(members)));
    return true;
  });
  std::vector<Indices> equalities;
  equalities.reserve(selectors_.size());
  for (const auto& [name, p] : selectors_) equalities.push_back(classes_from(*name, p, members));
  std::erase_if(tests, [&](const Node* test) {
    std::optional<Indices> classes = classes_from(*test, members);
    if (classes) equalities.push_back(std::move(*classes));
    return classes.has_value();
  });
  std::vector<Window> windows = windows_from(tests, members);
  if (equalities.empty() && windows.empty()) return all_pairs(outer_.size, members, outer_.at(binding_));
  const Indices classes = equalities.empty()                     ? Indices::repeat(0, outer_.size + members.size())
                          : equalities.size() == 1 && !selects() ? equalities[0]
                                                                 : first_tuples(equalities);
  const Candidates candidates(classes.slice(outer_.size, members.size()), std::move(windows));
  std::span<const Index> matches;
  const Pairs pairs = ragged_pairs(
      outer_.size, [&](std::size_t i) { return (matches = candidates.of(i, classes[i])).size(); },
      [&](std::size_t /*i*/, std::size_t k) { return members[matches[k]]; }, outer_.at(binding_));
  return candidates.is_reordered() ? in_set_order(pairs) : pairs;
}

}  // namespace sep::runtime
