#include "sep/lang/source.hpp"

#include <algorithm>
#include <utility>

#include "lang/utf8.hpp"

namespace sep::lang {

Source::Source(std::string text, std::string name) : text_(std::move(text)), name_(std::move(name)), line_starts_{0} {
  for (std::size_t i = 0; i < text_.size(); ++i) {
    const bool lone_return = text_[i] == '\r' && text_[i + 1] != '\n';
    if (text_[i] == '\n' || lone_return) line_starts_.push_back(i + 1);
  }
}

std::string_view Source::text(Span span) const {
  return text().substr(std::min(span.begin, text_.size()), span.end - std::min(span.begin, span.end));
}

std::size_t Source::line_index(std::size_t offset) const {
  return static_cast<std::size_t>(std::ranges::upper_bound(line_starts_, offset) - line_starts_.begin()) - 1;
}

Position Source::position(std::size_t offset) const {
  const std::size_t index = line_index(offset);
  return {index + 1, utf8::length(text({line_starts_[index], offset})) + 1};
}

Span Source::line_at(std::size_t offset) const {
  const std::size_t index = line_index(offset);
  Span line{line_starts_[index], index + 1 < line_starts_.size() ? line_starts_[index + 1] : text_.size()};
  while (line.end > line.begin && (text_[line.end - 1] == '\n' || text_[line.end - 1] == '\r')) --line.end;
  return line;
}

}  // namespace sep::lang
