#include <numeric>

#include "report/html/chart.hpp"
#include "report/html/margins.hpp"
#include "report/html/page.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace html {
namespace {

constexpr std::size_t most_table_rows = 40;
constexpr std::size_t rows_when_long = 20;
constexpr std::size_t histogram_bins = 20;

/// Every index if they are few, or else those with the largest `size`.
template <class Size>
std::vector<Index> rows_worth_showing(std::size_t count, Size size) {
  std::vector<Index> rows(count);
  std::iota(rows.begin(), rows.end(), 0);
  if (count <= most_table_rows) return rows;
  const Column sizes = tabulate(count, [&](std::size_t i) { return -std::abs(finite_or(size(i), 0)); });
  std::ranges::partial_sort(rows, rows.begin() + rows_when_long, {}, [&](Index i) { return std::pair(sizes[i], i); });
  rows.resize(rows_when_long);
  return rows;
}

std::string how_many(std::size_t count) { return number(static_cast<double>(count)); }

std::string tiles(const Outcome& outcome) {
  std::string text =
      tile(format(R"(<span class="{0}">{0}</span>)", to_string(outcome.status)),
           outcome.status == Status::optimal ? (outcome.searched() ? "proved by a global search" : "certified")
                                             : "see the messages below");
  if (outcome.has_point())
    text += tile(number(outcome.objective(), 8), format("{}, {}", escaped(objective_name(outcome)),
                                                        outcome.model->maximize ? "maximised" : "minimised"));
  for (std::size_t i = 0, shown = 0; i < std::min(outcome.listed().size(), most_table_rows) && shown < 2; ++i) {
    const Constraint c = outcome.constraint(i);
    if (finite_or(c.price, 0) == 0) continue;
    text += tile(number(c.price, 5),
                 format("{}price of {}", outcome.searched() ? "local " : "", escaped(shortened(c.name, 30))));
    ++shown;
  }
  return R"(<div class="tiles">)" + text + "</div>\n";
}

/// A variable without two finite bounds is drawn against the largest value shown.
std::string track(const Variable& v, double largest) {
  const double own = share_of_range(v);
  const bool from_zero = v.lower >= 0 && v.at != At::fixed && largest > 0;
  if (std::isnan(own) && !from_zero) return "";
  return format(R"(<div class="track{0}"><i style="width:{1:.1f}%"></i><b style="left:{1:.1f}%"></b></div>)",
                v.at == At::between ? "" : " held", 100 * clip(finite_or(own, 0.9 * v.value / largest), 0, 1));
}

std::string allocation(const Outcome& outcome) {
  const std::size_t count = outcome.variable_count();
  const std::vector<Index> shown = rows_worth_showing(count, [&](std::size_t j) { return outcome.answer.x[j]; });
  double largest = 0;
  for (const Index j : shown) largest = std::max(largest, outcome.answer.x[j]);
  std::string rows;
  for (const Index j : shown) {
    const Variable v = outcome.variable(j);
    rows += format(R"(<tr><td>{}</td><td class="n"><b>{}</b></td><td class="n soft wide">{}</td>)"
                   R"(<td class="range">{}</td><td class="soft wide">{}</td>)"
                   R"(<td class="soft wide">{}</td><td class="n">{}</td></tr>)",
                   escaped(shortened(v.name)), number(v.value), number(v.lower), track(v, largest), number(v.upper),
                   to_string(v.at), number(v.marginal, 5));
  }
  const std::string lead =
      shown.size() < count
          ? format("The {} largest of {}. The CSV and JSON outputs have them all.", shown.size(), how_many(count))
          : "Each variable between its bounds. Orange ones are held at a bound.";
  return section("The allocation", lead,
                 table({{"variable", ""},
                        {"value", "n"},
                        {"lower", "n wide"},
                        {"", ""},
                        {"upper", "wide"},
                        {"at", "wide"},
                        {outcome.model->maximize ? "marginal gain" : "marginal cost", "n"}},
                       rows));
}

/// For a long list: where all the variables lie between their bounds, or failing bounds, how their values spread.
std::string overview(const Outcome& outcome) {
  const std::size_t count = outcome.variable_count();
  if (count <= most_table_rows) return "";
  const Box& bounds = outcome.recognized->bounds;
  const Doubles& x = outcome.answer.x;
  const bool boxed = where(count, [&](std::size_t j) { return std::isinf(bounds.upper[j] - bounds.lower[j]); }).empty();
  Extent range = boxed ? Extent{0, 100} : Extent{};
  for (std::size_t j = 0; !boxed && j < count; ++j) range.include(x[j]);
  range = range.padded(0);
  std::array<double, histogram_bins> bins{};
  std::array<std::size_t, 4> places{};
  for (std::size_t j = 0; j < count; ++j) {
    ++places.at(static_cast<std::size_t>(outcome.position(j)));
    if (boxed && outcome.position(j) != At::between) continue;
    const double share = boxed ? (x[j] - bounds.lower[j]) / (bounds.upper[j] - bounds.lower[j])
                               : (x[j] - range.low) / (range.high - range.low);
    ++bins.at(static_cast<std::size_t>(clip(finite_or(share, 0) * histogram_bins, 0, histogram_bins - 1)));
  }
  const double width = (range.high - range.low) / histogram_bins;
  const std::array held{boxed ? static_cast<double>(places[1]) : 0, boxed ? static_cast<double>(places[2]) : 0};
  Chart chart(range.padded(boxed ? 0.06 : 0), {0, 1.05 * std::max({std::ranges::max(bins), held[0], held[1], 1.0})},
              boxed ? "% of the way from lower to upper bound" : "value", "how many variables lie where");
  for (std::size_t b = 0; b < histogram_bins; ++b)
    chart.bar(range.low + width * static_cast<double>(b), range.low + width * static_cast<double>(b + 1), bins.at(b),
              false);
  if (boxed) chart.bar(-width, 0, held[0], true);
  if (boxed) chart.bar(100, 100 + width, held[1], true);
  return section(format("All {} variables", how_many(count)),
                 format("{} are at their lower bound, {} at their upper bound, and {} between.", how_many(places[1]),
                        how_many(places[2]), how_many(places[0])),
                 chart.markup());
}

std::string expression_table(const Outcome& outcome) {
  const std::size_t count = outcome.expression_count();
  if (count == 0) return "";
  const std::vector<Index> shown =
      rows_worth_showing(count, [&](std::size_t k) { return outcome.expression(k).second; });
  std::string rows;
  for (const Index k : shown) {
    const auto [name, value] = outcome.expression(k);
    rows += format(R"(<tr><td>{}</td><td class="n">{}</td></tr>)", escaped(shortened(name)), number(value));
  }
  return section("What follows from it",
                 shown.size() < count ? format("These are the {} largest of {}.", shown.size(), how_many(count)) : "",
                 table({{"expression", ""}, {"value", "n"}}, rows));
}

std::string constraint_table(const Outcome& outcome) {
  const std::vector<Listed>& all = outcome.listed();
  if (all.empty()) return "";
  const std::vector<Index> shown = rows_worth_showing(
      all.size(), [&](std::size_t i) { return outcome.measure(*all[i].relation, all[i].member).price; });
  std::string rows;
  for (const Index i : shown) {
    const Constraint c = outcome.constraint(i);
    const std::string limit = c.lower == c.upper    ? "= " + number(c.lower)
                              : std::isinf(c.lower) ? "≤ " + number(c.upper)
                              : std::isinf(c.upper) ? "≥ " + number(c.lower)
                                                    : number(c.lower) + " to " + number(c.upper);
    rows += format(R"(<tr><td>{}</td><td class="n">{}</td><td class="n soft">{}</td><td class="n"><b>{}</b></td></tr>)",
                   escaped(shortened(c.name)), number(c.value), limit, number(c.price));
  }
  return section(
      "The constraints",
      format("A price is how much the objective changes if the limit rises by one unit{}.{}",
             outcome.searched() ? ", near this answer only" : "",
             shown.size() < all.size() ? format(" These are the {} largest of {}.", shown.size(), how_many(all.size()))
                                       : ""),
      table({{"constraint", ""}, {"value", "n"}, {"limit", "n"}, {outcome.searched() ? "local price" : "price", "n"}},
            rows));
}

std::string printed(const Outcome& outcome) {
  std::string lines;
  for (std::size_t k = 0; k < std::min(outcome.printed.size(), most_table_rows); ++k)
    lines += escaped(shortened(outcome.printed[k], 2000)) + "\n";
  return lines.empty() ? "" : section("Printed by the model", "", "<pre>" + lines + "</pre>");
}

}  // namespace
}  // namespace html

void write_html(std::ostream& out, const Outcome& outcome, const Style& /*style*/) {
  std::string body = html::tiles(outcome) + html::messages(outcome.diagnostics);
  if (outcome.has_point()) {
    body += html::overview(outcome) + html::allocation(outcome) + html::margins_section(outcome) +
            html::expression_table(outcome) + html::constraint_table(outcome) + html::printed(outcome) +
            html::section("The certificate",
                          format("Checked from the model and the answer alone, and {}.",
                                 html::escaped(certificate_line(outcome))),
                          "");
  }
  html::write_page(out, outcome.script.get(),
                   outcome.has_point()
                       ? format("Form {}, solved by {}", name_of(outcome.form()), name_of(outcome.answer.method))
                       : "No allocation was found",
                   body);
}

}  // namespace sep::runtime
