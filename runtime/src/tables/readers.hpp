#pragma once

#include "sep/runtime/interpreter.hpp"
#include "tables/table.hpp"

namespace sep::runtime {
struct TableRequest {
  std::string name;  ///< the file, as messages call it
  char decimal = 0;  ///< '.', ',', or 0 to tell it from the cells
  Place asked_at;
  unsigned threads = 1;
};

/// Picks the reader by the file's content. Rows are known by 1, 2, ... until `set_key`.
Table read_table(Bytes bytes, const TableRequest& request);
/// A table from the host's memory.
TablePtr make_table(const std::string& name, std::vector<TableColumn> columns);

// One file for each format; readers.cpp lists them.
Table read_csv(Bytes bytes, const TableRequest& request);

}  // namespace sep::runtime
