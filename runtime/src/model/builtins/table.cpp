#include <array>

#include "model/builtins/builtins.hpp"
#include "model/environment.hpp"
#include "model/merging.hpp"
#include "model/split/across.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

Value call_price(const Call& call) {
  const Node& argument = call.node.children[0];
  const Node& name = argument.kind == Kind::index ? argument.children[0] : argument;
  if (name.kind != Kind::name)
    fail(call.place(), "`price` takes the name of a constraint", "name one, as in `budget: sum(x) = 9`");
  const Value prices = call.frame.environment->price_of(name.text, call.place());
  return &name == &argument ? prices : subscript(prices, argument, call.frame);
}

Value call_unary(const Call& call, Operation operation) {
  return apply(operation, {call.argument(0)}, call.frame, call.place());
}

template <int Base>
Value call_logarithm(const Call& call) {
  Value argument = call.argument(0);
  if (argument.has_variables()) {
    return divide(apply(primitives::log, {std::move(argument)}, call.frame, call.place()), {Column(std::log(Base))},
                  call.frame, call.place());
  }
  const auto logarithm = [](double value) { return Base == 2 ? std::log2(value) : std::log10(value); };
  return defined(argument, map(logarithm, numbers_of(argument, call.place())), call.frame, call.place());
}

Value call_sqrt(const Call& call) { return raise(call.argument(0), {Column(0.5)}, call.frame, call.place()); }

Value call_pow(const Call& call) {
  Value base = call.argument(0);
  return raise(std::move(base), call.argument(1), call.frame, call.place());
}

struct Builtin {
  std::string_view name;
  std::size_t least_arguments, most_arguments;
  Value (*call)(const Call&);
};

constexpr auto builtins = std::to_array<Builtin>({
    {"sum", 1, 1, call_sum},
    {"count", 1, 1, call_count},
    {"mean", 1, 1, call_mean},
    {"prod", 1, 1, call_prod},
    {"min", 1, SIZE_MAX, call_min},
    {"max", 1, SIZE_MAX, call_max},
    {"norm", 1, 2, call_norm},
    {"dot", 2, 2, call_dot},
    {"cumsum", 1, 1, call_cumsum},
    {"sqrt", 1, 1, call_sqrt},
    {"pow", 2, 2, call_pow},
    {"piecewise", 3, 3, call_piecewise},
    {"round", 1, 2, call_round},
    {"floor", 1, 1, call_floor},
    {"ceil", 1, 1, call_ceil},
    {"mod", 2, 2, call_mod},
    {"factorial", 1, 1, call_factorial},
    {"choose", 2, 2, call_choose},
    {"norminv", 1, 1, call_norminv},
    {"first", 1, 1, call_first},
    {"last", 1, 1, call_last},
    {"prev", 1, 2, call_prev},
    {"next", 1, 2, call_next},
    {"position", 1, 1, call_position},
    {"columns", 1, 1, call_columns},
    {"default", 2, 2, call_default},
    {"price", 1, 1, call_price},
    {"abs", 1, 1, [](const Call& call) { return call_unary(call, Fn::abs); }},
    {"ln", 1, 1, [](const Call& call) { return call_unary(call, primitives::log); }},
    {"log2", 1, 1, call_logarithm<2>},
    {"log10", 1, 1, call_logarithm<10>},
});

/// Stored models may call these beside a `param` or `var` of the same name. Any other gives way to the model's name.
constexpr auto unshadowed =
    std::to_array<std::string_view>({"sum", "exp", "log", "ln", "log2", "log10", "log1p", "sqrt", "abs", "tanh", "min",
                                     "max", "count", "piecewise", "price"});

void check_arguments(const Call& call, std::size_t least, std::size_t most) {
  const std::size_t given = call.node.children.size();
  if (given >= least && given <= most) return;
  fail(call.place(),
       format("`{}` takes {}{}, but has {} here", call.node.text, least < most ? format("{} or ", least) : "",
              counted(most, "argument"), given),
       call.node.text == "sum" || call.node.text == "mean" || call.node.text == "prod"
           ? format("write `{0}(x)`, `{0}([a, b])` or `{0}(x[j] for j in J)`", call.node.text)
       : call.node.text == "norminv" || call.node.text == "normcdf" || call.node.text == "normpdf"
           ? "it is for the standard normal: write `mean + sd*norminv(p)`, `normcdf((x - mean)/sd)` or `normpdf((x - "
             "mean)/sd)/sd`"
           : "check the commas; decimals are written with a point");
}

Value call_def(const Call& call, const Statement& def) {
  const std::span<const Node> parts = def.node->children;
  check_arguments(call, parts.size() - 2, parts.size() - 2);
  Frame inner{call.frame.environment, def.source(), call.frame.size, {}};
  for (std::size_t i = 0; i + 2 < parts.size(); ++i) inner.bindings.push_back({parts[i + 1].text, call.argument(i)});
  const Environment::Unfolding unfolding(*inner.environment, def, call.place());
  return evaluate(parts.back(), inner);
}

Value call_by_name(const Call& call) {
  const Environment& environment = *call.frame.environment;
  if (const Statement* def = environment.find_def(call.node.text)) return call_def(call, *def);
  const std::string name = folded(call.node.text);
  if (environment.knows(call.node.text) && std::ranges::count(unshadowed, name) == 0)
    environment.fail_unknown_function(call.node.text, call.place());
  for (const Primitive* primitive : solvers::all_primitives()) {
    if (primitive->name != name || !primitive->is_public) continue;
    check_arguments(call, 1, 1);
    return call_unary(call, *primitive);
  }
  const auto* builtin = std::ranges::find(builtins, name, &Builtin::name);
  if (builtin == builtins.end()) environment.fail_unknown_function(call.node.text, call.place());
  check_arguments(call, builtin->least_arguments, builtin->most_arguments);
  return builtin->call(call);
}

}  // namespace

std::vector<std::string> function_names() {
  std::vector<std::string> names;
  names.reserve(builtins.size());
  for (const Builtin& builtin : builtins) names.emplace_back(builtin.name);
  for (const Primitive* primitive : solvers::all_primitives()) {
    if (primitive->is_public) names.emplace_back(primitive->name);
  }
  return names;
}

Value evaluate_call(const Node& node, const Frame& frame) {
  if (spans_ranks(node, frame) && node.children.size() == (folded(node.text) == "dot" ? 2 : 1))
    return reduce_across(node, frame);
  return allowing_ragged([&](const Frame& part) { return call_by_name({node, part}); }, frame, frame.at(node));
}

}  // namespace sep::runtime
