#pragma once

#include <cstddef>
#include <string>
#include <string_view>
#include <vector>

namespace sep::lang {

/// The bytes [begin, end) of a Source.
struct Span {
  std::size_t begin = 0;
  std::size_t end = 0;
};

/// A line and a column, both counted from 1. Columns count characters, not bytes.
struct Position {
  std::size_t line = 0;
  std::size_t column = 0;
};

/// UTF-8 text and the name that messages give it. Lines end in LF, CRLF or CR.
class Source {
 public:
  Source(std::string text, std::string name);

  [[nodiscard]] const std::string& name() const { return name_; }
  [[nodiscard]] std::string_view text() const { return text_; }
  [[nodiscard]] std::string_view text(Span span) const;
  [[nodiscard]] Position position(std::size_t offset) const;
  /// The line that holds `offset`, without its line end.
  [[nodiscard]] Span line_at(std::size_t offset) const;

 private:
  [[nodiscard]] std::size_t line_index(std::size_t offset) const;

  std::string text_;
  std::string name_;
  std::vector<std::size_t> line_starts_;
};

}  // namespace sep::lang
