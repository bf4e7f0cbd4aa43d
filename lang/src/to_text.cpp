
#include <span>

#include "lang/utf8.hpp"
#include "sep/lang/format.hpp"

namespace sep::lang {
namespace {

using Nodes = std::span<const Node>;

std::string spelling(Op op) {
  switch (op) {
    case Op::plus: return " + ";
    case Op::minus: return " - ";
    case Op::times: return "*";
    case Op::over: return "/";
    case Op::matrix_times: return " @ ";
    case Op::equal: return " = ";
    case Op::unequal: return " != ";
    case Op::less: return " < ";
    case Op::at_most: return " <= ";
    case Op::greater: return " > ";
    case Op::at_least: return " >= ";
    case Op::in: return " in ";
    case Op::none: break;
  }
  return "";
}

std::string join(Nodes nodes, std::string_view separator) {
  std::string text;
  for (const Node& node : nodes) {
    if (&node != nodes.data()) text += separator.empty() ? spelling(node.op) : std::string(separator);
    text += to_text(node);
  }
  return text;
}

std::string quote(std::string_view content) {
  std::string text = "\"";
  for (const char c : content) text.append(c == '"' ? 2 : 1, c);
  return text + '"';
}

std::string column_name(std::string_view name) {
  bool plain = !name.empty();
  for (std::string_view rest = name; plain && !rest.empty();) {
    const auto [code, bytes] = utf8::first(rest);
    plain = utf8::is_letter(code) || (rest.size() < name.size() && code >= '0' && code <= '9');
    rest.remove_prefix(bytes);
  }
  return plain ? std::string(name) : quote(name);
}

/// Children joined by commas, except that options, filters and the first bound follow a space.
std::string clauses(Nodes nodes) {
  std::string text;
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    const Kind kind = nodes[i].kind;
    if (i > 0) text += kind == Kind::item || (kind == nodes[i - 1].kind && kind != Kind::option) ? ", " : " ";
    text += to_text(nodes[i]);
  }
  return text;
}

std::string labelled(Nodes nodes) {
  if (nodes.front().kind == Kind::item) return to_text(nodes.front()) + ": " + join(nodes.subspan(1), " for ");
  return join(nodes, " for ");
}

std::string range(const std::string& first, const std::string& last) {
  return first + (first.ends_with('.') || last.starts_with('.') ? " .. " : "..") + last;
}

}  // namespace

std::string to_text(const Node& node) {
  const Nodes all = node.children;
  const auto child = [&](std::size_t i) { return to_text(all[i]); };
  switch (node.kind) {
    case Kind::param: return "param " + join(all, " = ");
    case Kind::let: return "let " + join(all, " = ");
    case Kind::set: return "set " + join(all, " = ");
    case Kind::table:
      return "table " + child(0) +
             (node.find(Kind::string) != nullptr ? " = "
              : all.size() > 1                   ? " "
                                                 : "") +
             clauses(all.subspan(1));
    case Kind::def:
      return "def " + child(0) + "(" + join(all.subspan(1, all.size() - 2), ", ") + ") = " + to_text(all.back());
    case Kind::var: return "var " + clauses(all);
    case Kind::minimize: return "minimize " + labelled(all);
    case Kind::maximize: return "maximize " + labelled(all);
    case Kind::constraint: return labelled(all);
    case Kind::baseline: return "baseline " + child(0) + " = " + child(1);
    case Kind::print: return "print " + join(all, ", ");
    case Kind::query: return child(0);
    case Kind::item: return all.empty() ? node.text : node.text + "[" + child(0) + "]";
    case Kind::bound: return spelling(all[0].op).substr(1) + child(0);
    case Kind::option: return all.empty() ? node.text : node.text + " " + join(all, ", ");
    case Kind::indexing: return clauses(all);
    case Kind::binding:
      return all.size() > 1      ? child(1) + " in " + child(0)
             : node.text.empty() ? child(0)
                                 : node.text + " in " + child(0);
    case Kind::filter: return "if " + child(0);
    case Kind::number:
    case Kind::name: return node.text;
    case Kind::string: return quote(node.text);
    case Kind::list: return "[" + join(all, ", ") + "]";
    case Kind::group: return child(0).insert(0, 1, '(') + ")";
    case Kind::comprehension: return "[" + join(all, " for ") + "]";
    case Kind::tuple: return "(" + join(all, ", ") + ")";
    case Kind::slice: return ":";
    case Kind::conditional: return "if " + child(0) + " then " + child(1) + " else " + child(2);
    case Kind::range: return range(child(0), child(1));
    case Kind::sum:
    case Kind::product:
    case Kind::comparison: return join(all, "");
    case Kind::sign: return (all[0].op == Op::minus ? "-" : "+") + child(0);
    case Kind::power: return join(all, "^");
    case Kind::index: return child(0) + "[" + join(all.subspan(1), ", ") + "]";
    case Kind::field: return child(0) + "." + column_name(node.text);
    case Kind::call: return node.text + "(" + join(all, ", ") + ")";
    case Kind::generator: return join(all, " for ");
    case Kind::conjunction: return join(all, " and ");
    case Kind::disjunction: return join(all, " or ");
    case Kind::negation: return "not " + child(0);
  }
  return {};
}

}  // namespace sep::lang
