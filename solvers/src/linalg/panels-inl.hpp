#include "linalg/panels.hpp"

#include "base/lanes-inl.hpp"

HWY_BEFORE_NAMESPACE();
namespace sep::solvers::HWY_NAMESPACE {

void subtract_product(const Panel<double>& a, const double* b, const Scatter<double>& out) {
  const hn::CappedTag<double, panel_step> lanes;
  const std::size_t step = hn::Lanes(lanes);
  for (std::size_t r = 0; r < a.rows; r += step) {
    std::array<hn::Vec<decltype(lanes)>, panel_step> sums;
#pragma GCC unroll 8
    for (auto& sum : sums) sum = hn::Zero(lanes);
    for (std::size_t k = 0; k < a.columns; ++k) {
      const auto column = hn::LoadU(lanes, a.column(k) + r);
#pragma GCC unroll 8
      for (std::size_t c = 0; c < panel_step; ++c)
        sums[c] = hn::MulAdd(column, hn::Set(lanes, b[k * panel_step + c]), sums[c]);
    }
    const Index* rows = out.rows + r;
    const std::size_t count = std::min(step, a.rows - r);
    std::array<double, panel_step * panel_step> spill;
#pragma GCC unroll 8
    for (std::size_t c = 0; c < panel_step; ++c) hn::StoreU(sums[c], lanes, &spill[c * panel_step]);
    const bool is_run = rows[count - 1] - rows[0] == step - 1 && count == step;
    for (std::size_t c = 0; c < out.width; ++c) {
      double* target = out.columns[c];
      if (is_run) {
        hn::StoreU(hn::LoadU(lanes, target + rows[0]) - hn::LoadU(lanes, &spill[c * panel_step]), lanes,
                   target + rows[0]);
      } else {
        for (std::size_t i = 0; i < count; ++i) target[rows[i]] -= spill[c * panel_step + i];
      }
    }
  }
}

void subtract_times(const Panel<double>& a, const double* x, double* out) {
  std::size_t r = 0;
  for (; r + hn::Lanes(tag) <= a.rows; r += hn::Lanes(tag)) {
    V rest = hn::LoadU(tag, out + r);
    for (std::size_t k = 0; k < a.columns; ++k) rest = hn::NegMulAdd(hn::LoadU(tag, a.column(k) + r), all(x[k]), rest);
    hn::StoreU(rest, tag, out + r);
  }
  for (; r < a.rows; ++r) {
    double rest = out[r];
    for (std::size_t k = 0; k < a.columns; ++k) rest -= a.column(k)[r] * x[k];
    out[r] = rest;
  }
}

void subtract_transposed(const Panel<double>& a, const double* x, double* out) {
  const std::size_t whole = a.rows - a.rows % hn::Lanes(tag);
  for (std::size_t k = 0; k < a.columns; ++k) {
    V sums = all(0);
    for (std::size_t r = 0; r < whole; r += hn::Lanes(tag))
      sums = hn::MulAdd(hn::LoadU(tag, a.column(k) + r), hn::LoadU(tag, x + r), sums);
    double rest = 0;
    for (std::size_t r = whole; r < a.rows; ++r) rest += a.column(k)[r] * x[r];
    out[k] -= total(sums) + rest;
  }
}

}  // namespace sep::solvers::HWY_NAMESPACE
HWY_AFTER_NAMESPACE();

#if HWY_ONCE
namespace sep::solvers {

void subtract_product(const Panel<double>& a, const double* b, const Scatter<double>& out) {
  SEP_DISPATCH(subtract_product)(a, b, out);
}

void subtract_times(const Panel<double>& a, const double* x, double* out) { SEP_DISPATCH(subtract_times)(a, x, out); }

void subtract_transposed(const Panel<double>& a, const double* x, double* out) {
  SEP_DISPATCH(subtract_transposed)(a, x, out);
}

}  // namespace sep::solvers
#endif
