#pragma once

#include <span>
#include <string_view>

#include "solvers/interval.hpp"

namespace sep::solvers {

namespace asymptotic {
struct Series;
}
class Formula;
struct Jets;

/// f(u) and its first two derivatives.
struct Taylor2 {
  long double value, first, second;
};

/// All that sep knows of one smooth function of one argument. Each is a file in src/function/primitives.
struct Primitive {
  std::string_view name;
  /// For data.
  double (*value)(double u);
  Taylor2 (*at)(long double u);
  /// The same on vector code: turns the jets of u into those of f(u). What it cannot do it leaves NaN, for `at`.
  void (*chain)(std::size_t count, const Jets& u);
  /// The first derivative in closed form, for proofs of curvature. Null where proofs have to end.
  Formula (*derivative)(const Formula& u);
  /// Encloses the values over an interval.
  Interval (*range)(const Interval& u);
  /// Its limit behaviour. It throws asymptotic::Unknown where there is none.
  asymptotic::Series (*expansion)(const asymptotic::Series& u);
  /// It is defined from here up, and may be infinite here.
  double least_argument = -infinity;
  /// Whether it changes by powers of e within a few units of u = 0, so that methods must start there.
  bool is_exponential = false;
  /// If set, the function in terms of others. Proofs then use that, and `derivative` and `range` may be null.
  Formula (*definition)(const Formula& u) = nullptr;
  /// Whether models can call it. Others serve only as derivatives in proofs, and need no `chain` or `expansion`.
  bool is_public = true;

  [[nodiscard]] bool has_domain() const { return least_argument > -infinity; }
};

std::span<const Primitive* const> all_primitives();

/// The ones that other code refers to.
namespace primitives {
extern const Primitive exp, log, log1p;
}

}  // namespace sep::solvers
