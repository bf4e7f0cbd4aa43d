#pragma once

#include <functional>
#include <map>
#include <unordered_map>

#include "model/lets.hpp"
#include "model/slices.hpp"
#include "model/statement.hpp"
#include "model/value.hpp"
#include "model/variables.hpp"

namespace sep::runtime {

using Overrides = std::map<std::string, Value, std::less<>>;

/// Bounds that one statement puts on some variables.
struct Bounds {
  Indices variables;
  Column lower = -infinity;
  Column upper = infinity;
  Place place;
  Column slack = 0;  ///< the rounding that a constant left in them when it was moved across
};

/// A solve's results, for `print` and the REPL.
struct Solved {
  std::span<const double> x;
  std::function<std::optional<Value>(std::string_view constraint)> price;
  /// The value of the objective or of a constraint that has this label.
  std::function<std::optional<Value>(std::string_view label)> labelled;
  std::span<const Expression> expressions;
};

/// Thrown where a statement needs a name whose own definition has failed, so that one fault gives one message.
struct AlreadyReported : std::exception {};

struct SplitEvaluation;

/// What the names of a model mean. Each is worked out on first use, so the order of statements does not matter.
class Environment {
 public:
  using TableSource = std::function<TablePtr(const Statement&)>;

  Environment(Overrides overrides, TableSource tables) : overrides_(std::move(overrides)), tables_(std::move(tables)) {}

  /// Null unless this evaluates one rank's part of the model.
  [[nodiscard]] SplitEvaluation* split() const { return split_; }
  void set_split(SplitEvaluation* split) { split_ = split; }
  /// Whether each rank has other members of this name.
  [[nodiscard]] bool is_own(std::string_view name) const;
  [[nodiscard]] bool is_overridden(std::string_view name) const { return overrides_.contains(name); }

  /// Makes the names of a definition known. The statement must outlive this.
  void declare(const Statement& statement);
  /// Adds a variable of a model without `var`, and the names of its members.
  void declare_implied(const Family& family);
  /// Works out the names of a definition now.
  void define(const Statement& statement);
  [[nodiscard]] bool knows(std::string_view name) const;

  Value look_up(std::string_view name, const Place& place);
  [[nodiscard]] const Statement* find_def(std::string_view name) const;
  [[nodiscard]] Value price_of(std::string_view constraint, const Place& place) const;
  [[noreturn]] void fail_unknown_function(std::string_view name, const Place& place) const;
  [[nodiscard]] std::vector<std::string> names() const;

  [[nodiscard]] Frame frame_for(const Statement& statement) { return {this, statement.source(), 1, {}}; }
  Variables& variables() { return *variables_; }
  [[nodiscard]] std::shared_ptr<const Variables> shared_variables() const { return variables_; }
  [[nodiscard]] const std::vector<Bounds>& declared_bounds() const { return bounds_; }
  /// Bounds that a declared variable keeps to, for a table that must be made before all the constraints are known.
  [[nodiscard]] std::pair<double, double> range_of(Index variable);
  /// `find` gives bounds on all declared variables, and is called at most once. It may be empty.
  void set_range_finder(std::function<Bounds()> find) { find_ranges_ = std::move(find); }
  /// Whether a variable is named in the node, or in the `let`s and `def`s that it uses.
  [[nodiscard]] bool leads_to_variables(const Node& root) const;
  [[nodiscard]] std::vector<Diagnostic> warnings() const;
  void warn_once(Diagnostic warning) {
    if (std::ranges::count(warnings_, warning.message, &Diagnostic::message) == 0)
      warnings_.push_back(std::move(warning));
  }
  /// Records whether the look-up at `place`, under a `default`, has found any key.
  void note_look_up(const Place& place, bool has_matched);

  Lets& lets() { return lets_; }
  Value known_members(Value value, const Place& place) { return lets_.known_members(std::move(value), place); }
  // These are kept, since a recursion or a ragged vector asks again and again.
  const Value& matrix(const TablePtr& table, const Place& place);
  const SliceIndex& slice_index(const DomainPtr& domain, const std::vector<bool>& fixed);
  /// What the members of a declared name are known by; null if it has no index, or is not worked out.
  [[nodiscard]] DomainPtr domain_of_name(std::string_view name);

  /// While this is set, variables evaluate to their values.
  void set_solved(const Solved* solved);
  [[nodiscard]] bool is_after_solve() const { return solved_ != nullptr; }
  /// While it lives, look-ups are recorded as made by this constraint; `no_index` for anything else.
  class Reading {
   public:
    Reading(Environment& environment, Index constraint)
        : reader_(environment.reader_), before_(std::exchange(reader_, constraint)) {}
    Reading(const Reading&) = delete;
    Reading& operator=(const Reading&) = delete;
    ~Reading() { reader_ = before_; }

   private:
    Index& reader_;
    Index before_;
  };
  /// If only constraints have read this parameter, changes its value and returns them.
  std::optional<std::vector<Index>> rebind(std::string_view name, const Value& value);

  /// While it lives, data without a value are NaN and no fault, as in a branch that only some elements take.
  class Leniency {
   public:
    explicit Leniency(Environment& environment)
        : is_lenient_(environment.is_lenient_), before_(std::exchange(is_lenient_, true)) {}
    Leniency(const Leniency&) = delete;
    Leniency& operator=(const Leniency&) = delete;
    ~Leniency() { is_lenient_ = before_; }

   private:
    bool& is_lenient_;
    bool before_;
  };
  [[nodiscard]] bool is_lenient() const { return is_lenient_; }

  /// Counts one level of evaluation against the limit, while it lives.
  class Descent {
   public:
    Descent(Environment& environment, const Place& place);
    Descent(const Descent&) = delete;
    Descent& operator=(const Descent&) = delete;
    ~Descent() { --depth_; }

   private:
    std::size_t& depth_;
  };

  /// Marks a `def` as being unfolded, while it lives.
  class Unfolding {
   public:
    Unfolding(Environment& environment, const Statement& def, const Place& place);
    Unfolding(const Unfolding&) = delete;
    Unfolding& operator=(const Unfolding&) = delete;
    ~Unfolding() {
      active_.pop_back();
      calls_.pop_back();
    }

   private:
    std::vector<const Statement*>& active_;
    std::vector<Place>& calls_;
  };
  /// Where those that are being unfolded were called.
  [[nodiscard]] std::span<const Place> def_calls() const { return active_calls_; }

 private:
  enum class State : std::uint8_t { waiting, working, ready, failed };
  struct Symbol {
    const Statement* statement = nullptr;
    const Node* item = nullptr;
    State state = State::waiting;
    Value value;
    std::vector<Index> readers;
  };
  struct NameHash : std::hash<std::string_view> {
    using is_transparent = void;
  };

  void resolve(Symbol& symbol, const Place& user);
  Value define_param(const Symbol& symbol);
  Value define_variable(const Symbol& symbol);
  [[nodiscard]] Value present(const Value& value, const Place& place) const;
  [[noreturn]] void fail_unknown(std::string_view name, const Place& place) const;

  Overrides overrides_;
  TableSource tables_;
  std::unordered_map<std::string, Symbol, NameHash, std::equal_to<>> symbols_;
  std::shared_ptr<Variables> variables_ = std::make_shared<Variables>();
  std::vector<Bounds> bounds_;
  std::vector<Diagnostic> warnings_;
  std::map<std::pair<const lang::Source*, std::size_t>, std::pair<Place, bool>> look_ups_;
  Lets lets_{*this};
  std::map<TablePtr, Value> matrices_;
  std::map<std::pair<DomainPtr, std::vector<bool>>, SliceIndex> slice_indices_;
  std::function<Bounds()> find_ranges_;
  std::optional<Bounds> implied_ranges_;
  SplitEvaluation* split_ = nullptr;
  bool is_lenient_ = false;
  const Solved* solved_ = nullptr;
  Index reader_ = no_index;
  std::size_t depth_ = 0;
  std::size_t def_calls_ = 0;
  std::vector<const Statement*> active_defs_;
  std::vector<Place> active_calls_;
};

}  // namespace sep::runtime
