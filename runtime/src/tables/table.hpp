#pragma once

#include "tables/bytes.hpp"
#include "tables/field.hpp"
#include "tables/heading.hpp"

namespace sep::runtime {

inline constexpr const char* repeated_key_help =
    "give each row its own key, name more columns as in `key origin, dest`, or leave out `key` to number the rows";

/// Named columns of one length.
struct Table {
  std::string name;  ///< the file, as messages call it
  std::size_t rows = 0;
  std::vector<std::string> headers;
  std::vector<FieldPtr> columns;
  FieldPtr keys;  ///< what the rows are known by
  std::vector<std::string> key_headers;
  std::vector<Diagnostic> warnings;
  HeadingLines heading;  ///< if it has several lines, a column also goes by a cell that no other has

  /// Matches a header exactly, or else without regard to case and outer spaces.
  [[nodiscard]] const FieldPtr& column(std::string_view header, const Place& user) const;
  [[nodiscard]] std::size_t position_of(std::string_view header, const Place& user) const;
  /// Takes the keys from one or more columns, which must have no empty cell and no repeated row.
  void set_key(const std::vector<std::string>& names, const Place& user);
  /// Some distinct rows, as a table of their own.
  [[nodiscard]] Table picked(const Indices& chosen) const;
  /// The columns other than the keys and those without a header.
  [[nodiscard]] Indices value_columns() const;
};

/// Fails if one of `cells` is empty, since nothing can be known by an empty key.
void require_filled(const Field& field, const Indices& cells, const Place& user);

}  // namespace sep::runtime
