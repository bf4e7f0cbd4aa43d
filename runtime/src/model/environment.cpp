#include "model/environment.hpp"

#include <numbers>

#include "model/declaration.hpp"
#include "model/evaluate.hpp"
#include "model/indexing.hpp"
#include "model/split/across.hpp"
#include "support/limits.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

std::optional<double> builtin_constant(std::string_view name) {
  if (name == "pi" || name == "π") return std::numbers::pi;
  if (name.size() == 3 && folded(name) == "inf") return infinity;
  return std::nullopt;
}

Value variables_value(Index first, const DomainPtr& domain) {
  return {Separable::of(Indices::run(first, width_of(domain)), {}, {}), domain};
}

}  // namespace

Environment::Descent::Descent(Environment& environment, const Place& place) : depth_(environment.depth_) {
  if (depth_ >= limits::evaluation_depth) {
    fail(place,
         format("this is nested too deeply: the limit is {} levels, counting definitions", limits::evaluation_depth),
         "define each name before it is used, and call fewer functions within functions");
  }
  ++depth_;
}

Environment::Unfolding::Unfolding(Environment& environment, const Statement& def, const Place& place)
    : active_(environment.active_defs_), calls_(environment.active_calls_) {
  if (std::ranges::count(active_, &def) > 0)
    fail(place, format("`{}` calls itself", def.name()), "a `def` cannot be recursive; write the formula out");
  environment.def_calls_ = active_.empty() ? 1 : environment.def_calls_ + 1;
  if (environment.def_calls_ > limits::def_calls) {
    fail(active_.front()->place(),
         format("`{}` unfolds into too many calls: the limit is {}", active_.front()->name(), limits::def_calls),
         "use `sum(... for ...)` in place of functions that call each other repeatedly");
  }
  active_.push_back(&def);
  calls_.push_back(place);
}

void Environment::declare(const Statement& statement) {
  for (const Node& item : statement.node->children) {
    if (item.kind != Kind::item) continue;
    const auto [known, is_new] = symbols_.try_emplace(item.text, Symbol{&statement, &item});
    if (is_new && statement.kind() == Kind::let) lets_.declare(statement);
    if (is_new) continue;
    Diagnostic twice =
        diagnostic_at(statement.at(item), format("`{}` is defined twice", item.text), "rename or remove one of them");
    twice.related.push_back(known->second.statement->at(*known->second.item).excerpt("first here"));
    throw Failure(std::move(twice));
  }
}

void Environment::declare_implied(const Family& family) {
  const Index first = variables_->add(family);
  if (!knows(family.name))
    symbols_[family.name] = {nullptr, nullptr, State::ready, variables_value(first, family.domain)};
  for (Index k = 0; family.spelling && k < family.size(); ++k) {
    symbols_[family.member_name(k)] = {nullptr, nullptr, State::ready, variables_value(first + k, nullptr)};
  }
}

void Environment::define(const Statement& statement) {
  for (const Node& item : statement.node->children) {
    if (item.kind != Kind::item || statement.kind() == Kind::def || statement.kind() == Kind::let) continue;
    resolve(symbols_.find(item.text)->second, statement.at(item));
  }
}

bool Environment::knows(std::string_view name) const { return symbols_.contains(name) || builtin_constant(name); }

bool Environment::is_own(std::string_view name) const {
  return split_ != nullptr && split_->locality.footprint_of(name, {}).is_own();
}

Value Environment::define_param(const Symbol& symbol) {
  const Statement& statement = *symbol.statement;
  const Item item(*symbol.item, frame_for(statement));
  const Node& expression = statement.node->children.back();
  const auto given = overrides_.find(symbol.item->text);
  if (&expression == symbol.item && given == overrides_.end()) {
    fail_for_now(statement.at(expression), format("the parameter `{}` has no value", expression.text),
                 format("give it one with `--set {0}=VALUE`, or write `param {0} = ...`", expression.text));
  }
  Value value = given != overrides_.end() ? given->second : evaluate(expression, item.frame);
  if (const auto* numbers = std::get_if<Column>(&value.data))
    value = defined(value, *numbers, item.frame, statement.at(*symbol.item));
  if (value.has_variables()) {
    fail(statement.at(expression), format("the parameter `{}` depends on a variable", symbol.item->text),
         "a parameter is known before the solve; for a formula of variables use `let`");
  }
  return item.domain ? item.fit(std::move(value), statement.at(expression)) : value;
}

Value Environment::define_variable(const Symbol& symbol) {
  auto [family, bounds, remarks] = declaration_of(*symbol.statement, *symbol.item, frame_for(*symbol.statement));
  family.is_own = is_own(family.name);
  const Index first = variables_->add(family);
  for (Bounds& side : bounds) {
    side.variables = Indices::run(first, family.size());
    bounds_.push_back(std::move(side));
  }
  warnings_.insert(warnings_.end(), remarks.begin(), remarks.end());
  return variables_value(first, family.domain);
}

std::pair<double, double> Environment::range_of(Index variable) {
  double lower = -infinity;
  double upper = infinity;
  for (const Bounds& side : bounds_) {
    if (side.variables.empty() || variable < side.variables[0] || variable - side.variables[0] >= side.variables.size())
      continue;
    lower = std::max(lower, side.lower[variable - side.variables[0]]);
    upper = std::min(upper, side.upper[variable - side.variables[0]]);
  }
  if (!implied_ranges_ && find_ranges_) implied_ranges_ = std::exchange(find_ranges_, {})();
  if (!implied_ranges_) return {lower, upper};
  return {std::max(lower, implied_ranges_->lower[variable]), std::min(upper, implied_ranges_->upper[variable])};
}

bool Environment::leads_to_variables(const Node& root) const {
  std::vector<const Node*> texts{&root};
  bool found = false;
  for (std::size_t k = 0; k < texts.size() && !found; ++k) {
    lang::walk(*texts[k], [&](const Node& node) {
      const auto symbol =
          node.kind == Kind::name || node.kind == Kind::call ? symbols_.find(node.text) : symbols_.end();
      if (symbol == symbols_.end()) return;
      const Statement* statement = symbol->second.statement;
      const Kind kind = statement != nullptr ? statement->kind() : Kind::var;
      found = found || (kind == Kind::var && node.kind == Kind::name);
      const bool unfolds = kind == (node.kind == Kind::call ? Kind::def : Kind::let);
      if (unfolds && std::ranges::count(texts, &statement->node->children.back()) == 0)
        texts.push_back(&statement->node->children.back());
    });
  }
  return found;
}

void Environment::resolve(Symbol& symbol, const Place& user) {
  if (symbol.state == State::ready) return;
  if (symbol.state == State::failed) throw AlreadyReported();
  const Statement& statement = *symbol.statement;
  if (symbol.state == State::working)
    fail(user, format("`{}` is defined in terms of itself", symbol.item->text),
         statement.kind() == Kind::param && !symbol.item->children.empty()
             ? "for members that use each other, write `let` in place of `param`"
             : "give the new value another name");
  if (statement.kind() == Kind::def)
    fail(user, format("`{}` is a function", statement.name()), format("call it, as in `{}(x)`", statement.name()));
  symbol.state = State::working;
  try {
    const Node& last = statement.node->children.back();
    const Frame frame = frame_for(statement);
    switch (statement.kind()) {
      case Kind::param: symbol.value = define_param(symbol); break;
      case Kind::var: symbol.value = define_variable(symbol); break;
      case Kind::set: symbol.value = value_of(set_from(evaluate(last, frame), last, frame)); break;
      default: {
        const TablePtr table = tables_(statement);
        warnings_.insert(warnings_.end(), table->warnings.begin(), table->warnings.end());
        symbol.value = value_of({table->keys, table});
      }
    }
  } catch (...) {
    symbol.state = State::failed;
    throw;
  }
  symbol.state = State::ready;
}

Value Environment::present(const Value& value, const Place& place) const {
  Value copy = value;
  auto* expression = std::get_if<Separable>(&copy.data);
  if (expression == nullptr) return copy;
  Part& part = expression->parts[0];
  part.place = place;
  if (solved_ == nullptr) return copy;
  if (solved_->x.empty())
    fail(place, format("`{}` has no value, as there is no solution to the model as it stands", place.text()),
         "solve it first");
  return value.with(tabulate(part.size(), [&](std::size_t k) { return solved_->x[part.variable[k]]; }));
}

Value Environment::look_up(std::string_view name, const Place& place) {
  const auto found = symbols_.find(name);
  if (found == symbols_.end()) {
    if (const std::optional<double> constant = builtin_constant(name)) return {Column(*constant)};
    if (auto labelled = solved_ != nullptr ? solved_->labelled(name) : std::nullopt) return std::move(*labelled);
    fail_unknown(name, place);
  }
  Symbol& symbol = found->second;
  if (symbol.statement != nullptr && symbol.statement->kind() == Kind::let)
    return lets_.value_of(*symbol.statement, place);
  resolve(symbol, place);
  const bool is_param = symbol.statement != nullptr && symbol.statement->kind() == Kind::param;
  if (is_param && solved_ == nullptr && (symbol.readers.empty() || symbol.readers.back() < reader_)) {
    symbol.readers.push_back(reader_);
  }
  return present(symbol.value, place);
}

std::optional<std::vector<Index>> Environment::rebind(std::string_view name, const Value& value) {
  const auto found = symbols_.find(name);
  if (found == symbols_.end() || found->second.item == nullptr || !found->second.item->children.empty())
    return std::nullopt;
  Symbol& symbol = found->second;
  const auto* numbers = std::get_if<Column>(&value.data);
  if (symbol.statement->kind() != Kind::param || (numbers != nullptr && numbers->any(is_nan))) return std::nullopt;
  if (std::ranges::count(symbol.readers, no_index) > 0) return std::nullopt;
  symbol.value = value;
  return symbol.readers;
}

void Environment::set_solved(const Solved* solved) {
  solved_ = solved;
  solved != nullptr ? lets_.set_answer(solved->x, solved->expressions) : lets_.set_answer({}, {});
}

void Environment::note_look_up(const Place& place, bool has_matched) {
  auto& [own, ever] = look_ups_[{place.source, place.span.begin}];
  std::tie(own, ever) = std::pair(place, ever || has_matched);
}

std::vector<Diagnostic> Environment::warnings() const {
  std::vector<Diagnostic> all = warnings_;
  for (const auto& entry : look_ups_) {
    // Another rank's look-ups may have matched.
    if (entry.second.second || split_ != nullptr) continue;
    all.push_back(diagnostic_at(entry.second.first, "this look-up never matches, so it is always the default",
                                "check that the keys are spelled alike on both sides, and come in the same order",
                                Severity::warning));
  }
  return all;
}

const Value& Environment::matrix(const TablePtr& table, const Place& place) {
  const auto known = matrices_.find(table);
  return known != matrices_.end() ? known->second : matrices_[table] = matrix_of(table, place);
}

const SliceIndex& Environment::slice_index(const DomainPtr& domain, const std::vector<bool>& fixed) {
  return slice_indices_.try_emplace({domain, fixed}, *domain, fixed).first->second;
}

DomainPtr Environment::domain_of_name(std::string_view name) {
  const auto found = symbols_.find(name);
  if (found == symbols_.end()) return nullptr;
  const Symbol& symbol = found->second;
  if (symbol.state == State::ready || symbol.statement->kind() != Kind::let) return symbol.value.domain;
  return Item(*symbol.item, frame_for(*symbol.statement)).domain;
}

const Statement* Environment::find_def(std::string_view name) const {
  const auto found = symbols_.find(name);
  const Statement* statement = found != symbols_.end() ? found->second.statement : nullptr;
  return statement != nullptr && statement->kind() == Kind::def ? statement : nullptr;
}

Value Environment::price_of(std::string_view constraint, const Place& place) const {
  if (solved_ == nullptr) fail(place, "a price is not known before the solve", "use `price` in a `print` statement");
  if (solved_->x.empty())
    fail(place, "there are no prices, as there is no solution to the model as it stands", "solve it first");
  if (auto prices = solved_->price(constraint)) return std::move(*prices);
  fail(place, format("no constraint is called `{}`", constraint),
       format("name one, as in `{}: sum(x) = 9`", constraint));
}

std::vector<std::string> Environment::names() const {
  std::vector<std::string> all;
  all.reserve(symbols_.size());
  for (const auto& [name, symbol] : symbols_) all.push_back(name);
  std::ranges::sort(all);
  return all;
}

void Environment::fail_unknown(std::string_view name, const Place& place) const {
  const std::string_view before = place.source != nullptr ? trimmed(place.source->text({0, place.span.begin})) : "";
  if (before.ends_with("for") && trimmed(place.source->text().substr(place.span.end)).starts_with(','))
    fail(place, format("`{}` has no set to run over", name),
         "write `(i, j) in lanes` for tuples, or `i in I, j in J` for every pair");
  fail(place, format("`{}` is not defined", name),
       suggestion(name, names(),
                  format("define it with `param {0} = ...` or `var {0}`; text goes in quotes, as \"{0}\"", name)));
}

void Environment::fail_unknown_function(std::string_view name, const Place& place) const {
  static const std::map<std::string_view, std::string_view> elsewhere{{"power", "write `pow(x, 2)` or `x^2`"},
                                                                      {"tan", "write `sin(x)/cos(x)`"},
                                                                      {"avg", "write `mean`"},
                                                                      {"average", "write `mean`"},
                                                                      {"len", "write `count`"},
                                                                      {"card", "write `count`"},
                                                                      {"ord", "write `position`"},
                                                                      {"product", "write `prod`"},
                                                                      {"sumproduct", "write `dot`"},
                                                                      {"if", "write `if condition then a else b`"}};
  std::vector<std::string> candidates = function_names();
  if (knows(name)) {
    fail(place,
         format("`{}` is not a function{}", name,
                std::ranges::count(candidates, folded(name)) > 0 ? " here, as the model has its own of that name" : ""),
         format("for a product write `{0}*(...)`, and for an element `{0}[...]`; or give it another name", name));
  }
  const std::string all = listed(candidates, candidates.size());
  for (const std::string& known : names()) {
    if (find_def(known) != nullptr) candidates.push_back(known);
  }
  // Among names this short, one letter's difference is another function, not a slip.
  std::erase_if(candidates, [&](const std::string& other) {
    return name.size() <= 3 && other.size() == name.size() && !std::ranges::is_permutation(other, name);
  });
  const auto advice = elsewhere.find(folded(name));
  fail(place, format("there is no function `{}`", name),
       advice != elsewhere.end() ? std::string(advice->second)
                                 : suggestion(name, candidates, format("define it with `def`, or use {}", all)));
}

}  // namespace sep::runtime
