#pragma once

// One rank's files of a split table, and what all ranks must agree on about them.

#include "solvers/ranks.hpp"
#include "tables/parts.hpp"

namespace sep::runtime {

/// Which rank has which key. Each key is kept by the rank that its hash picks, so none holds them all.
class KeyRegister {
 public:
  /// One of this rank's keys that another rank has entered too.
  struct Clash {
    Index row = 0;
    std::string other_file;
  };

  /// On all ranks together: enters the keys that `key_of` gives for the `rows`.
  std::optional<Clash> enter(solvers::Ranks& ranks, const TableParts& parts, const Indices& rows,
                             const std::function<std::string(std::size_t)>& key_of);

 private:
  struct Holder {
    Index rank, row, file;
  };

  Texts keys_;
  Vec<Holder> holders_;
  std::vector<std::string> files_;
};

/// Reads split tables. Where there are several, one value of their `split` columns must be on one rank in all.
class OwnParts {
 public:
  explicit OwnParts(solvers::Ranks& ranks) : ranks_(ranks) {}

  [[nodiscard]] solvers::Ranks& ranks() const { return ranks_; }
  /// On all ranks together. Each gets consecutive files, and its rows are numbered as in the whole table.
  Table read(const TableRequest& request, const ReadFile& read_file);

 private:
  [[nodiscard]] std::vector<std::string> own_files(const std::vector<std::string>& all,
                                                   const TableRequest& request) const;
  void agree_on_columns(TableParts& parts, const std::string& first_file, const TableRequest& request) const;
  void enter_owners(const TableParts& parts, const std::vector<std::string>& all_files, const TableRequest& request);
  void set_keys(TableParts& parts, const TableRequest& request) const;

  solvers::Ranks& ranks_;
  KeyRegister owners_;
  std::optional<bool> are_owners_numeric_;
};

}  // namespace sep::runtime
