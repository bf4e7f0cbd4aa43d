#include "channel.hpp"

#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <charconv>

namespace sep::lsp {
namespace {

/// 0xD800 or 0xDC00 if a JSON escape for that half of a surrogate pair starts here, or else 0.
unsigned surrogate_at(std::string_view text, std::size_t at) {
  unsigned code = 0;
  if (at + 6 <= text.size() && text.substr(at, 2) == "\\u")
    std::from_chars(&text[at + 2], text.data() + at + 6, code, 16);
  return (code & 0xF800U) == 0xD800U ? code & 0xFC00U : 0;
}

/// Editors send half a pair while a character is being typed. It keeps its one unit of length.
void replace_lone_surrogates(std::string& body) {
  for (std::size_t at = body.find('\\'); at != std::string::npos; at = body.find('\\', at + 2)) {
    if (surrogate_at(body, at) == 0xD800U && surrogate_at(body, at + 6) == 0xDC00U) {
      at += 6;
    } else if (surrogate_at(body, at) != 0) {
      body.replace(at + 2, 4, "fffd");
    }
  }
}

/// Far deeper than any message, and far short of what would overflow the stack when it is copied.
bool is_shallow(int depth, Json::parse_event_t /*event*/, Json& /*value*/) { return depth < 64; }

}  // namespace

bool read_more(int descriptor, std::string& into) {
  std::array<char, 1U << 16U> piece{};
  const ssize_t count = read(descriptor, piece.data(), piece.size());
  if (count > 0) into.append(piece.data(), static_cast<std::size_t>(count));
  return count > 0 || (count < 0 && (errno == EINTR || errno == EAGAIN));
}

bool write_all(int descriptor, std::string_view bytes) {
  while (!bytes.empty()) {
    const ssize_t count = write(descriptor, bytes.data(), bytes.size());
    if (count < 0 && errno != EINTR && errno != EAGAIN) return false;
    bytes.remove_prefix(static_cast<std::size_t>(std::max<ssize_t>(count, 0)));
  }
  return true;
}

std::string dumped(const Json& value) { return value.dump(-1, ' ', false, Json::error_handler_t::replace); }

bool Channel::receive() { return read_more(STDIN_FILENO, waiting_); }

std::optional<Json> Channel::next() {
  constexpr std::string_view field = "content-length:";
  const std::size_t blank_line = waiting_.find("\r\n\r\n");
  if (blank_line == std::string::npos) return std::nullopt;
  std::string header = waiting_.substr(0, blank_line);
  std::erase(header, ' ');
  for (char& c : header) c = static_cast<char>(std::tolower(static_cast<unsigned char>(c)));
  std::size_t length = 0;
  if (const std::size_t at = header.find(field); at != std::string::npos)
    std::from_chars(header.data() + at + field.size(), header.data() + header.size(), length);
  const std::size_t start = blank_line + 4;
  if (waiting_.size() - start < length) return std::nullopt;
  std::string body = waiting_.substr(start, length);
  waiting_.erase(0, start + length);
  replace_lone_surrogates(body);
  return Json::parse(body, is_shallow, false);
}

void Channel::send(Json message) {
  message["jsonrpc"] = "2.0";
  const std::string body = dumped(message);
  write_all(STDOUT_FILENO, "Content-Length: " + std::to_string(body.size()) + "\r\n\r\n" + body);
}

}  // namespace sep::lsp
