#pragma once

// A few shared rows over many independent choices. Variables that short rows tie together, such as a spend and its
// switch, make one choice; each way of settling its decisions is an option. The convex hull of a choice's options is
// its perspective relaxation, whatever big-M rows it was written with.

#include <optional>

#include "search/functions.hpp"

namespace sep::solvers {

inline constexpr std::size_t most_shared_rows = 8;
/// One number for each shared row.
using PerRow = std::array<double, most_shared_rows>;

/// Values for all the variables of a choice, except that one may still move between `from` and `to`.
struct Option {
  Index choice = 0;
  Index id = 0;     ///< its place among all options
  double cost = 0;  ///< without `arc`
  Arc arc;          ///< the cost of the variable that moves, if one does
  double from = 0, to = 0;

  [[nodiscard]] bool is_point() const { return arc.term == nullptr; }
};

struct Choices {
  /// What an option sets. Its choice's other variables, if any, are 0.
  struct Setting {
    Index variable = 0;
    double lower = 0, upper = 0;
  };

  std::size_t variables = 0;
  double constant = 0;
  std::vector<Index> rows;  ///< the shared ones
  PerRow lower{}, upper{};
  PerRow sizes{};               ///< the most that the sizes of a row's terms and side add up to
  std::vector<Option> options;  ///< by choice
  Vec<Index> first_option;      ///< of each choice, and then the end
  Doubles usages;               ///< of each option, what it adds to each row at 0, and then per unit of its move
  std::vector<Setting> settings;
  Vec<Index> first_setting;  ///< of each option, and then the end; the variable that moves comes last

  [[nodiscard]] std::size_t count() const { return first_option.size() - 1; }
  [[nodiscard]] const double* usage(const Option& option) const { return usages.data() + 2 * rows.size() * option.id; }
  [[nodiscard]] const double* rates(const Option& option) const { return usage(option) + rows.size(); }
  /// Writes the option into `x`, with its moving variable at `moved`.
  void apply(const Option& option, double moved, Doubles& x) const;
  /// Whether the two choices could swap places in any plan.
  [[nodiscard]] bool are_twins(Index first, Index second) const;
};

/// Nothing if the instance is not of this kind.
std::optional<Choices> choices_in(const Functions& functions, const ImpliedBounds& bounds);

}  // namespace sep::solvers
