#pragma once

#include <array>

#include "support/failure.hpp"
#include "support/words.hpp"

namespace sep::runtime {

/// The lines of an MPS file, cut into fields.
class QpsLines {
 public:
  /// In fixed format, fields are known by their columns, so names may hold spaces.
  QpsLines(const lang::Source& source, bool fixed) : source_(source), rest_(source.text()), fixed_(fixed) {}

  /// Moves to the next line that is neither blank nor a comment. Returns whether there was one.
  bool next() {
    while (!rest_.empty()) {
      const auto* end = std::ranges::find_if(rest_, [](char c) { return c == '\n' || c == '\r'; });
      const std::string_view line(rest_.begin(), end);
      rest_.remove_prefix(std::min(line.size() + 1, rest_.size()));
      if (trimmed(line).empty() || line[0] == '*') continue;
      line_ = line;
      fields_.clear();
      fixed_&& is_indented() ? cut_at_columns() : cut_at_spaces();
      if (!fields_.empty()) return true;
    }
    return false;
  }

  [[nodiscard]] bool is_indented() const { return line_[0] == ' ' || line_[0] == '\t'; }
  [[nodiscard]] const std::vector<std::string_view>& fields() const { return fields_; }
  [[nodiscard]] Place place() const { return place(line_.empty() ? source_.text().substr(0, 0) : line_); }
  [[nodiscard]] Place place(std::string_view part) const {
    const auto begin = static_cast<std::size_t>(part.data() - source_.text().data());
    return {&source_, {begin, begin + part.size()}};
  }

 private:
  void cut_at_spaces() {
    const auto is_space = [](char c) { return c == ' ' || c == '\t'; };
    for (const auto* at = line_.begin(); (at = std::find_if_not(at, line_.end(), is_space)) != line_.end();) {
      const auto* end = std::find_if(at, line_.end(), is_space);
      if (*at == '$' && fields_.size() >= 2) break;  // a comment
      fields_.emplace_back(at, end);
      at = end;
    }
  }

  void cut_at_columns() {
    constexpr std::array<std::size_t, 7> starts{0, 4, 14, 24, 39, 49, 61};
    for (std::size_t i = 0; i + 1 < starts.size() && starts.at(i) < line_.size(); ++i) {
      const std::string_view field = trimmed(line_.substr(starts.at(i), starts.at(i + 1) - starts.at(i)));
      if (!field.empty()) fields_.push_back(field);
    }
  }

  const lang::Source& source_;
  std::string_view rest_;
  std::string_view line_;
  std::vector<std::string_view> fields_;
  bool fixed_;
};

}  // namespace sep::runtime
