#pragma once

#include <variant>

#include "report/report.hpp"

namespace sep::runtime {

/// NaN is a blank cell.
using ListedCell = std::variant<double, std::string>;
using ListedRow = std::vector<ListedCell>;

/// A table for a spreadsheet, whose rows are made on demand. It must not outlive what it lists.
struct Listing {
  std::string title;
  std::vector<std::string> header;
  std::size_t rows = 0;
  std::function<ListedRow(std::size_t)> row;
};

Listing listing_of(std::string title, std::vector<std::string> header, std::vector<ListedRow> rows);

/// A row for each point, with all its prices and values.
Listing points_listing(const SweepData& sweep);
/// A row for each case: its settings, status and objective.
Listing cases_listing(const ScenarioData& data);

}  // namespace sep::runtime
