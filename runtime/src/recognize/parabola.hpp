#pragma once

#include "model/formulas.hpp"

namespace sep::runtime {

/// weight*(x - centre)^2 + slope*x + constant, for one member or for a column of them.
template <class Number>
struct ParabolaOf {
  Number weight = 0;
  Number centre = 0;
  Number slope = 0;
  Number constant = 0;
};

using Parabola = ParabolaOf<double>;

struct Parabolas : ParabolaOf<Column> {
  [[nodiscard]] Parabola at(std::size_t k) const { return {weight[k], centre[k], slope[k], constant[k]}; }
  [[nodiscard]] Parabolas gather(const Indices& members) const {
    return {{weight.gather(members), centre.gather(members), slope.gather(members), constant.gather(members)}};
  }
  [[nodiscard]] Formula formula() const;
  static Parabolas from(const std::vector<Parabola>& list);
};

/// The sum stays centred, so that it keeps its digits when the centres are large.
Parabola operator+(const Parabola& a, const Parabola& b);
Parabolas operator+(const Parabolas& a, const Parabolas& b);

/// weight*atom, if that is a line, the square of one, or the product of two.
std::optional<Parabolas> as_parabolas(const Column& weight, const Formula& atom);
/// A whole formula, if all its terms are such.
std::optional<Parabolas> as_parabolas(const Formula& formula);

}  // namespace sep::runtime
