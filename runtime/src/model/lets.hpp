#pragma once

#include <deque>

#include "model/statement.hpp"
#include "model/value.hpp"
#include "model/variables.hpp"

namespace sep::runtime {

/// The value of a `let` at an answer.
struct Expression {
  Named named;
  Column values;
};

/// The named expressions of a model. Each is worked out on first use, together with those that it uses and that use it.
class Lets {
 public:
  explicit Lets(Environment& environment) : environment_(environment) {}

  void declare(const Statement& statement);
  [[nodiscard]] bool has(std::string_view name) const { return by_name_.contains(name); }
  /// In terms of the variables; or after a solve, in numbers.
  Value value_of(const Statement& statement, const Place& user);
  /// Works out in order those that `users` lead to. One that is not separable is left to fail where it is used.
  void define_used(std::span<const Statement* const> users);
  /// Reports the faults of the others, which are only for the report, and leaves no trace of them in the model.
  void check_unused();

  /// Starts afresh for another answer, whose expressions may be `known`.
  void set_answer(std::span<const double> x, std::span<const Expression> known);
  /// Nothing if the statement's value is not numbers.
  std::optional<Expression> at_answer(const Statement& statement);

  /// While a recursion is taken member by member: `value` with their values in the place of its placeholders.
  Value known_members(Value value, const Place& place);

 private:
  enum class State : std::uint8_t { waiting, working, ready, failed };
  struct Slot {
    State state = State::waiting;
    Value value;
  };
  struct Let {
    const Statement* statement = nullptr;
    Slot in_model, at_answer;
    bool has_placeholders = false;  ///< its value stands for its members within their own recursion
  };
  class Recursion;

  Slot& slot_of(Let& let) const;
  [[nodiscard]] std::vector<Let*> used_by(const Node& root);
  [[nodiscard]] std::vector<Let*> reachable(std::vector<Let*> from);
  [[nodiscard]] std::vector<Let*> circle_of(Let& let);
  void resolve(Let& let);
  void resolve_if_separable(Let& let);

  Environment& environment_;
  std::deque<Let> lets_;
  std::unordered_map<std::string_view, Let*> by_name_;
  std::span<const double> x_;
  Recursion* stepping_ = nullptr;
};

}  // namespace sep::runtime
