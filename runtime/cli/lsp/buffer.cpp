#include "buffer.hpp"

#include <fmt/format.h>

#include <set>

#include "sep/lang/format.hpp"
#include "sep/runtime/interpreter.hpp"
#include "vocabulary.hpp"

namespace sep::lsp {
namespace {

// The protocol's kinds of completion.
enum class ItemKind : std::uint8_t { function = 3, field = 5, variable = 6, keyword = 14, constant = 21, table = 22 };

ItemKind item_kind_of(const Symbol& symbol) {
  if (symbol.kind == "def") return ItemKind::function;
  return symbol.kind == "table"                           ? ItemKind::table
         : symbol.kind == "param" || symbol.kind == "set" ? ItemKind::constant
                                                          : ItemKind::variable;
}

/// As a block of Markdown code, whatever it holds.
std::string as_code(std::string_view code) {
  constexpr std::size_t longest = 400;
  std::string fence = "```";
  while (code.find(fence) != std::string_view::npos) fence += '`';
  return fmt::format("{0}sep\n{1}{2}\n{0}\n", fence, code.substr(0, longest), code.size() > longest ? "..." : "");
}

const FunctionHelp* help_for(std::string_view name) {
  const auto* found = std::ranges::find(function_helps, name, &FunctionHelp::name);
  return found != function_helps.end() ? found : nullptr;
}

/// Items that replace the word at the cursor, each label once.
class Items {
 public:
  explicit Items(Json range) : range_(std::move(range)) {}

  void add(const std::string& label, ItemKind kind, std::string_view detail, std::string_view documentation = {}) {
    if (!labels_.insert(label).second) return;
    Json& item = all_.emplace_back(Json{
        {"label", label}, {"kind", kind}, {"detail", detail}, {"textEdit", {{"range", range_}, {"newText", label}}}});
    if (!documentation.empty()) item["documentation"] = documentation;
    if (label.starts_with('"') && !starts_with_quote) item["filterText"] = label.substr(1);
  }
  [[nodiscard]] const Json& all() const { return all_; }

  bool starts_with_quote = false;  ///< the word at the cursor

 private:
  Json range_;
  Json all_ = Json::array();
  std::set<std::string> labels_;
};

}  // namespace

void Buffer::set_text(std::string bytes) {
  text = Text(std::move(bytes));
  document = lang::parse(text.bytes(), path_of(uri));
  outline = Outline(text, document);
  needs_survey = true;
}

std::vector<std::string> Buffer::tables_behind(const Token& owner) const {
  const std::optional<Symbol> symbol = outline.find(owner.text, owner.span.begin);
  const std::string& name = symbol && symbol->kind == "index" ? symbol->set : owner.text;
  if (columns.contains(name)) return {name};
  // An index is often used before its `for` is typed.
  std::vector<std::string> all;
  for (const auto& table : columns.items()) all.push_back(table.key());
  return all;
}

std::optional<std::string> Buffer::table_with(const Token& column) const {
  const Token* owner = outline.owner_before(column.span.begin);
  const std::vector<std::string> tables = owner != nullptr ? tables_behind(*owner) : std::vector<std::string>();
  for (const std::string& table : tables) {
    if (tables.size() == 1 || std::ranges::count(columns.at(table), Json(column.text)) > 0) return table;
  }
  return std::nullopt;
}

Json Buffer::completions(std::size_t offset) const {
  const Token* token = outline.token_at(offset);
  const bool is_within = token != nullptr && token->type != Token::Type::sign && token->span.begin < offset;
  const Span word = !is_within ? Span{offset, offset}
                               : Span{token->span.begin,
                                      token->text.size() > 1 && token->text.ends_with('"') ? token->span.end : offset};
  Items items(text.range_of(word));
  items.starts_with_quote = is_within && token->type == Token::Type::string;
  if (const Token* owner = outline.owner_before(word.begin)) {
    for (const std::string& table : tables_behind(*owner)) {
      for (const Json& column : columns.at(table))
        items.add(column.get<std::string>(), ItemKind::field, "column of " + table);
    }
    return items.all();
  }
  if ((is_within && token->type != Token::Type::name) ||
      (offset > 1 && text.bytes()[offset - 1] == '.' && text.bytes()[offset - 2] != '.'))
    return items.all();
  for (const Symbol& symbol : outline.symbols_at(offset)) {
    if (symbol.at.begin != word.begin) items.add(symbol.name, item_kind_of(symbol), symbol.kind);
  }
  for (const std::string& name : runtime::Interpreter().names()) {
    const FunctionHelp* help = help_for(name);
    items.add(name, ItemKind::function, help != nullptr ? help->call : "", help != nullptr ? help->meaning : "");
  }
  for (const std::string_view keyword : keywords) items.add(std::string(keyword), ItemKind::keyword, "keyword");
  return items.all();
}

std::string Buffer::about(const Symbol& symbol) const {
  if (symbol.kind == "index") return as_code(symbol.name) + (symbol.set.empty() ? "an argument" : "an index");
  std::string shape = shapes.value(symbol.name, "");
  if (symbol.kind == "table" && columns.contains(symbol.name))
    shape += fmt::format("{}columns {}", shape.empty() ? "" : "; ",
                         joined(columns.at(symbol.name).get<std::vector<std::string>>(), ", "));
  if (text.at(symbol.statement).empty()) return as_code(symbol.name) + "a variable, as the model declares none";
  return as_code(text.at(symbol.statement)) +
         (shape.empty() ? "" : as_code(symbol.name + (shape.starts_with('=') ? " " : ": ") + shape));
}

Json Buffer::hover(std::size_t offset) const {
  const Token* token = outline.token_at(offset);
  if (token == nullptr || (token->type != Token::Type::name && token->type != Token::Type::string)) return nullptr;
  const std::optional<std::string> table = table_with(*token);
  const std::optional<Symbol> symbol = outline.find(token->text, token->span.begin);
  const bool is_called = text.bytes()[token->span.end] == '(' && !(symbol && symbol->kind == "def");
  const FunctionHelp* help = !symbol || is_called ? help_for(token->text) : nullptr;
  const std::string words =
      table             ? as_code(fmt::format("{0}.{1}: a column of {0}, {2}", *table, token->text,
                                  shapes.value(*table, "").empty() ? "one cell a row" : shapes.value(*table, "")))
                  : help != nullptr ? as_code(help->call) + std::string(help->meaning)
      : symbol          ? about(*symbol)
                        : "";
  if (words.empty()) return nullptr;
  return {{"contents", {{"kind", "markdown"}, {"value", words}}}, {"range", text.range_of(token->span)}};
}

Json Buffer::definition(std::size_t offset) const {
  const Token* token = outline.token_at(offset);
  if (token == nullptr) return nullptr;
  const std::optional<Symbol> symbol = outline.find(table_with(*token).value_or(token->text), token->span.begin);
  return symbol ? Json{{"uri", uri}, {"range", text.range_of(symbol->at)}} : Json();
}

Json Buffer::formatting() const {
  const std::string tidy = lang::format(document);
  if (tidy == text.bytes()) return Json::array();
  return Json::array({{{"range", text.range_of({0, text.bytes().size()})}, {"newText", tidy}}});
}

}  // namespace sep::lsp
