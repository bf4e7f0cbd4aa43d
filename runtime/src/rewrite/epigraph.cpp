#include "rewrite/epigraph.hpp"

#include "support/words.hpp"

namespace sep::runtime {

int Pressures::way_of_entry(const Part& part, std::size_t entry) {
  const int sign = static_cast<int>(solvers::sign_of(part.weight[entry]));
  if (part.is_linear() || sign == 0) return sign;
  const Index j = part.variable[entry];
  const auto is_monotone = [&](const Interval& range) { return trend_of(part.atom, entry, range) != Trend::unknown; };
  const Interval range = workspace_.range_of(one_term(j, {}, part.place), is_monotone);
  if (!is_monotone(range)) {
    workspace_.refuse(part.place, j,
                      format("it could not be proved to only rise or only fall with {}, which runs from {} to {}",
                             workspace_.variables().name(j), show(static_cast<double>(range.low), 6),
                             show(static_cast<double>(range.high), 6)),
                      "a function of a curved sum must be monotone in it; bound the variables to one side of its turn");
  }
  const int way = sign * way_of(trend_of(part.atom, entry, range));
  const Interval::Real favoured =
      std::clamp<Interval::Real>(way >= 0 ? range.low : range.high, -solvers::far_away, solvers::far_away);
  if (!enclose(part.atom, entry, {favoured, favoured}).is_defined) workspace_.loosen_domain(part.place);
  return way;
}

void Pressures::add(const Separable& one_cell) {
  for (const Part& part : one_cell.parts) {
    const Indices entries = workspace_.variables().composites_among(part.variable);
    for (std::size_t k = 0; k < entries.size(); ++k) {
      const Index j = part.variable[entries[k]];
      const int way = way_of_entry(part, entries[k]);
      Pressure& known = waiting_.try_emplace(j, Pressure{j, way, part.place}).first->second;
      if (way * known.way < 0) {
        workspace_.refuse(part.place, j,
                          format("the model gains from a larger {} in one place, and from a smaller in another",
                                 workspace_.variables().name(j)),
                          "that is not convex; a convex expression can only be kept small, and a concave one large");
      }
      known.way = way != 0 ? way : known.way;
      known.is_curved = known.is_curved || !part.is_linear();
    }
  }
}

std::optional<Pressures::Pressure> Pressures::take() {
  if (waiting_.empty()) return std::nullopt;
  return waiting_.extract(std::prev(waiting_.end())).mapped();
}

Separable epigraph_of(Workspace& workspace, const Pressures::Pressure& pressure) {
  const Index j = pressure.variable;
  const bool is_maximum = workspace.is(j, Composite::Type::maximum);
  if (is_maximum && pressure.way < 0) {
    workspace.refuse(pressure.place, j, "the model gains from a larger `max` or a smaller `min`, which is not convex",
                     "a `max` can be minimised or kept below a limit, and a `min` maximised or kept above one");
  }
  workspace.note(workspace.variables().composite_of(j)->place,
                 is_maximum ? "this became a variable, with a row for each of its arguments"
                            : "the model pushes the sum in this one way only, so it became a variable and a row");
  Separable rows = is_maximum ? workspace.operands_of(j).cells : workspace.sum_of(j);
  rows.parts.push_back({Indices::run(0, rows.cells), Indices::repeat(j, rows.cells), -1, {}, pressure.place});
  rows.multiply(pressure.way);
  return rows;
}

Separable with_sums_opened(Workspace& workspace, Separable one_cell) {
  std::map<Index, double> weights;
  const auto take_sums = [&](Separable& expression) {
    const auto is_sum = [&](const Part& part, std::size_t k) {
      return part.is_linear() && workspace.is(part.variable[k], Composite::Type::sum);
    };
    for (const Part& term : take_entries(expression, workspace.variables(), is_sum))
      weights[term.variable[0]] += term.weight[0];
  };
  take_sums(one_cell);
  // The last first, so that each is opened once however many others use it.
  while (!weights.empty()) {
    const auto last = weights.extract(std::prev(weights.end()));
    Separable sum = workspace.operands_of(last.key()).cells;
    sum.multiply(last.mapped());
    take_sums(sum);
    one_cell.add(std::move(sum));
  }
  workspace.variables().set_aside_idle_terms(one_cell);
  return one_cell;
}

}  // namespace sep::runtime
