#include "report/html/margins.hpp"

#include "report/html/chart.hpp"
#include "report/html/page.hpp"
#include "support/words.hpp"

namespace sep::runtime::html {
namespace {

constexpr int points_a_curve = 60;

/// The user's linear row that has a price and the most variables.
Index main_row(const Outcome& outcome) {
  const Model& model = *outcome.model;
  const std::vector<solvers::Row>& rows = outcome.instance().rows;
  Index best = no_index;
  const auto rank = [&](Index i) {
    return std::pair(finite_or(outcome.answer.prices[i], 0) != 0, rows[i].variables.size());
  };
  for (Index i = 0, stated = to_index(model.stated_rows()); i < stated; ++i) {
    if (!rows[i].variables.empty() && (best == no_index || rank(i) > rank(best))) best = i;
  }
  return best;
}

/// The curves to draw, each per unit of the main row and net of what the other rows pay, so that one line fits all.
class MarginCurves {
 public:
  explicit MarginCurves(const Outcome& outcome)
      : outcome_(outcome), costs_(outcome.instance()), row_(main_row(outcome)) {
    if (row_ != no_index)
      coefficients_ = solvers::dense_coefficients(outcome.instance().rows[row_], outcome.instance().size);
    const Indices movable = where(outcome.variable_count(),
                                  [&](std::size_t j) { return coefficients_[j] != 0 && !outcome.instance().fixed(j); });
    const Indices free = movable.gather(
        where(movable.size(), [&](std::size_t k) { return outcome.position(movable[k]) == At::between; }));
    candidates_ = movable.size();
    pick(free, most_curves / 2);
    pick(movable, most_curves);
    std::ranges::sort(chosen_);
  }

  [[nodiscard]] const std::vector<Index>& chosen() const { return chosen_; }
  [[nodiscard]] std::size_t candidates() const { return candidates_; }
  [[nodiscard]] Index row() const { return row_; }
  [[nodiscard]] double price() const {
    return row_ == no_index ? 0 : outcome_.model->sense() * outcome_.answer.prices[row_];
  }
  [[nodiscard]] bool is_plain() const { return coefficients_.is(1) && outcome_.instance().rows.size() <= 1; }

  [[nodiscard]] double height(Index j, double slope) const {
    const double own = row_ == no_index ? 0 : coefficients_[j] * outcome_.answer.prices[row_];
    return outcome_.model->sense() * (slope - finite_or(outcome_.margins().aty[j] - own, 0)) / coefficients_[j];
  }
  [[nodiscard]] double height_at_answer(Index j) const {
    return height(j, outcome_.model->sense() * outcome_.variable(j).marginal - outcome_.hidden_slopes().through(j));
  }

  /// Its bounds, but not far beyond where the variables are.
  [[nodiscard]] Extent range(Index j, const Extent& values) const {
    const double reach = std::max({values.high - values.low, std::abs(values.high), std::abs(values.low)});
    const double margin = reach > 0 ? 0.6 * reach : 1;
    return {
        std::max(outcome_.recognized->bounds.lower[j], std::max(outcome_.instance().lower[j], values.low - margin)),
        std::min(outcome_.recognized->bounds.upper[j], std::min(outcome_.instance().upper[j], values.high + margin))};
  }

  [[nodiscard]] std::vector<std::pair<double, double>> points(Index j, const Extent& range) const {
    std::vector<std::pair<double, double>> points;
    for (const solvers::Arc& arc : costs_.arcs(j).first(std::min<std::size_t>(costs_.arcs(j).size(), 500))) {
      const double from = std::max(arc.from(), range.low);
      const double to = std::min(arc.to(), range.high);
      const int count = arc.term->is_straight(arc.member) ? 1 : points_a_curve;
      for (int k = 0; from < to && k <= count; ++k) {
        const double x = std::lerp(from, to, static_cast<double>(k) / count);
        points.emplace_back(x, height(j, arc.at(x).slope));
      }
    }
    return points;
  }

 private:
  void pick(const Indices& from, std::size_t up_to) {
    const std::size_t stride = std::max<std::size_t>(1, from.size() / up_to);
    for (std::size_t k = 0; k < from.size() && chosen_.size() < up_to; k += stride) {
      if (std::ranges::count(chosen_, from[k]) == 0) chosen_.push_back(from[k]);
    }
  }

  const Outcome& outcome_;
  solvers::CostLookup costs_;
  Index row_;
  Column coefficients_ = 1;
  std::vector<Index> chosen_;
  std::size_t candidates_ = 0;
};

/// Holds the answers and the middle of every curve, and leaves out the ends that shoot off towards a pole.
Extent heights_to_show(const MarginCurves& curves, const std::vector<std::vector<std::pair<double, double>>>& lines) {
  Extent heights;
  heights.include(curves.price());
  for (const Index j : curves.chosen()) heights.include(curves.height_at_answer(j));
  const double reach = 1.5 * std::max(heights.high - heights.low, std::abs(finite_or(curves.price(), heights.high)));
  const Extent allowed = reach > 0 ? Extent{heights.low - reach, heights.high + reach} : Extent{-infinity, infinity};
  for (const auto& line : lines) {
    for (const auto& point : line) heights.include(clip(point.second, allowed.low, allowed.high));
  }
  return heights;
}

std::string lead_for(const Outcome& outcome, const MarginCurves& curves, std::string_view margin) {
  std::string lead =
      format("Each curve is the marginal {} of one variable between its bounds, and its dot is the answer.", margin);
  if (!std::isnan(curves.price()))
    lead += " A variable that is free to move stops where its curve meets the price; the others are held at a bound.";
  if (!curves.is_plain() && curves.row() != no_index) {
    lead += format(" Heights are per unit of {}, net of the other prices.",
                   escaped(shortened(origin_of(*outcome.model, curves.row()).name())));
  }
  if (outcome.searched()) lead += " After a global search this holds only near the answer.";
  return lead + (curves.candidates() > curves.chosen().size() ? format(" {} of {} are drawn.", curves.chosen().size(),
                                                                       number(static_cast<double>(curves.candidates())))
                                                              : "");
}

}  // namespace

std::string margins_section(const Outcome& outcome) {
  if (outcome.restored) return "";  // no variable has a curve of its own in the model as written
  const MarginCurves curves(outcome);
  Extent values;
  for (const Index j : curves.chosen()) values.include(outcome.answer.x[j]);
  Extent amounts;
  std::vector<std::vector<std::pair<double, double>>> lines;
  for (const Index j : curves.chosen()) {
    const Extent range = curves.range(j, values);
    amounts.include(range.low);
    amounts.include(range.high);
    lines.push_back(curves.points(j, range));
  }
  const Extent heights = heights_to_show(curves, lines);
  if (amounts.empty() || heights.empty()) return "";

  const std::string_view margin = outcome.model->maximize ? "gain" : "cost";
  Chart chart(amounts.padded(0.03), heights.padded(0.08), "amount", format("marginal {} against amount", margin));
  if (!std::isnan(curves.price()))
    chart.price_line(curves.price(),
                     format("{}price {}", outcome.searched() ? "local " : "", number(curves.price(), 4)));
  for (std::size_t k = 0; k < lines.size(); ++k) {
    const Variable v = outcome.variable(curves.chosen()[k]);
    chart.line(lines[k], v.name);
    chart.dot(v.value, curves.height_at_answer(curves.chosen()[k]), format("{} = {}", v.name, show(v.value, 6)));
  }
  return section(format("Why: marginal {}s{}", margin, std::isnan(curves.price()) ? "" : " meet the price"),
                 lead_for(outcome, curves, margin), chart.markup());
}

}  // namespace sep::runtime::html
