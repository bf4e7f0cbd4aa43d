#pragma once

#include <filesystem>

#include "model/script.hpp"
#include "sep/runtime/interpreter.hpp"
#include "tables/own_parts.hpp"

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
  /// From now on, only this rank's files of a split table are read.
  void split_among(solvers::Ranks& ranks) { own_parts_.emplace(ranks); }
  /// Null unless it does that.
  [[nodiscard]] solvers::Ranks* ranks() const { return own_parts_ ? &own_parts_->ranks() : nullptr; }

  [[nodiscard]] Bytes read(const std::string& path, std::size_t limit, const Place& asked_at) const;
  TablePtr table_for(const Script& script, const Node& statement);
  /// Drops the rows given for a table of this name.
  void forget(std::string_view name);
  /// Drops the rows of files that have changed, and returns their names.
  std::vector<std::string> forget_changed();
  /// Drops the rows of statements that are not in `script`.
  void keep_only(const Script& script);

 private:
  /// Each file of a table, and when it was written.
  using Stamps = std::vector<std::pair<std::string, std::filesystem::file_time_type>>;

  static Stamps stamps_of(const std::string& path);
  Table read_files(const TableRequest& request);

  std::optional<OwnParts> own_parts_;
  FileReader reader_;
  unsigned threads_ = 0;
  struct Known {
    TablePtr table;
    std::optional<Stamps> written;  ///< if it came from files
  };
  std::map<std::shared_ptr<const Entry>, Known> cache_;
};

}  // namespace sep::runtime
