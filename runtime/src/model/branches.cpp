#include "model/branches.hpp"

#include "model/conditions.hpp"
#include "model/environment.hpp"
#include "model/evaluate.hpp"
#include "model/indexing.hpp"
#include "model/join.hpp"
#include "model/merging.hpp"
#include "model/tabulation.hpp"

namespace sep::runtime {
namespace {

class Chooser {
 public:
  explicit Chooser(const Place& place) : place_(place) {}

  [[nodiscard]] Value of(const Node& condition, const Branch& yes, const Branch& no, const Frame& frame) const {
    const Node& node = ungrouped(condition);
    const Environment::Descent descent(*frame.environment, place_);
    if (node.kind == Kind::negation) return of(node.children[0], no, yes, frame);
    if (!is_condition(node)) return on_contexts(node, yes, no, frame);
    return from(node, node.kind == Kind::comparison ? 1 : 0, yes, no, frame);
  }

 private:
  /// The parts of a chain, an `and` or an `or`, from the k-th on.
  [[nodiscard]] Value from(const Node& node, std::size_t k, const Branch& yes, const Branch& no,
                           const Frame& frame) const {
    const bool is_or = node.kind == Kind::disjunction;
    if (k == node.children.size()) return is_or ? no(frame) : yes(frame);
    const Environment::Descent descent(*frame.environment, place_);
    const Branch rest = [&](const Frame& part) { return from(node, k + 1, yes, no, part); };
    if (node.kind == Kind::comparison) return on_pair(node.children[k - 1], node.children[k], rest, no, frame);
    return of(node.children[k], is_or ? yes : rest, is_or ? rest : no, frame);
  }

  [[nodiscard]] Value on_contexts(const Node& condition, const Branch& yes, const Branch& no,
                                  const Frame& frame) const {
    if (!depends_on_context(condition, frame))
      return satisfying(condition, frame.invariant()).empty() ? no(frame) : yes(frame);
    const Indices holding = satisfying(condition, frame);
    return by_contexts(
        std::array{holding, complement(holding, frame.size)},
        [&](std::size_t k, const Frame& part) { return k == 0 ? yes(part) : no(part); }, frame, place_);
  }

  [[nodiscard]] Value on_pair(const Node& left, const Node& right, const Branch& yes, const Branch& no,
                              const Frame& frame) const {
    const Value a = evaluate(left, frame);
    if (right.op == Op::in && a.has_variables())
      fail_unsupported(place_, "`in` cannot test a variable", "compare it, as in `x = 1 or x = 3`, or `1 <= x <= 3`");
    const Value b = right.op == Op::in ? Value{Column()} : evaluate(right, frame);
    const bool has_variables = a.has_variables() || b.has_variables();
    if (right.op == Op::in || (!has_variables && !a.domain && !b.domain))
      return on_contexts(
          {.kind = Kind::comparison, .span = {left.span.begin, right.span.end}, .children = {left, right}}, yes, no,
          frame);
    if (!has_variables) return on_elements(a, b, right.op, yes, no, frame);
    const Value above = add(a, b, true, frame, place_);
    const Value below = negate(above, place_);
    const Value first = yes(frame);
    const Value second = no(frame);
    const auto select = [&](const Value& test, const Value& if_not_negative, const Value& otherwise) {
      std::array args{test, if_not_negative, otherwise};
      align(args, frame, place_);
      return composed(Fn::select, args, {}, frame, place_);
    };
    switch (right.op) {
      case Op::at_least: return select(above, first, second);
      case Op::at_most: return select(below, first, second);
      case Op::greater: return select(below, second, first);
      case Op::less: return select(above, second, first);
      case Op::equal: return select(above, select(below, first, second), second);
      default: return select(above, select(below, second, first), first);
    }
  }

  [[nodiscard]] Value on_elements(const Value& a, const Value& b, Op op, const Branch& yes, const Branch& no,
                                  const Frame& frame) const {
    std::array all = [&] {
      const Environment::Leniency leniency(*frame.environment);
      return std::array{a, b, yes(frame), no(frame)};
    }();
    align(all, frame, place_);
    const Column left = map(as_decimal, numbers_of(all[0], place_));
    const Column right = map(as_decimal, numbers_of(all[1], place_));
    const bool if_less = op == Op::less || op == Op::at_most || op == Op::unequal;
    const bool if_greater = op == Op::greater || op == Op::at_least || op == Op::unequal;
    const bool if_equal = op == Op::equal || op == Op::at_most || op == Op::at_least;
    const std::size_t size = all[0].cells();
    const Indices holding = where(size, [&](std::size_t i) {
      return left[i] == right[i] ? if_equal : left[i] < right[i] ? if_less : if_greater;
    });
    const auto piece = [&](const Value& value, const Indices& cells) {
      return Placed{{gather_cells(value, cells, place_).data, list_domain(cells.size())}, cells};
    };
    const Value result =
        all[0].with(merged({piece(all[2], holding), piece(all[3], complement(holding, size))}, size, place_));
    const auto* numbers = std::get_if<Column>(&result.data);
    return numbers != nullptr ? defined(result, *numbers, frame, place_) : result;
  }

  const Place& place_;
};

/// Moves the tests that hold variables out of a conjunction.
void take_open_tests(const Node& condition, const Frame& frame, std::vector<Node>& kept, std::vector<Node>& open) {
  const Node& node = ungrouped(condition);
  if (node.kind != Kind::conjunction) return (may_hold_variables(node, frame) ? open : kept).push_back(node);
  for (const Node& part : node.children) take_open_tests(part, frame, kept, open);
}

}  // namespace

bool is_condition(const Node& node) {
  const Kind kind = ungrouped(node).kind;
  return kind == Kind::comparison || kind == Kind::conjunction || kind == Kind::disjunction || kind == Kind::negation;
}

bool may_hold_variables(const Node& node, const Frame& frame) {
  return mentions(node,
                  [&](const std::string& name) {
                    const Value* bound = frame.find(name);
                    return bound != nullptr && (bound->has_variables() || (bound->domain && bound->keys() == nullptr));
                  }) ||
         frame.environment->leads_to_variables(node);
}

Value choose(std::span<const Node* const> conditions, const Branch& yes, const Branch& no, const Frame& frame,
             const Place& place) {
  if (conditions.empty()) return yes(frame);
  const Branch rest = [&](const Frame& part) { return choose(conditions.subspan(1), yes, no, part, place); };
  return Chooser(place).of(*conditions[0], rest, no, frame);
}

OpenIndexing::OpenIndexing(const Node& written, Frame& frame) : indexing(written) {
  Node& binding = indexing.children[0];
  if (binding.children[0].kind == Kind::range && may_hold_variables(binding.children[0], frame)) {
    // No name that a user can write has a space in it.
    static constexpr std::array<std::string_view, 2> names{"first end", "last end"};
    for (std::size_t side = 0; side < 2; ++side) {
      Node& end = binding.children[0].children[side];
      const Value value = evaluate(end, frame);
      if (!value.has_variables()) continue;
      if (binding.text.empty()) binding.text = "open index";
      frame.bindings.push_back(
          {names.at(side), value.with(reach_of(std::get<Separable>(value.data), frame, frame.at(end)).at(side))});
      Node& test = conditions.emplace_back(Node{
          .kind = Kind::comparison, .span = end.span, .children = {{.span = end.span, .text = binding.text}, end}});
      test.children[1].op = side == 0 ? Op::at_least : Op::at_most;
      end = {.span = end.span, .text = std::string(names.at(side))};
      has_open_range = true;
    }
  }
  if (indexing.children.back().kind != Kind::filter) return;
  Node kept{.kind = Kind::conjunction, .span = indexing.children.back().span};
  take_open_tests(indexing.children.back().children[0], frame, kept.children, conditions);
  if (kept.children.empty()) {
    indexing.children.pop_back();
  } else {
    indexing.children.back().children[0] = std::move(kept);
  }
}

}  // namespace sep::runtime
