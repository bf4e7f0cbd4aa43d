#pragma once

#include <filesystem>

#include "model/script.hpp"
#include "sep/runtime/interpreter.hpp"
#include "tables/readers.hpp"

namespace sep::runtime {

/// Reads files, through the host if it asked for that, and keeps each `table` statement's rows.
class TableStore {
 public:
  void set_reader(FileReader reader) {
    reader_ = std::move(reader);
    cache_.clear();
  }
  [[nodiscard]] bool is_redirected() const { return reader_ != nullptr; }
  void set_threads(unsigned threads) { threads_ = threads; }

  [[nodiscard]] Bytes read(const std::string& path, std::size_t limit, const Place& asked_at) const;
  TablePtr table_for(const Script& script, const Node& statement);
  /// Drops the rows given for a table of this name.
  void forget(std::string_view name);
  /// Drops the rows of files that have changed, and returns their names.
  std::vector<std::string> forget_changed();
  /// Drops the rows of statements that are not in `script`.
  void keep_only(const Script& script);

 private:
  FileReader reader_;
  unsigned threads_ = 0;
  struct Known {
    TablePtr table;
    std::optional<std::filesystem::file_time_type> written;  ///< if it came from a file
  };
  std::map<std::shared_ptr<const Entry>, Known> cache_;
};

}  // namespace sep::runtime
