#pragma once

// The steps of an evaluation that need every rank: above all a reduction over split rows, and a set of their other
// keys.

#include "model/split/locality.hpp"
#include "solvers/ranks.hpp"

namespace sep::runtime {

/// What an environment has if it evaluates one rank's part of a model.
struct SplitEvaluation {
  solvers::Ranks& ranks;
  Locality locality;
  /// Of reductions that use no index. A filter may ask for one again, on some ranks only.
  std::map<const Node*, Value> known;

  /// A key that was typed beside a `:`, and that only some ranks need have.
  struct TypedKey {
    Place place;
    std::string key;
    bool is_found = false;
  };
  std::map<std::string, TypedKey> typed_keys;  ///< by its place and its text
};

/// The ranks are out of step, and this one is here.
struct OutOfStepAt : solvers::RanksOutOfStep {
  explicit OutOfStepAt(const Place& where) : place(where.excerpt()) {}

  lang::Excerpt place;
};

/// Whether the call is such a reduction.
bool spans_ranks(const Node& node, const Frame& frame);

/// Numbers are reduced over all ranks. Of variables, each rank keeps its own terms and gets the whole constant.
Value reduce_across(const Node& call, const Frame& frame);

/// Works out the totals of data within an `if` or a `default`, before a rank skips a branch that it has no rows for.
void reduce_ahead(const Node& choice, const Frame& frame);

/// Fails for a typed key that no rank has found.
void require_typed_keys(SplitEvaluation& split);

/// As set_of, for the value of the node `source`.
Set set_from(const Value& value, const Node& source, const Frame& frame);

}  // namespace sep::runtime
