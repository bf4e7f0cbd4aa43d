#include "session/dependence.hpp"

#include <array>

#include "support/limits.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

constexpr int nonlinear = 2;
constexpr auto linear_functions = std::to_array<std::string_view>({"sum", "mean", "cumsum", "default"});

/// Finds the degree of expressions in the parameter: 0, 1 or `nonlinear`.
class Degrees {
 public:
  Degrees(const Script& script, std::string_view parameter) : known_{{parameter, 1}} {
    for (const auto& entry : script.entries) {
      if (entry->is_definition() && entry->kind() != Kind::var && !script.parameters.contains(entry->name()))
        definitions_[entry->name()] = entry->node;
    }
  }

  int of(const Node& node) {
    const std::span<const Node> parts = node.children;
    switch (node.kind) {
      case Kind::name: return of_name(node.text);
      case Kind::call:
        if (const auto def = definitions_.find(node.text); def != definitions_.end())
          return of_call(node, *def->second);
        return std::ranges::count(linear_functions, folded(node.text)) > 0 ? highest(parts) : constant_only(parts);
      case Kind::product: {
        int degree = 0;
        for (const Node& factor : parts) degree += factor.op == Op::over ? constant_only({&factor, 1}) : of(factor);
        return std::min(degree, nonlinear);
      }
      case Kind::index: return std::max(of(parts[0]), constant_only(parts.subspan(1)));
      case Kind::conditional: return std::max(constant_only(parts.first(1)), highest(parts.subspan(1)));
      case Kind::power:
      case Kind::range:
      case Kind::indexing: return constant_only(parts);
      default: return highest(parts);
    }
  }

 private:
  int highest(std::span<const Node> nodes) {
    int degree = 0;
    for (const Node& node : nodes) degree = std::max(degree, of(node));
    return degree;
  }
  int constant_only(std::span<const Node> nodes) { return highest(nodes) == 0 ? 0 : nonlinear; }

  int of_name(std::string_view name) {
    // An index may hide a parameter of the same name. Taking the higher degree is safe.
    const int bound = arguments_.contains(name) ? arguments_[name] : 0;
    const auto definition = definitions_.find(name);
    const auto [entry, is_new] = known_.try_emplace(name, 0);
    // A second round shows whether a recursion multiplies its own members by the parameter.
    const int rounds = !is_new || definition == definitions_.end() ? 0 : definition->second->kind == Kind::let ? 2 : 1;
    for (int round = 0; round < rounds; ++round) entry->second = within({}, *definition->second);
    return std::max(bound, entry->second);
  }

  int of_call(const Node& call, const Node& def) {
    std::map<std::string_view, int> arguments;
    for (std::size_t i = 0; i < call.children.size() && i + 2 < def.children.size(); ++i)
      arguments[def.children[i + 1].text] = of(call.children[i]);
    return within(std::move(arguments), def.children.back());
  }

  int within(std::map<std::string_view, int> arguments, const Node& node) {
    if (depth_ >= limits::evaluation_depth) return nonlinear;
    ++depth_;
    std::swap(arguments, arguments_);
    const int degree = of(node);
    arguments_ = std::move(arguments);
    --depth_;
    return degree;
  }

  std::map<std::string_view, const Node*> definitions_;
  std::map<std::string_view, int> known_, arguments_;
  std::size_t depth_ = 0;
};

}  // namespace

bool enters_linearly(const Script& script, std::string_view parameter) {
  Degrees degrees(script, parameter);
  return std::ranges::all_of(script.entries, [&](const auto& entry) {
    const bool counts = entry->kind() != Kind::def && entry->kind() != Kind::print && entry->kind() != Kind::baseline &&
                        entry->name() != parameter;
    return !counts || degrees.of(*entry->node) < nonlinear;
  });
}

}  // namespace sep::runtime
