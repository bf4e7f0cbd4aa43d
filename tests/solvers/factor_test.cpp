#include "linalg/factor.hpp"

#include "base/bracket.hpp"
#include "linalg/ordering.hpp"
#include "support/helpers.hpp"

namespace sep::test {
namespace {

TEST_CASE("the sparse factor solves matrices from nearly diagonal to full") {
  for (const double density : {0.0, 0.01, 0.08, 1.0}) {
    for (const bool extended : {false, true}) {
      constexpr std::size_t size = 150;
      Random random(7);
      const std::vector<double> wanted = random.reals(size, -1, 1);
      solvers::CsrMatrix below;
      const solvers::Doubles diagonal(size, size);
      solvers::Doubles side(size, 0.0);
      for (solvers::Index i = 0; i < size; ++i) {
        side[i] += diagonal[i] * wanted[i];
        for (solvers::Index k = 0; k < i; ++k) {
          if (random.real(0, 1) >= density) continue;
          below.index.push_back(k);
          below.value.push_back(random.real(-1, 1));
          side[i] += below.value.back() * wanted[k];
          side[k] += below.value.back() * wanted[i];
        }
        below.start.push_back(below.index.size());
      }
      const auto factor = sparse_factor(below, 0, fill_reducing_order(below), extended);
      REQUIRE(factor->compute(diagonal, below.value, solvers::noise_floors(diagonal)));
      factor->solve(side);
      CHECK(std::ranges::equal(side, wanted, [](double a, double b) { return std::abs(a - b) < 1e-13; }));
    }
  }
}

TEST_CASE("a bracket closes on a jump at any scale, without any slope") {
  for (const double jump : {-1e250, -3.0, 1e-200, 0.1, 7e15}) {
    solvers::Bracket bracket;
    double x = 1;
    for (int step = 0; step < solvers::bracket_steps && !bracket.closed(); ++step) {
      bracket.record(x, x >= jump);
      x = bracket.next(x, std::nan(""));
    }
    CHECK(bracket.upper() == jump);
  }
}

}  // namespace
}  // namespace sep::test
