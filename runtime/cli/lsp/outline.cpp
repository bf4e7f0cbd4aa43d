#include "outline.hpp"

#include <algorithm>
#include <array>
#include <set>

#include "vocabulary.hpp"

namespace sep::lsp {
namespace {

constexpr std::array<std::string_view, 6> defining_words{"param", "let", "set", "table", "def", "var"};

bool is_digit(char c) { return c >= '0' && c <= '9'; }

/// The bytes of the letter or digit that `text` starts with, or 0. Beyond ASCII, all but signs count as letters.
std::size_t word_part(std::string_view text) {
  const auto lead = static_cast<unsigned char>(text.empty() ? 0 : text[0]);
  if (lead < 0x80) return std::isalnum(lead) != 0 || lead == '_' ? 1 : 0;
  const bool is_sign = (lead == 0xC2 && !text.starts_with("µ")) || text.starts_with("×") || text.starts_with("÷") ||
                       (lead == 0xE2 && !text.starts_with("\xE2\x82")) || text.starts_with("\uFEFF");
  return is_sign ? 0 : std::min<std::size_t>(text.size(), lead >= 0xF0 ? 4 : lead >= 0xE0 ? 3 : 2);
}

std::pair<Token::Type, std::size_t> first_token(std::string_view text) {
  const auto through = [&](std::size_t at, std::size_t length) { return at == text.npos ? text.size() : at + length; };
  if (text.starts_with('#') || text.starts_with("//"))
    return {Token::Type::comment, through(text.find_first_of("\r\n"), 0)};
  if (text.starts_with("/*")) return {Token::Type::comment, through(text.find("*/", 2), 2)};
  if (text[0] == '"' || text[0] == '\'') {
    const std::size_t end = text.find_first_of(std::string{text[0], '\r', '\n'}, 1);
    return {Token::Type::string, through(end, end != text.npos && text[end] == text[0] ? 1 : 0)};
  }
  std::size_t end = 0;
  while (const std::size_t length = word_part(text.substr(end))) end += length;
  if (end > 0) return {is_digit(text[0]) ? Token::Type::number : Token::Type::name, end};
  for (end = text.starts_with("..") ? 2 : 1;
       end < text.size() && (static_cast<unsigned char>(text[end]) & 0xC0U) == 0x80U;)
    ++end;
  return {Token::Type::sign, end};
}

bool is_opener(const Token& token) { return token.text == "(" || token.text == "["; }
bool is_closer(const Token& token) { return token.text == ")" || token.text == "]"; }

std::string kind_of(const lang::Node& statement) {
  switch (statement.kind) {
    case lang::Kind::param: return "param";
    case lang::Kind::let: return "let";
    case lang::Kind::set: return "set";
    case lang::Kind::table: return "table";
    case lang::Kind::def: return "def";
    case lang::Kind::var: return "var";
    case lang::Kind::constraint: return "constraint";
    case lang::Kind::minimize:
    case lang::Kind::maximize: return "objective";
    default: return "";
  }
}

}  // namespace

bool is_plain_name(std::string_view text) {
  return !text.empty() && first_token(text) == std::pair(Token::Type::name, text.size()) &&
         std::ranges::count(keywords, text) == 0;
}

Outline::Outline(const Text& text, const lang::Document& document) {
  const std::string_view bytes = text.bytes();
  for (std::size_t at = 0; (at = bytes.find_first_not_of(" \t\r\n", at)) != std::string_view::npos;) {
    const auto [type, length] = first_token(bytes.substr(at));
    (type == Token::Type::comment ? comments_ : tokens_)
        .push_back({type, {at, at + length}, std::string(bytes.substr(at, length))});
    at += length;
  }
  for (const lang::Node& statement : document.statements) take_definitions(statement);
  if (!document.ok()) take_broken_definitions();
  if (std::ranges::count(symbols_, "var", &Symbol::kind) == 0) take_implied_variables();
}

void Outline::take_definitions(const lang::Node& statement) {
  const std::string kind = kind_of(statement);
  for (const lang::Node& item : statement.children) {
    if (item.kind == lang::Kind::item && !kind.empty())
      symbols_.push_back({item.text, kind, {item.span.begin, item.span.begin + item.text.size()}, statement.span});
  }
}

void Outline::take_broken_definitions() {
  std::set<std::string> known;
  for (const Symbol& symbol : symbols_) known.insert(symbol.name);
  for (std::size_t k = 1; k < tokens_.size(); ++k) {
    const Token& name = tokens_[k];
    if (std::ranges::count(defining_words, tokens_[k - 1].text) == 0 || !is_plain_name(name.text) ||
        !known.insert(name.text).second)
      continue;
    symbols_.push_back({name.text, tokens_[k - 1].text, name.span, {tokens_[k - 1].span.begin, name.span.end}});
  }
}

/// Without a `var`, any other name is a variable, and its first use stands for its definition.
void Outline::take_implied_variables() {
  std::set<std::string> known;
  for (const Symbol& symbol : symbols_) known.insert(symbol.name);
  for (std::size_t k = 0; k + 1 < tokens_.size(); ++k) {
    if (is(k + 1, "in")) known.insert(tokens_[k].text);
  }
  for (std::size_t k = 0; k < tokens_.size(); ++k) {
    const Token& name = tokens_[k];
    if (is(k + 1, "(") || is(k - 1, ".") || is(k - 1, "key") || !is_plain_name(name.text) ||
        !known.insert(name.text).second)
      continue;
    symbols_.push_back({name.text, "var", name.span, {}});
  }
}

const Token* Outline::token_at(std::size_t offset) const {
  const auto end_of = [](const Token& token) { return token.span.end; };
  const auto comment = std::ranges::lower_bound(comments_, offset, {}, end_of);
  if (comment != comments_.end() && comment->span.begin < offset &&
      !(offset == comment->span.end && comment->text.ends_with("*/")))
    return &*comment;
  auto token = std::ranges::lower_bound(tokens_, offset, {}, end_of);
  if (token == tokens_.end() || token->span.begin > offset) return nullptr;
  const bool next_is_better = token->type == Token::Type::sign && token + 1 != tokens_.end() &&
                              token[1].span.begin == offset && token[1].type != Token::Type::sign;
  return &token[next_is_better ? 1 : 0];
}

const Token* Outline::owner_before(std::size_t offset) const {
  const auto dot = std::ranges::lower_bound(tokens_, offset, {}, [](const Token& token) { return token.span.end; });
  if (dot == tokens_.end() || dot == tokens_.begin() || dot->span.end != offset || dot->text != ".") return nullptr;
  auto k = static_cast<std::size_t>(dot - tokens_.begin()) - 1;
  if (is(k, "]")) k = bracket_around(k, 0) - 1;
  return k < tokens_.size() && tokens_[k].type == Token::Type::name ? &tokens_[k] : nullptr;
}

Span Outline::statement_around(std::size_t offset) const {
  const auto starts_one = [&](std::size_t k) {
    return is(k - 1, ";") || (!is(k - 1, ".") && std::ranges::count(defining_words, tokens_[k].text) > 0);
  };
  const auto next = std::ranges::upper_bound(tokens_, offset, {}, [](const Token& token) { return token.span.end; });
  Span around{static_cast<std::size_t>(next - tokens_.begin()), 0};
  if (around.begin == tokens_.size() && (tokens_.empty() || is(around.begin - 1, ";"))) return {};
  // At the end of a line that has no `;` yet, the next token is another statement's.
  if (around.begin > 0 && !is(around.begin - 1, ";") && (next == tokens_.end() || next->span.begin > offset))
    --around.begin;
  around.end = around.begin + 1;
  while (around.begin > 0 && !starts_one(around.begin)) --around.begin;
  while (around.end < tokens_.size() && !starts_one(around.end)) ++around.end;
  return around;
}

/// The opener of the innermost bracket around token k, or SIZE_MAX.
std::size_t Outline::bracket_around(std::size_t k, std::size_t first) const {
  for (int depth = 0; k-- > first;) {
    depth += is_closer(tokens_[k]) ? 1 : is_opener(tokens_[k]) ? -1 : 0;
    if (depth < 0) return k;
  }
  return SIZE_MAX;
}

std::size_t Outline::closer_of(std::size_t opener, std::size_t end) const {
  int depth = 0;
  for (std::size_t k = opener; k < end; ++k) {
    depth += is_opener(tokens_[k]) ? 1 : is_closer(tokens_[k]) ? -1 : 0;
    if (depth == 0) return k;
  }
  return end;
}

/// The name or the tuple of names before an `in`. There are none if that is a test.
std::vector<std::size_t> Outline::names_bound_by(std::size_t in, std::size_t first) const {
  const std::size_t start = is(in - 1, ")") ? bracket_around(in - 1, first) : in - 1;
  std::vector<std::size_t> names;
  if (start >= in || !(is(start - 1, "for") || is(start - 1, ",") || is(start - 1, "["))) return names;
  for (std::size_t k = start; k < in; ++k) {
    if (tokens_[k].type == Token::Type::name) names.push_back(k);
  }
  return names;
}

std::vector<Symbol> Outline::indices_at(std::size_t offset) const {
  const auto [first, end] = statement_around(offset);
  std::vector<std::pair<std::size_t, Symbol>> found;  // by where their scope starts
  for (std::size_t k = first + 3; is(first, "def") && k < closer_of(first + 2, end); k += 2)
    found.emplace_back(first, Symbol{tokens_[k].text, "index", tokens_[k].span, {}});
  for (std::size_t in = first + 1; in < end; ++in) {
    const std::vector<std::size_t> names = is(in, "in") ? names_bound_by(in, first) : std::vector<std::size_t>();
    if (names.empty()) continue;
    // Those of `x[i in I]` and of a `for` outside all brackets hold for the whole statement.
    const std::size_t opener = bracket_around(in, first);
    bool is_local = false;
    for (std::size_t k = opener; k < in; ++k) is_local = is_local || is(k, "for");
    const std::size_t closer = is_local ? closer_of(opener, end) : end;
    if (is_local && (offset < tokens_[opener].span.end || (closer < end && offset > tokens_[closer].span.begin)))
      continue;
    for (const std::size_t k : names)
      found.emplace_back(
          is_local ? opener : first,
          Symbol{tokens_[k].text, "index", tokens_[k].span, {}, in + 1 < end ? tokens_[in + 1].text : ""});
  }
  std::ranges::stable_sort(found, std::greater(), [](const auto& entry) { return entry.first; });
  std::vector<Symbol> indices;
  indices.reserve(found.size());
  for (auto& entry : found) indices.push_back(std::move(entry.second));
  return indices;
}

std::vector<Symbol> Outline::symbols_at(std::size_t offset) const {
  std::vector<Symbol> all = indices_at(offset);
  all.insert(all.end(), symbols_.begin(), symbols_.end());
  return all;
}

std::optional<Symbol> Outline::find(std::string_view name, std::size_t offset) const {
  for (Symbol& symbol : symbols_at(offset)) {
    if (symbol.name == name) return std::move(symbol);
  }
  return std::nullopt;
}

}  // namespace sep::lsp
