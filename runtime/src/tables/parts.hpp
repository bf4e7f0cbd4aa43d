#pragma once

// A table in several files.

#include "tables/readers.hpp"

namespace sep::runtime {

/// Whether the path has a `*`, and is not a file's own name.
bool is_pattern(const std::string& path);
/// The files that a pattern matches, in the order of their names.
std::vector<std::string> matching_files(const std::string& pattern);
/// The same, but fails if there is none.
std::vector<std::string> files_of_table(const TableRequest& request);

using ReadFile = std::function<Bytes(const std::string& path)>;

/// Files that have been read as one table. Its keys are not set yet.
struct TableParts {
  Table table;
  std::vector<std::string> files;
  std::vector<std::size_t> ends;  ///< of each one's rows

  /// Fails unless they have the same headers, and some rows.
  TableParts(std::vector<std::string> paths, const TableRequest& request, const ReadFile& read);

  [[nodiscard]] std::size_t file_of(std::size_t row) const {
    return static_cast<std::size_t>(std::ranges::upper_bound(ends, row) - ends.begin());
  }
  /// The first row of each value of the `split` column. Fails if one is in two files.
  [[nodiscard]] Indices owners(const TableRequest& request) const;
};

/// Whether two names pick the same column.
bool is_same_header(std::string_view a, std::string_view b);
/// The headers in one text, as messages show them.
std::string heading_of(const Table& table);
[[noreturn]] void fail_other_headers(const std::string& file, const std::string& heading, const std::string& first_file,
                                     const std::string& first_heading, const Place& asked_at);
/// For a row whose value of the `split` column is also in `other_file`.
Diagnostic broken_promise(const TableParts& parts, std::size_t row, std::string_view other_file,
                          const TableRequest& request);

/// Every file of a pattern, as one table.
Table read_parts(const TableRequest& request, const ReadFile& read);

}  // namespace sep::runtime
