#include "methods/blocks/blocks.hpp"
#include "methods/blocks/dual.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

constexpr int most_proximal_rounds = 60;
constexpr double first_proximal_ridge = 0.05;
constexpr double least_proximal_ridge = 1e-6;
constexpr double proximal_ridge_fall = 3;
/// A round that moves no entry by more than this share of its range is worth a certificate.
constexpr double settled_move = 1e-6;

/// A ridge only stands in for a proximal term where it leaves the curved costs as they are.
double largest_true_ridge(const Blocks& blocks) {
  double ridge = first_proximal_ridge;
  for (std::size_t e = 0; e < blocks.x.size(); ++e) {
    if (blocks.costs.is_curved(e)) ridge = std::min(ridge, -blocks.costs.curvature[e] / blocks.costs.stiffness(e));
  }
  return blocks.ranks.min(ridge);
}

/// Makes the ridge pull toward the present answers. Returns how far those are from where it pulled before.
double recentre(Blocks& blocks) {
  double move = 0;
  for (std::size_t e = 0; e < blocks.x.size(); ++e)
    move = std::max(move, std::abs(blocks.x[e] - blocks.costs.middle[e]) / blocks.costs.range[e]);
  blocks.move_middle(Column::copy_of(blocks.x));
  return blocks.ranks.max(move);
}

}  // namespace

bool solve_tied_blocks(const Instance& instance, const BlockRows& rows, const Point& near, const Control& control,
                       const Accept& accept) {
  Blocks blocks(instance, rows);
  BlockDual dual(blocks, near.prices, control);
  if (!near.x.empty()) blocks.move_middle(Column::copy_of(near.x).gather(blocks.layout.variable));
  PassSetting setting{largest_true_ridge(blocks)};
  for (int round = 0; round < most_proximal_rounds && !control.should_stop(); ++round) {
    if (!dual.climb(setting, 0)) return false;
    Point point = blocks.point(dual.state(), control.threads());
    point.steps = dual.steps();
    const double move = recentre(blocks);
    if (move <= settled_move && dual.error() <= feasible_within && accept(std::move(point))) return true;
    if (dual.error() <= certified_within && move > settled_move && setting.ridge > least_proximal_ridge)
      setting.ridge /= proximal_ridge_fall;
  }
  return false;
}

}  // namespace sep::solvers
