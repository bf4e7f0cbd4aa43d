#pragma once

#include <memory>
#include <optional>
#include <string>

#include "support/basics.hpp"
#include "support/failure.hpp"
#include "support/hash_index.hpp"
#include "support/lazy.hpp"

namespace sep::runtime {

/// Many short strings in one block.
class Texts {
 public:
  Texts() = default;
  explicit Texts(const TextCells& cells);

  [[nodiscard]] TextCells cells() const { return {letters_, ends_}; }
  void push_back(std::string_view text) {
    letters_ += text;
    ends_.push_back(letters_.size());
  }
  void reserve(std::size_t count) { ends_.reserve(count + 1); }
  [[nodiscard]] std::size_t size() const { return ends_.size() - 1; }
  std::string_view operator[](std::size_t i) const { return {letters_.data() + ends_[i], ends_[i + 1] - ends_[i]}; }

 private:
  std::string letters_;
  Vec<std::size_t> ends_{0};
};

class Field;
struct Table;
using FieldPtr = std::shared_ptr<const Field>;
using TablePtr = std::shared_ptr<const Table>;

/// Cells of a field: members of a set, rows of a table, or text.
struct Keys {
  FieldPtr field;
  Indices cells;
  TablePtr table;       ///< if they are its rows
  bool in_set = false;  ///< whether the field is the keys of a set, so that its order is theirs

  [[nodiscard]] Keys gather(const Indices& positions) const { return {field, cells.gather(positions), table, in_set}; }
};

/// Some cells that stand for many.
struct DistinctCells {
  Indices cells;
  Indices place;  ///< for each of the many, the position in `cells` of the one with its content
};

/// A column of cells, or the keys of a set. A cell can be read as a number or as text, and which of them the model
/// means shows only in how it is used; so each reading is made on demand.
class Field {
 public:
  explicit Field(std::size_t size) : size_(size) {}
  Field(const Field&) = delete;
  Field& operator=(const Field&) = delete;
  virtual ~Field() = default;

  [[nodiscard]] std::size_t size() const { return size_; }
  /// NaN where a cell is not a number.
  [[nodiscard]] virtual const Column& numbers() const = 0;
  /// The numbers, if they can be had without reading the file again.
  [[nodiscard]] virtual const Column* numbers_at_hand() const { return &numbers(); }
  /// The cells as typed; null if they were only ever numbers.
  [[nodiscard]] virtual const Texts* texts() const { return nullptr; }
  [[nodiscard]] virtual bool is_typed() const { return false; }
  /// Whether cells are equal when their numbers are. Codes such as 007 are not.
  [[nodiscard]] virtual bool is_numeric() const { return true; }
  /// If the cells are consecutive whole numbers, the first.
  [[nodiscard]] virtual std::optional<double> range_start() const { return std::nullopt; }
  /// If the cells are tuples: for each place in them, every cell's member of a set.
  [[nodiscard]] virtual std::span<const Keys> parts() const { return {}; }
  /// An error about one cell, which the model needed at `user`.
  [[nodiscard]] virtual Diagnostic fault(std::size_t cell, std::string message, std::string help,
                                         const Place& user) const;
  [[noreturn]] virtual void fail_not_number(std::size_t cell, const Place& user) const;
  /// The same, for a table that no statement of the model stands for, and so with other advice.
  [[noreturn]] void fail_not_number_with(std::size_t cell, std::string help) const;
  /// Fails if one of `cells` has no content to go by, as a sheet's #N/A has none.
  virtual void require_readable(const Indices& /*cells*/, const Place& /*user*/) const {}

  [[nodiscard]] std::size_t arity() const { return std::max<std::size_t>(parts().size(), 1); }
  [[nodiscard]] std::string label(std::size_t cell) const;
  /// The first cell with this content, or `no_index`.
  [[nodiscard]] Index find(double number) const;
  [[nodiscard]] Index find(std::string_view text) const;
  /// The first cell of each text. A column's set and every join on it then hash it only once.
  [[nodiscard]] const DistinctCells& distinct_texts() const;

 private:
  std::size_t size_;
  Lazy<HashIndex> by_number_;
  Lazy<HashIndex> by_text_;
  Lazy<DistinctCells> distinct_texts_;
};

FieldPtr range_field(double first, std::size_t size);
FieldPtr number_field(Column numbers, std::size_t size);
FieldPtr text_field(Texts texts);
/// Cells with both readings; see Field::is_numeric.
FieldPtr typed_field(Texts texts, Column numbers, bool is_numeric);

/// For each of `cells`, the position of the first among them with the same content.
Indices first_occurrences(const Field& field, const Indices& cells);

/// The first of `cells` with each content.
DistinctCells distinct_cells(const Field& field, const Indices& cells);

/// The same cells as members of a set, which has the distinct ones in the order of their first appearance.
Keys as_members(const Keys& keys);

/// Some distinct cells of a field, as the keys of a set.
FieldPtr key_field(const FieldPtr& field, const Indices& cells);

}  // namespace sep::runtime
