#pragma once

// A spreadsheet's totals line would silently become one more item.

#include "tables/table.hpp"

namespace sep::runtime {
/// Whether a cell says "Total", "Source:" or the like.
bool is_summary_label(std::string_view cell);
Diagnostic doubt_about_row(const Field& field, std::size_t row, const std::string& table, const Place& user);
/// Refuses the last row, whose `cells` these are, or warns of it.
void check_last_row(Table& table, const std::vector<std::string>& cells, const Place& asked_at);

}  // namespace sep::runtime
