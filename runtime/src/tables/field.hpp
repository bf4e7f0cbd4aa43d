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
  void push_back(std::string_view text) {
    letters_ += text;
    ends_.push_back(letters_.size());
  }
  [[nodiscard]] std::size_t size() const { return ends_.size() - 1; }
  std::string_view operator[](std::size_t i) const { return {letters_.data() + ends_[i], ends_[i + 1] - ends_[i]}; }

 private:
  std::string letters_;
  Vec<std::size_t> ends_{0};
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
  /// The cells as typed; null if they were only ever numbers.
  [[nodiscard]] virtual const Texts* texts() const { return nullptr; }
  [[nodiscard]] virtual bool is_typed() const { return false; }
  /// Whether cells are equal when their numbers are. Codes such as 007 are not.
  [[nodiscard]] virtual bool is_numeric() const { return true; }
  /// If the cells are consecutive whole numbers, the first.
  [[nodiscard]] virtual std::optional<double> range_start() const { return std::nullopt; }
  /// An error about one cell, which the model needed at `user`.
  [[nodiscard]] virtual Diagnostic fault(std::size_t cell, std::string message, std::string help,
                                         const Place& user) const;
  [[noreturn]] virtual void fail_not_number(std::size_t cell, const Place& user) const;

  [[nodiscard]] std::string label(std::size_t cell) const;
  /// The first cell with this content, or `no_index`.
  [[nodiscard]] Index find(double number) const;
  [[nodiscard]] Index find(std::string_view text) const;

 private:
  std::size_t size_;
  Lazy<HashIndex> by_number_;
  Lazy<HashIndex> by_text_;
};

using FieldPtr = std::shared_ptr<const Field>;

FieldPtr range_field(double first, std::size_t size);
FieldPtr number_field(Column numbers, std::size_t size);
FieldPtr text_field(Texts texts);

/// For each of `cells`, the position of the first among them with the same content.
Indices first_occurrences(const Field& field, const Indices& cells);

/// Some distinct cells of a field, as the keys of a set.
FieldPtr key_field(const FieldPtr& field, const Indices& cells);

}  // namespace sep::runtime
