#pragma once

// Whether a model can be evaluated rank by rank, told from its text alone so that every rank decides alike. What is not
// known to be safe is refused.

#include <map>
#include <set>

#include "model/split/footprint.hpp"
#include "model/value.hpp"

namespace sep::runtime {

class Environment;

class Locality {
 public:
  /// The statements and the environment must outlive it.
  Locality(std::span<const Statement> statements, const Environment& environment);

  /// Throws Failure if the statement ties the parts together. After the solve, variables are only numbers.
  Footprint check(const Statement& statement);
  Footprint footprint_of(std::string_view name, const Place& user);

  // For the nodes of checked statements.
  /// Whether this call reduces over the rows of all ranks.
  [[nodiscard]] bool spans_ranks(const Node& node) const { return spanning_.contains(&node) && spanning_.at(&node); }
  /// Whether it also holds no variable, and uses no index or argument.
  [[nodiscard]] bool is_fixed_total(const Node& node) const { return fixed_totals_.contains(&node); }
  /// Whether this set is the union of every rank's.
  [[nodiscard]] bool is_union(const Node& node) const { return unions_.contains(&node) && unions_.at(&node); }

 private:
  /// The names that are bound, and whether the contexts are this rank's own.
  struct Scope {
    const Statement* statement = nullptr;
    std::vector<std::pair<std::string_view, Footprint>> names;
    bool is_own = false;

    [[nodiscard]] const Footprint* find(std::string_view name) const;
    [[nodiscard]] bool varies_in(const Node& node) const;
    [[nodiscard]] Place at(const Node& node) const { return statement->at(node); }
  };
  struct Definition {
    const Statement* statement = nullptr;
    const Node* item = nullptr;
    std::array<std::optional<Footprint>, 2> footprint;  ///< before the solve, and after it
    bool is_recursive = false;
  };

  /// Keeps an entry on a stack while it lives.
  template <class Entry>
  class Nesting {
   public:
    Nesting(std::vector<Entry>& stack, Entry entry) : stack_(stack) { stack.push_back(entry); }
    Nesting(const Nesting&) = delete;
    Nesting& operator=(const Nesting&) = delete;
    ~Nesting() { stack_.pop_back(); }

   private:
    std::vector<Entry>& stack_;
  };

  // locality.cpp: statements and indexings.
  Footprint define(const Definition& definition);
  Footprint of_item(const Node& item, Scope& scope);
  Footprint of_variable(const Definition& definition);
  Footprint of_constraint(const Statement& statement);
  static void fit(Footprint& item, const Footprint& value, const Scope& scope, const Node& node);
  Footprint of_set(const Node& source, const Scope& scope);
  /// Binds the indices. Returns their axes, and what the sets and the filter depend on.
  Footprint expand(const Node& indexing, Scope& scope);
  static void bind(const Node& binding, const Footprint& set, Scope& scope);
  bool is_joined(const Node& binding, const Node& indexing, const Scope& outer, const Scope& inner);
  static void mark(std::map<const Node*, bool>& marks, const Node& node, bool spans, const Scope& scope);

  // expressions.cpp
  Footprint of(const Node& node, const Scope& scope);
  Footprint unchecked(const Node& node, const Scope& scope);
  Footprint of_all(std::span<const Node> nodes, const Scope& scope, const Node& whole);
  Footprint of_field(const Node& node, const Scope& scope);
  Footprint of_index(const Node& node, const Scope& scope);
  Footprint of_product(const Node& node, const Scope& scope);
  Footprint of_comparison(const Node& node, const Scope& scope);
  Footprint of_choice(const Node& node, const Scope& scope);
  /// As a list, whose first axis runs over the members.
  Footprint of_generator(const Node& node, const Scope& scope);
  Footprint of_call(const Node& node, const Scope& scope);
  Footprint of_price(const Node& argument, const Scope& scope);
  Footprint of_def(const Node& node, const Statement& def, const Scope& scope);
  Footprint of_reduction(const Node& node, const std::string& name, const Scope& scope);

  const Environment& environment_;
  std::map<std::string_view, Definition, std::less<>> definitions_;
  std::map<std::string_view, const Statement*, std::less<>> constraints_;
  std::vector<Definition*> open_;
  std::vector<const Statement*> open_defs_;
  std::size_t def_calls_ = 0;
  std::map<const Node*, bool> spanning_, unions_;
  std::set<const Node*> fixed_totals_;
};

/// The header after `split`, or null.
const Node* split_column_of(const Statement& table);
/// The places of a table's key.
KeyRoles key_roles_of(const Statement& table);

}  // namespace sep::runtime
