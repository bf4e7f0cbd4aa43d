#include "methods/blocks/hessian.hpp"

namespace sep::solvers {

BlockHessian::Freedom BlockHessian::freedom_of(std::size_t block, double ridge) {
  const BlockLayout& layout = blocks_.layout;
  sums_ = {};
  std::size_t ridged = 0;
  free_.resize(layout.start[block + 1] - layout.start[block]);
  std::size_t count = 0;
  for (Index e = layout.start[block]; e < layout.start[block + 1]; ++e) {
    free_[count] = e;
    count += blocks_.inverse_hessian[e] != 0 ? 1U : 0U;
  }
  free_.resize(count);
  for (const Index e : free_) {
    const double h = blocks_.inverse_hessian[e];
    const auto [a, w] = std::pair(layout.weights[0][e], layout.weights[1][e]);
    sums_.haa += h * a * a;
    sums_.haw += h * a * w;
    sums_.hww += h * w * w;
    ridged += ridge > 0 && blocks_.costs.firmness(e, ridge) < 1 ? 1U : 0U;
  }
  first_is_held_ = sums_.haa > 0 && blocks_.own[block][0].is_priced();
  second_slope_ = blocks_.own[block][1].is_priced() ? sums_.second_slope(first_is_held_) : 0;
  const std::size_t held = (first_is_held_ ? 1U : 0U) + (second_slope_ > 0 ? 1U : 0U);
  return {free_.size() > held, ridged > held};
}

void BlockHessian::take_out(const Column& weights, double share, double weight) {
  index_.clear();
  value_.clear();
  for (const Index e : free_) {
    const double move = blocks_.inverse_hessian[e] * (weights[e] - share * blocks_.layout.weights[0][e]);
    if (move == 0) continue;
    blocks_.layout.columns.visit(e, [&](Index i, double a) {
      if (place_[i] == no_index) {
        place_[i] = to_index(index_.size());
        index_.push_back(i);
        value_.push_back(0);
      }
      value_[place_[i]] += move * a;
    });
  }
  for (const Index i : index_) place_[i] = no_index;
  matrix_.add_line(index_, value_, -weight);
}

void BlockHessian::add_block(double weight) {
  const BlockLayout& layout = blocks_.layout;
  for (const Index e : free_) {
    value_.clear();
    layout.columns.visit(e, [&](Index, double a) { value_.push_back(a); });
    matrix_.add_line({layout.columns.index.data() + layout.columns.start[e], value_.size()}, value_,
                     weight * blocks_.inverse_hessian[e]);
  }
  if (first_is_held_) take_out(layout.weights[0], 0, weight / sums_.haa);
  if (second_slope_ > 0)
    take_out(layout.weights[1], first_is_held_ ? sums_.haw / sums_.haa : 0, weight / second_slope_);
}

void BlockHessian::assemble(const PassSetting& setting) {
  matrix_.clear();
  blocks_.visit_awake(setting.stride, [&](Index block, double weight) {
    if (freedom_of(block, 0).can_move) add_block(weight);
  });
  matrix_.finish();
}

}  // namespace sep::solvers
