#pragma once

#include "tables/bytes.hpp"
#include "tables/field.hpp"

namespace sep::runtime {

/// Named columns of one length.
struct Table {
  std::string name;  ///< the file, as messages call it
  std::size_t rows = 0;
  std::vector<std::string> headers;
  std::vector<FieldPtr> columns;
  FieldPtr keys;  ///< what the rows are known by
  std::string key_header;
  std::vector<Diagnostic> warnings;

  /// Matches a header exactly, or else without regard to case and outer spaces.
  [[nodiscard]] const FieldPtr& column(std::string_view header, const Place& user) const;
  /// Takes the keys from a column, which must have no empty or repeated cell.
  void set_key(std::string_view header, const Place& user);
};

using TablePtr = std::shared_ptr<const Table>;

/// Fails if one of `cells` is empty, since nothing can be known by an empty key.
void require_filled(const Field& field, const Indices& cells, const Place& user);

}  // namespace sep::runtime
