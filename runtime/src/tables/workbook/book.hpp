#pragma once

#include "tables/field.hpp"
#include "tables/workbook/dates.hpp"
#include "tables/workbook/package.hpp"

namespace sep::runtime {

/// Gathers a text that is stored whole or in runs, without its pronunciation guides.
class RichText {
 public:
  void open(std::string_view tag) { note(tag, true); }
  void close(std::string_view tag) { note(tag, false); }
  void add(std::string_view text) {
    if (in_text_ && !in_guide_) text_ += text;
  }
  /// Leaves it empty.
  std::string take() { return unescaped(std::exchange(text_, {})); }
  /// Without outer spaces, and with the characters that escapes such as _x000D_ stand for.
  static std::string unescaped(std::string_view stored);

 private:
  void note(std::string_view tag, bool opens) {
    if (tag == "t") in_text_ = opens;
    if (tag == "rPh") in_guide_ = opens;
  }

  std::string text_;
  bool in_text_ = false;
  bool in_guide_ = false;
};

/// What the sheets of a workbook share, and which of them is to be read.
struct Book {
  /// Without a `sheet`, the first that is not hidden.
  Book(Package& package, const std::optional<std::string>& sheet);

  std::vector<std::string> sheet_names;
  std::string sheet_name;
  std::string sheet_part;
  bool from_1904 = false;
  bool awaits_calculation = true;  ///< as a book does that a program wrote without working out its formulas
  Texts strings;
  std::vector<Shown> styles;
};

}  // namespace sep::runtime
