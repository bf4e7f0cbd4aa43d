#include "model/implied_variables.hpp"

#include <unordered_set>

#include "tables/cell_number.hpp"

namespace sep::runtime {
namespace {

struct Member {
  double number = 0;
  std::string_view name;
};

struct Stem {
  std::string_view name;
  Place place;
  std::vector<Member> members;
};

class Collector {
 public:
  explicit Collector(const Environment& environment) : environment_(environment) {}

  void visit(const Statement& statement) {
    source_ = statement.source();
    bound_.clear();
    const std::span<const Node> parts = statement.node->children;
    if (statement.kind() == Kind::def) {
      for (const Node& parameter : parts.subspan(1, parts.size() - 2)) bound_.push_back(parameter.text);
    } else {
      if (parts[0].kind == Kind::item && !parts[0].children.empty()) bind(parts[0].children[0]);
      if (const Node* indexing = statement.node->find(Kind::indexing)) bind(*indexing);
    }
    const Node* comparison = statement.kind() == Kind::constraint ? statement.node->find(Kind::comparison) : nullptr;
    visit(comparison != nullptr ? *comparison : parts.back());
  }

  std::vector<Stem>& stems() { return stems_; }

 private:
  /// An unknown name in an indexing cannot be a variable, so it is left to be reported as unknown.
  void bind(const Node& indexing) {
    for (const Node& binding : indexing.children) {
      bound_.push_back(binding.text);
      if (binding.kind != Kind::binding || binding.children.size() == 1) continue;
      for (const Node& name : binding.children[1].children) bound_.push_back(name.text);
    }
  }

  void visit(const Node& node) {
    if (node.kind == Kind::name) return note(node);
    if (node.kind == Kind::generator || node.kind == Kind::comprehension) {
      const std::size_t outer = bound_.size();
      bind(node.children[1]);
      visit(node.children[0]);
      return bound_.resize(outer);
    }
    if (node.kind == Kind::index || node.kind == Kind::field) {
      if (node.kind == Kind::index) visit(node.children[0]);
      return;
    }
    // Nor can one in a condition.
    for (const Node& child : std::span(node.children).subspan(node.kind == Kind::conditional ? 1 : 0)) visit(child);
  }

  void note(const Node& node) {
    constexpr std::size_t most_digits = 15;
    const std::string_view name = node.text;
    if (std::ranges::count(bound_, name) > 0 || environment_.knows(name) || !seen_.insert(name).second) return;
    const std::size_t digits = name.find_last_not_of("0123456789") + 1;
    const bool numbered = digits < name.size() && name.size() - digits <= most_digits;
    const std::string_view stem =
        numbered ? name.substr(0, digits > 1 && name[digits - 1] == '_' ? digits - 1 : digits) : name;
    const auto [entry, is_new] = stem_numbers_.try_emplace(stem, stems_.size());
    if (is_new) stems_.push_back({stem, {source_, node.span}, {}});
    if (numbered) stems_[entry->second].members.push_back({read_plain_number(name.substr(digits)), name});
  }

  const Environment& environment_;
  const lang::Source* source_ = nullptr;
  std::vector<std::string_view> bound_;
  std::unordered_set<std::string_view> seen_;
  std::unordered_map<std::string_view, std::size_t> stem_numbers_;
  std::vector<Stem> stems_;
};

Family family_from(Stem& stem) {
  Family family{{std::string(stem.name), nullptr, nullptr, stem.place}};
  if (stem.members.empty()) return family;
  std::ranges::stable_sort(stem.members, {}, &Member::number);
  Texts names;
  for (const Member& member : stem.members) names.push_back(member.name);
  const Column numbers = tabulate(names.size(), [&](std::size_t k) { return stem.members[k].number; });
  family.domain = domain_of({number_field(numbers, names.size()), nullptr}, true);
  family.spelling = text_field(std::move(names));
  return family;
}

}  // namespace

void declare_implied_variables(std::span<const Statement> statements, Environment& environment) {
  Collector collector(environment);
  for (const Statement& statement : statements) {
    if (statement.is_objective() || statement.kind() == Kind::constraint || statement.kind() == Kind::def ||
        statement.kind() == Kind::let)
      collector.visit(statement);
  }
  for (Stem& stem : collector.stems()) environment.declare_implied(family_from(stem));
}

}  // namespace sep::runtime
