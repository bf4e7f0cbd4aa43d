#include "report/listing.hpp"

#include "support/words.hpp"

namespace sep::runtime {

Listing listing_of(std::string title, std::vector<std::string> header, std::vector<ListedRow> rows) {
  const std::size_t count = rows.size();
  return {std::move(title), std::move(header), count, [all = std::move(rows)](std::size_t r) { return all[r]; }};
}

Listing points_listing(const SweepData& sweep) {
  std::vector<std::string> header{sweep.parameter, "status", "objective"};
  for (const std::string& name : sweep.constraint_names) header.push_back(format("price({})", name));
  header.insert(header.end(), sweep.variable_names.begin(), sweep.variable_names.end());
  return {"Points", header, sweep.points.size(), [&sweep](std::size_t k) {
            const SweepPoint& point = sweep.points[k];
            ListedRow row{point.value, std::string(to_string(point.status)), point.objective};
            for (std::size_t i = 0; i < sweep.constraint_names.size(); ++i)
              row.emplace_back(point.prices.empty() ? not_a_number : point.prices[i]);
            for (std::size_t j = 0; j < sweep.variable_names.size(); ++j)
              row.emplace_back(point.values.empty() ? not_a_number : point.values[j]);
            return row;
          }};
}

Listing cases_listing(const ScenarioData& data) {
  std::vector<std::string> header{"case"};
  header.insert(header.end(), data.parameters.begin(), data.parameters.end());
  header.insert(header.end(), {"status", "objective"});
  return {"Summary", header, data.cases.size(), [&data](std::size_t k) {
            ListedRow row{data.cases[k].name};
            for (const Setting& setting : data.settings[k])
              row.push_back(std::isnan(setting.number) ? ListedCell(setting.text) : ListedCell(setting.number));
            row.emplace_back(std::string(to_string(data.outcome(k).status)));
            row.emplace_back(data.outcome(k).objective());
            return row;
          }};
}

}  // namespace sep::runtime
