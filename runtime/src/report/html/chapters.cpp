#include "report/html/chapters.hpp"

#include "report/html/chart.hpp"
#include "report/html/grids.hpp"
#include "report/html/page.hpp"
#include "support/words.hpp"

namespace sep::runtime::html {
namespace {

constexpr std::size_t most_table_rows = 40;
constexpr std::size_t rows_when_long = 20;
/// Below a picture of them all.
constexpr std::size_t rows_when_drawn = 8;
constexpr std::size_t histogram_bins = 20;

/// Every item if they are few, or else the largest.
Indices items_worth_showing(const Outcome& outcome, const Chapter& chapter, bool is_drawn) {
  if (chapter.size() <= most_table_rows) return chapter.items;
  const Doubles figures = figures_of(outcome, chapter);
  return chapter.items.gather(
      heaviest(chapter.size(), is_drawn ? rows_when_drawn : rows_when_long, [&](std::size_t k) { return figures[k]; }));
}

/// A variable without two finite bounds is drawn against the largest value shown.
std::string track(const Variable& v, double largest) {
  const double own = share_of_range(v);
  const bool from_zero = v.lower >= 0 && v.at != At::fixed && largest > 0;
  if (std::isnan(own) && !from_zero) return "";
  return format(R"(<div class="track{0}"><i style="width:{1:.1f}%"></i><b style="left:{1:.1f}%"></b></div>)",
                v.at == At::between ? "" : " held", 100 * clip(finite_or(own, 0.9 * v.value / largest), 0, 1));
}

std::string variable_table(const Outcome& outcome, const Indices& shown) {
  double largest = 0;
  for (std::size_t k = 0; k < shown.size(); ++k) largest = std::max(largest, outcome.answer.x[shown[k]]);
  std::string rows;
  for (std::size_t k = 0; k < shown.size(); ++k) {
    const Variable v = outcome.variable(shown[k]);
    rows +=
        format(R"(<tr><td>{}</td><td class="n"><b>{}</b></td>{}<td class="n soft wide">{}</td>)"
               R"(<td class="range">{}</td><td class="soft wide">{}</td>)"
               R"(<td class="soft wide">{}</td><td class="n">{}</td></tr>)",
               escaped(shortened(v.name)), number(v.value),
               outcome.baseline ? format(R"(<td class="n wide">{}</td>)", number(outcome.baseline->x[shown[k]])) : "",
               number(v.lower), track(v, largest), number(v.upper), to_string(v.at), number(v.marginal, 5));
  }
  std::vector<std::pair<std::string, std::string_view>> header{
      {"variable", ""},  {"value", "n"}, {"lower", "n wide"},          {"", ""},
      {"upper", "wide"}, {"at", "wide"}, {marginal_name(outcome), "n"}};
  if (outcome.baseline) header.insert(header.begin() + 2, {"today", "n wide"});
  return table(header, rows);
}

/// Where the variables lie between their bounds, or failing bounds, how their values spread.
std::string histogram(const Outcome& outcome, const Indices& items) {
  const Box& bounds = outcome.recognized->bounds;
  const Doubles& x = outcome.answer.x;
  const auto room = [&](std::size_t k) { return bounds.upper[items[k]] - bounds.lower[items[k]]; };
  const bool boxed = where(items.size(), [&](std::size_t k) { return std::isinf(room(k)); }).empty();
  Extent range = boxed ? Extent{0, 100} : Extent{};
  for (std::size_t k = 0; !boxed && k < items.size(); ++k) range.include(x[items[k]]);
  range = range.padded(0);
  std::array<double, histogram_bins> bins{};
  std::array<std::size_t, 4> places{};
  for (std::size_t k = 0; k < items.size(); ++k) {
    const Index j = items[k];
    ++places.at(static_cast<std::size_t>(outcome.position(j)));
    if (boxed && outcome.position(j) != At::between) continue;
    const double share = boxed ? (x[j] - bounds.lower[j]) / room(k) : (x[j] - range.low) / (range.high - range.low);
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
  return format("{}<p>Of all {} variables, {} are at their lower bound, {} at their upper bound, and {} between.</p>",
                chart.markup(), how_many(items.size()), how_many(places[1]), how_many(places[2]), how_many(places[0]));
}

std::string expression_table(const Outcome& outcome, const Indices& shown) {
  std::string rows;
  for (std::size_t k = 0; k < shown.size(); ++k) {
    const auto [name, value] = outcome.expression(shown[k]);
    rows += format(R"(<tr><td>{}</td><td class="n">{}</td></tr>)", escaped(shortened(name)), number(value));
  }
  return table({{"expression", ""}, {"value", "n"}}, rows);
}

std::string constraint_table(const Outcome& outcome, const Indices& shown) {
  std::string rows;
  for (std::size_t k = 0; k < shown.size(); ++k) {
    const Constraint c = outcome.constraint(shown[k]);
    const std::string limit = c.lower == c.upper    ? "= " + number(c.lower)
                              : std::isinf(c.lower) ? "≤ " + number(c.upper)
                              : std::isinf(c.upper) ? "≥ " + number(c.lower)
                                                    : number(c.lower) + " to " + number(c.upper);
    rows += format(R"(<tr><td>{}</td><td class="n">{}</td><td class="n soft">{}</td><td class="n"><b>{}</b></td></tr>)",
                   escaped(shortened(c.name)), number(c.value), limit, number(c.price));
  }
  return table({{"constraint", ""}, {"value", "n"}, {"limit", "n"}, {price_name(outcome), "n"}}, rows);
}

/// What can be drawn of a chapter.
struct Drawing {
  Drawing(const Outcome& outcome, const Chapter& chapter) {
    // Numbered items may be no periods at all, so they are drawn only where that is still easy to read.
    constexpr std::pair<std::size_t, std::size_t> numbered_range{8, 400};
    std::optional<Grid> grid = grid_of(outcome, chapter, 2);
    const bool has_two = grid.has_value();
    if (!has_two) grid = grid_of(outcome, chapter, 1);
    if (!grid) return;
    const Grid turned = grid->with_time_across();
    const std::size_t steps = turned.columns.size();
    const Order order = turned.columns.order();
    const bool is_blank = std::ranges::all_of(grid->cells, [](double figure) { return finite_or(figure, 0) == 0; });
    if (is_blank && chapter.topic == Topic::constraint) return;
    if (!is_blank && (order == Order::time ||
                      (order == Order::counting && steps >= numbered_range.first && steps <= numbered_range.second)))
      chart =
          timeline(turned, chapter.topic == Topic::variable ? Layers::stacked : Layers::lines, chapter.family->name);
    if (has_two) cells = grid_picture(turned, chapter.family->name);
  }

  std::string chart, cells;
};

std::string title_of(const Outcome& outcome, const Chapter& chapter, std::string_view general) {
  if (chapter.family == nullptr) return std::string(general);
  std::vector<std::string> indices = index_names_of(*chapter.family->domain, outcome);
  const bool are_named = std::ranges::count(indices, "") == 0;
  return format("{}: {}{}", general, shortened(chapter.family->name), are_named ? " by " + listed(indices) : "");
}

std::string value_section(const Outcome& outcome, const Chapter& chapter) {
  const bool are_variables = chapter.topic == Topic::variable;
  const std::string title = title_of(outcome, chapter, are_variables ? "The allocation" : "What follows from it");
  if (chapter.size() > most_table_rows && is_all_zero(outcome, chapter))
    return section(title, format("All {} are 0.", how_many(chapter.size())), "");
  auto [chart, cells] = Drawing(outcome, chapter);
  if (!cells.empty()) return section(title, "", chart + cells);
  const Indices shown = items_worth_showing(outcome, chapter, !chart.empty());
  const bool is_cut = shown.size() < chapter.size();
  if (are_variables && is_cut && chart.empty()) chart = histogram(outcome, chapter.items);
  const std::string lead =
      is_cut          ? format("The table has the {} largest of {}. The workbook, CSV and JSON outputs have them all.",
                               shown.size(), how_many(chapter.size()))
      : are_variables ? "Each variable between its bounds. Orange ones are held at a bound."
                      : "";
  return section(title, lead,
                 chart + (are_variables ? variable_table(outcome, shown) : expression_table(outcome, shown)));
}

std::string constraint_section(const Outcome& outcome, const BindingFirst& list) {
  const Chapter& chapter = *list.chapter;
  const auto [chart, cells] = Drawing(outcome, chapter);
  std::string lead = format("A price is how much the objective changes if the limit rises by one unit{}.",
                            outcome.searched() ? ", near this answer only" : "");
  const std::string pictures = chart + (chapter.size() > most_table_rows ? cells : "");
  if (!pictures.empty()) lead += " The prices are drawn here.";
  if (chapter.size() > 1)
    lead += format(" Binding: {} of {}{}.", how_many(list.binding), how_many(chapter.size()),
                   list.items.size() < chapter.size()
                       ? format("; the table has the {} with the largest prices", list.items.size())
                       : "");
  return section(title_of(outcome, chapter, "The constraints"), lead, pictures + constraint_table(outcome, list.items));
}

}  // namespace

std::string chapter_sections(const Outcome& outcome, Topic topic) {
  const std::vector<Chapter> chapters = chapters_of(outcome, topic);
  std::string markup;
  if (topic != Topic::constraint) {
    for (const Chapter& chapter : chapters) markup += value_section(outcome, chapter);
    return markup;
  }
  const auto shown = [&](std::size_t count) {
    return count <= most_table_rows ? count : chapters.size() == 1 ? rows_when_long : rows_when_drawn;
  };
  for (const BindingFirst& list : binding_first(outcome, chapters, shown)) markup += constraint_section(outcome, list);
  return markup;
}

}  // namespace sep::runtime::html
