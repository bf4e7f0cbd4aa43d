#pragma once

#include "tables/readers.hpp"
#include "tables/totals/labels.hpp"

namespace sep::runtime {

/// The columns of a table that the search for totals goes by. A large table would have to be read again for each column
/// of text, so there it has only the keys and the plain numbers, unless the last row or the request gives a reason.
struct Survey {
  Survey(const RawTable& raw, const TableRequest& request);

  struct Figures {
    std::size_t column = 0;
    Column numbers;
  };

  /// The column that best names a row.
  [[nodiscard]] std::size_t naming_column(std::size_t row) const;
  [[nodiscard]] Wording wording(std::size_t row) const { return wordings.empty() ? Wording::none : wordings[row]; }

  const Table& table;
  std::vector<Figures> figures;
  std::vector<std::size_t> labels;  ///< the columns of text, keys first
  std::vector<Wording> wordings;    ///< for each row, if there are labels
  std::vector<std::size_t> read;    ///< the columns whose text has been read

 private:
  void find_wordings(std::size_t naming_labels);
};

}  // namespace sep::runtime
