#pragma once

#include <vector>

#include "channel.hpp"
#include "sep/lang/diagnostic.hpp"

namespace sep::lsp {

using lang::Span;

/// UTF-8 text, with the protocol's positions: lines from 0, and units of UTF-16 within them.
class Text {
 public:
  explicit Text(std::string bytes = {});

  [[nodiscard]] const std::string& bytes() const { return bytes_; }
  [[nodiscard]] std::string_view at(Span span) const {
    return std::string_view(bytes_).substr(span.begin, span.end - span.begin);
  }
  /// A position past the end of its line, or of the text, is at that end.
  [[nodiscard]] std::size_t offset_of(const Json& position) const;
  [[nodiscard]] Span span_of(const Json& range) const;
  [[nodiscard]] Span span_of(const lang::Excerpt& place) const;
  [[nodiscard]] Json range_of(Span span) const;

 private:
  [[nodiscard]] std::size_t offset_of(std::size_t line, std::size_t count, bool counts_pairs) const;
  [[nodiscard]] Json position_of(std::size_t offset) const;

  std::string bytes_;
  std::vector<std::size_t> line_starts_;
};

std::string joined(const std::vector<std::string>& parts, std::string_view between);

/// For a `file:` URI its path; any other stays as it is.
std::string path_of(std::string_view uri);

}  // namespace sep::lsp
