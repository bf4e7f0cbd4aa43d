#include "text.hpp"

#include <algorithm>
#include <charconv>

namespace sep::lsp {
namespace {

bool continues_character(char byte) { return (static_cast<unsigned char>(byte) & 0xC0U) == 0x80U; }
std::size_t units_of(char byte) {
  return continues_character(byte) ? 0 : static_cast<unsigned char>(byte) >= 0xF0U ? 2 : 1;
}

}  // namespace

Text::Text(std::string bytes) : bytes_(std::move(bytes)), line_starts_{0} {
  for (std::size_t i = 0; i < bytes_.size(); ++i) {
    if (bytes_[i] == '\n' || (bytes_[i] == '\r' && bytes_[i + 1] != '\n')) line_starts_.push_back(i + 1);
  }
}

std::size_t Text::offset_of(std::size_t line, std::size_t count, bool counts_pairs) const {
  std::size_t at = line < line_starts_.size() ? line_starts_[line] : bytes_.size();
  for (std::size_t passed = 0; at < bytes_.size() && bytes_[at] != '\n' && bytes_[at] != '\r'; ++at) {
    if (passed >= count && !continues_character(bytes_[at])) break;
    passed += std::min<std::size_t>(units_of(bytes_[at]), counts_pairs ? 2 : 1);
  }
  return at;
}

std::size_t Text::offset_of(const Json& position) const {
  return offset_of(position.at("line").get<std::size_t>(), position.at("character").get<std::size_t>(), true);
}

Span Text::span_of(const Json& range) const {
  const std::size_t begin = offset_of(range.at("start"));
  return {begin, std::max(begin, offset_of(range.at("end")))};
}

Span Text::span_of(const lang::Excerpt& place) const {
  if (place.line == 0) return {0, offset_of(0, SIZE_MAX, true)};
  // The parser does not see a byte order mark.
  const std::size_t unseen = place.line == 1 && bytes_.starts_with("\uFEFF") ? 1 : 0;
  const std::size_t begin = offset_of(place.line - 1, place.column - 1 + unseen, false);
  const std::string_view rest = std::string_view(bytes_).substr(begin);
  // A long mark is cut short with dots.
  return {begin, begin + static_cast<std::size_t>(std::ranges::mismatch(rest, place.marked).in1 - rest.begin())};
}

Json Text::position_of(std::size_t offset) const {
  const auto line = std::ranges::upper_bound(line_starts_, offset) - 1;
  std::size_t units = 0;
  for (const char byte : at({*line, offset})) units += units_of(byte);
  return {{"line", line - line_starts_.begin()}, {"character", units}};
}

Json Text::range_of(Span span) const { return {{"start", position_of(span.begin)}, {"end", position_of(span.end)}}; }

std::string joined(const std::vector<std::string>& parts, std::string_view between) {
  std::string all;
  for (const std::string& part : parts) all.append(all.empty() ? "" : between).append(part);
  return all;
}

std::string path_of(std::string_view uri) {
  constexpr std::string_view scheme = "file:";
  if (!uri.starts_with(scheme)) return std::string(uri);
  uri.remove_prefix(scheme.size());
  if (uri.starts_with("//")) uri.remove_prefix(std::min(uri.size(), uri.find('/', 2)));
  std::string path;
  for (std::size_t i = 0; i < uri.size(); ++i) {
    unsigned char byte = 0;
    const bool is_escape = uri[i] == '%' && i + 2 < uri.size() &&
                           std::from_chars(&uri[i + 1], uri.data() + i + 3, byte, 16).ptr == uri.data() + i + 3;
    path += is_escape ? static_cast<char>(byte) : uri[i];
    i += is_escape ? 2 : 0;
  }
  return path;
}

}  // namespace sep::lsp
