#include "session/edits.hpp"

#include "model/evaluate.hpp"
#include "support/words.hpp"
#include "tables/cell_number.hpp"

namespace sep::runtime {
namespace {

constexpr std::size_t most_query_elements = 40;

bool uses_name(const Node& root, const std::function<bool(const std::string&)>& is_meant) {
  bool found = false;
  lang::walk(root, [&](const Node& node) {
    found = found || ((node.kind == Kind::name || node.kind == Kind::call) && is_meant(node.text));
  });
  return found;
}

/// `demand = 1400` is surely meant to set the parameter, but would be a constraint without variables.
void refuse_assignment(const Script& script, const Statement& statement) {
  const auto is_param = [&](const std::string& name) {
    return std::ranges::any_of(
        script.entries, [&](const auto& entry) { return entry->kind() == Kind::param && entry->name() == name; });
  };
  const Node& first = statement.node->children[0];
  if (statement.kind() != Kind::constraint || first.kind != Kind::comparison || first.children[1].op != Op::equal)
    return;
  if (first.children[0].kind != Kind::name || uses_name(first, std::not_fn(is_param))) return;
  fail(statement.place(),
       format("`{}` is a parameter, so this would be a constraint without variables", first.children[0].text),
       format("to change it, write `param {}`", shortened(statement.place().text())));
}

/// In a model without `var`, a name that has lost its definition would silently become a variable.
void require_unused(const Script& before, const Script& after, const Entry& dropped) {
  const std::string_view name = dropped.name();
  if (!dropped.is_definition() || after.entries.size() == before.entries.size()) return;
  for (const auto& entry : after.entries) {
    if (!uses_name(*entry->node, [&](const std::string& other) { return other == name; })) continue;
    fail(entry->place(), format("`{}` cannot be dropped, as this statement uses it", name),
         "drop or change this one first");
  }
}

}  // namespace

Value constant_value(const std::string& name, const std::string& text) {
  const lang::Document document = lang::parse(text, "the value of " + name, {.interactive = true});
  const bool is_expression =
      document.ok() && document.statements.size() == 1 && document.statements[0].kind == Kind::query;
  Environment nothing({}, {});
  const Node* expression = is_expression ? document.statements[0].children.data() : nullptr;
  if (expression != nullptr && expression->kind == Kind::name && !nothing.knows(expression->text))
    return text_value(expression->text);
  if (expression == nullptr) {
    fail(Place{}, format("`{}` is not a value for `{}`", shortened(text), name),
         "write a number such as 1200.5, a list such as [1, 2], or text in double quotes");
  }
  return evaluate(*expression, {&nothing, document.source.get(), 1, {}});
}

void require_editable(const Script& script) {
  if (script.qps)
    fail(Place{}, "a model from a QPS or MPS file cannot be edited here",
         "edit the file and load it again, or start afresh");
}

void add_document(Session& session, const std::shared_ptr<const lang::Document>& document, Reply& reply) {
  const std::vector<Node>& statements = document->statements;
  const auto is_query = [](const Node& node) { return node.kind == Kind::query; };
  const auto only_shows = [](const Node& node) { return node.kind == Kind::query || node.kind == Kind::print; };
  const std::shared_ptr<const Outcome> answer = session.current();
  const bool edits = !std::ranges::all_of(statements, is_query) || (statements.empty() && !document->comments.empty());
  if (edits) {
    require_editable(session.script());
    for (const Node& node : statements) refuse_assignment(session.script(), {document, &node});
    Script next = session.script();
    const std::vector<std::string> replaced = next.append(document, "", true);
    session.commit(std::move(next), true);
    if (!replaced.empty()) reply.text = format("replaced {}\n", listed(replaced));
    if (std::ranges::all_of(statements, only_shows)) session.keep_answer(answer);
  }
  try {
    for (const Node& node : statements) {
      if (!is_query(node) && !(only_shows(node) && session.current() && session.current()->has_point())) continue;
      reply.text += lang::printable(session.compiled().show_values({document, &node}, session.current().get(),
                                                                   most_query_elements)) +
                    "\n";
    }
  } catch (...) {
    if (edits) session.undo();
    session.keep_answer(answer);
    reply.text.clear();
    throw;
  }
}

void drop_statement(Session& session, const std::string& name_or_number, Reply& reply) {
  const Script& script = session.script();
  require_editable(script);
  Script next = script;
  const double number = read_plain_number(name_or_number);
  const bool by_number =
      number >= 1 && number <= static_cast<double>(next.entries.size()) && number == std::floor(number);
  if (by_number) {
    const auto entry = next.entries.begin() + static_cast<std::ptrdiff_t>(number - 1);
    if ((*entry)->is_definition()) next.forget_overrides((*entry)->name());
    next.entries.erase(entry);
  } else if (!next.remove(name_or_number)) {
    std::vector<std::string> names;
    names.reserve(script.entries.size());
    for (const auto& entry : script.entries) names.emplace_back(entry->name());
    fail(Place{}, format("no statement has the {} {}", std::isnan(number) ? "name" : "number", name_or_number),
         suggestion(name_or_number, names,
                    format("the model has {}; drop one at a time, by its name or number",
                           counted(names.size(), "statement"))));
  }
  const Entry& dropped = **std::ranges::mismatch(script.entries, next.entries).in1;
  require_unused(script, next, dropped);
  const std::string text =
      format("dropped {}\n", lang::printable(by_number ? shortened(dropped.place().text()) : name_or_number));
  session.commit(std::move(next), true);
  reply.text = text;
}

}  // namespace sep::runtime
