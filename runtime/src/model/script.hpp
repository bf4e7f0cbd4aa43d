#pragma once

#include <map>

#include "model/statement.hpp"
#include "model/value.hpp"

namespace sep::runtime {

/// A statement with the comments around it.
struct Entry : Statement {
  std::string_view before;  ///< from the end of the last statement's line: comments, blank lines, `subject to`
  std::string_view after;   ///< a comment on the same line
  std::shared_ptr<const lang::Document> comments_owner;
  std::string folder;  ///< where its file names start
  bool typed = false;  ///< whether it was added by itself, and so starts a line when saved
};

/// A table's rows, from somewhere other than the file that the model names.
struct TableOverride {
  std::string path;
  TablePtr rows;  ///< if null, `path` is read
};

/// Everything that decides the answer: what `undo` restores and `save` writes.
struct Script {
  std::vector<std::shared_ptr<const Entry>> entries;
  std::string trailer;                      ///< comments below the last statement
  std::shared_ptr<const lang::Source> qps;  ///< if set, the model is this file instead
  std::string path;                         ///< the file that it was loaded from, if any
  std::map<std::string, Value, std::less<>> parameters;
  std::map<std::string, TableOverride, std::less<>> tables;
  std::string baseline_file;  ///< if set, it takes the place of the `baseline` statements
  std::size_t version = 0;

  /// Appends a document's statements, other than queries. With `replace`, each takes the place of one that has the
  /// same name, and those names are returned.
  std::vector<std::string> append(const std::shared_ptr<const lang::Document>& document, const std::string& folder,
                                  bool replace);
  /// Returns whether anything had that name.
  bool remove(std::string_view name);
  void forget_overrides(std::string_view name);

  /// The file that a `table` statement reads.
  [[nodiscard]] std::string table_path(const Entry& table) const;
  /// The model file, and then the others that are read.
  [[nodiscard]] std::vector<std::string> input_files() const;
  /// A statement's text with any override written in, and its file named as seen from `folder`.
  [[nodiscard]] std::string statement_text(const Entry& entry, const std::string& folder) const;
  [[nodiscard]] std::string text(const std::string& folder) const;
};

}  // namespace sep::runtime
