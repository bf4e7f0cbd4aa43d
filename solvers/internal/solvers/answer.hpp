#pragma once

#include <string_view>

#include "sep/solvers/solution.hpp"
#include "solvers/instance.hpp"

namespace sep::solvers {

enum class Method : std::uint8_t {
  none,
  corner,
  without_rows,
  one_row,
  dual_newton,
  blocks,
  active_set,
  proximal,
  simplex,
  refined_simplex,
  interior,
  marginals,
  branch_and_bound,
  priced_search,
  dynamic_programming,
  highs,
  outer_approximation,
  exhaustion,
  crossed_bounds,
  farkas,
  recession,
};
/// As reports call it.
std::string_view name_of(Method method);

/// A point and its row prices, as a method proposes them. Empty `x` means that it found none.
struct Point {
  Doubles x;
  Doubles prices;
  Method method = Method::none;
  std::size_t steps = 0;
};

/// Rows and bounds that cannot all hold.
struct Conflict {
  std::vector<Index> rows;
  std::vector<Index> lower_bounds, upper_bounds;
  double greatest_activity = 0;  ///< the best that the weighted rows can attain within the bounds
  double shortfall = 0;          ///< how far that is from what they ask
  bool minimal = false;          ///< leaving out any one of them was shown to remove the conflict
  Index pole = no_index;         ///< if set: they can hold, but only with this variable where its cost is infinite
  bool whole_numbers = false;    ///< their relaxation can hold, and only a search shows that they cannot
  bool approached = false;       ///< that activity is a limit, as some variable runs off
  double size = 0;               ///< of the terms behind the shortfall
};

/// What a status rests on. docs/methods.md says what each proves.
enum class Proof : std::uint8_t {
  none,
  dual_bound,
  forced,  ///< a dual bound, once the variables that rows without a finite price leave no room are fixed
  unit_steps,
  search,
  highs,  ///< as `search` or `exhaustion`, but the bound is HiGHS's, to its tolerances
  farkas,
  exhaustion,
  ray,
  open_side,  ///< the best value is approached on the open side of a jump
  pole,       ///< plans come as near as they like to where a cost is minus infinity

  asymptote,  ///< along the ray only a row gains, and no point attains what the rows then allow
};

std::string_view name_of(Proof proof);

/// Why a step of a strategy ended.
enum class Ending : std::uint8_t {
  certified,
  proved,         ///< it reached a verdict without a point of its own to certify
  uncertified,    ///< it offered a point, which the certificate refused
  found_nothing,  ///< it had no point or proof to offer
  stopped,        ///< by the time limit, or by the host
};

/// One step of a strategy that was tried.
struct Attempt {
  std::string_view name;
  Ending ending = Ending::found_nothing;
  std::size_t steps = 0;
  double seconds = 0;
  double error = not_a_number;  ///< the worst of the certificate's three, for the best point that it offered
};

struct Answer : Point {
  Status status = Status::stopped;
  Proof kind = Proof::none;
  double objective = not_a_number;
  Certificate certificate{not_a_number, not_a_number, not_a_number};
  Doubles proof;  ///< see Status
  Conflict conflict;
  bool limit_is_finite = false;    ///< unbounded, but the cost may only approach a limit
  double limit_at = not_a_number;  ///< for an open side or a pole, where it is; `proof` points toward it
  double bound = not_a_number;     ///< what no point can beat
  double resolution = 0;           ///< see Assessment
  bool lacked_highs = false;       ///< the search would have used it
  double unsearched_share = 0;     ///< of a variable's size, beside the open sides of jumps
  double solve_seconds = 0;
  double check_seconds = 0;
  std::vector<Attempt> attempts;  ///< in order
  // For a split instance.
  Index witness = no_index;     ///< the rank whose own rows and bounds hold the whole conflict, if one's do
  Index misfit_row = no_index;  ///< one of this rank's that no method can take; nothing was solved
  bool was_gathered = false;    ///< the first rank solved it whole
};

/// The prices of a single linear row that fit the bounds at which variables sit.
struct PriceRange {
  double lower = -infinity;
  double upper = infinity;
};

PriceRange fitting_prices(const Instance& instance, const Doubles& x);

}  // namespace sep::solvers
