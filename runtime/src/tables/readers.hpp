#pragma once

#include "sep/runtime/interpreter.hpp"
#include "tables/table.hpp"

namespace sep::runtime {

/// What to do with rows that look like totals.
enum class Totals : std::uint8_t { doubt, skip, keep };

/// A `table` statement's file and options.
struct TableRequest {
  std::string name;  ///< the file, as messages call it
  Place asked_at;
  unsigned threads = 1;
  char decimal = 0;  ///< '.', ',', or 0 to tell it from the cells
  std::optional<std::string> sheet;
  std::optional<std::size_t> heading_lines;
  Totals totals = Totals::doubt;
  std::vector<std::string> totals_labels;  ///< of rows to leave out
  std::vector<std::string> key;
  Place key_at;
  std::optional<std::string> split;  ///< the column whose every value is in one file
  Place split_at;
};

/// A table with every row below its heading.
struct RawTable {
  Table table;
  std::vector<std::string> last_row;  ///< if it is at hand
};

/// Picks the reader by the file's content, and then settles which rows are items, and their keys.
Table read_table(Bytes bytes, const TableRequest& request);
/// The same for one of several files, which may have no rows, and whose keys are left for the whole.
Table read_part(Bytes bytes, const TableRequest& request);
/// A table from the host's memory.
TablePtr make_table(const std::string& name, const std::vector<TableColumn>& columns);
TablePtr make_table(const std::string& name, std::span<const ColumnView> columns);
/// Such a table with its text read by this decimal mark, or 0.
Table with_decimal(Table table, char decimal);
/// Settles the rows and keys of such a table.
Table settled(RawTable raw, const TableRequest& request);

// One for each format; readers.cpp lists them.
RawTable read_csv(Bytes bytes, const TableRequest& request);
RawTable read_workbook(Bytes bytes, const TableRequest& request);

inline constexpr std::string_view workbook_signature = "PK\3\4";
inline bool is_workbook(std::string_view bytes) { return bytes.starts_with(workbook_signature); }
/// Every sheet that is not empty.
std::vector<RawTable> read_sheets(Bytes bytes, const TableRequest& request);

}  // namespace sep::runtime
