#include <array>

#include "model/builtins/builtins.hpp"
#include "model/composition.hpp"
#include "model/environment.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// The abscissas and then the ordinates, each as a column over the cells of `shape`.
std::vector<Column> piecewise_points(const Call& call, const std::array<Value, 2>& lists, const Value& shape) {
  const std::size_t count = lists[0].width();
  if (count < 2 || lists[1].width() != count) {
    fail(call.place(),
         format("`piecewise` needs two lists of one length, 2 or more, but these have {} and {}", count,
                lists[1].width()),
         "write `piecewise(x, [x0, x1, ...], [y0, y1, ...])`");
  }
  std::vector<Column> points;
  for (const Value& list : lists) {
    const Column numbers = numbers_of(list, call.place());
    if (numbers.any(is_not_finite))
      fail(call.place(), "the points of `piecewise` must be finite", "end it at the largest amount that is possible");
    const auto context_of = [&](std::size_t cell) { return list.varies ? cell / shape.width() : 0; };
    for (std::size_t k = 0; k < count; ++k) {
      points.push_back(tabulate(list.varies ? shape.cells() : 1,
                                [&](std::size_t cell) { return numbers[context_of(cell) * count + k]; }));
    }
  }
  for (std::size_t k = 1; k < count && shape.cells() > 0; ++k) {
    const Index bad = (points[k] - points[k - 1]).find([](double step) { return step <= 0; });
    if (bad == no_index) continue;
    fail(call.frame.at(call.node.children[1]),
         format("the points of `piecewise` must rise, but {} follows {}{}", show(points[k][bad]),
                show(points[k - 1][bad]), call.frame.locate(shape, bad)),
         "list them in rising order, each once");
  }
  return points;
}

}  // namespace

Value call_piecewise(const Call& call) {
  Value x = call.argument(0);
  const std::array lists{call.argument(1), call.argument(2)};
  x = broadcast(x, x.domain, x.varies || lists[0].varies || lists[1].varies, call.frame, call.place());
  std::vector<Column> points = piecewise_points(call, lists, x);
  if (!x.has_variables())
    return defined(x, piecewise_at(numbers_of(x, call.place()), points, x.cells()), call.frame, call.place());
  return x.with(compose(Fn::piecewise, {separable_of(x, call.place())}, std::move(points),
                        call.frame.environment->variables(), call.place()));
}

}  // namespace sep::runtime
