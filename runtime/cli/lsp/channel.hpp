#pragma once

#include <nlohmann/json.hpp>
#include <optional>
#include <string>

namespace sep::lsp {

using Json = nlohmann::json;

/// Appends what a descriptor has to give. False at its end.
bool read_more(int descriptor, std::string& into);
/// False if it could not all be written.
bool write_all(int descriptor, std::string_view bytes);
/// On one line. Bytes that are no UTF-8 become U+FFFD.
std::string dumped(const Json& value);

/// The protocol's messages on standard input and output, each after a Content-Length header.
class Channel {
 public:
  /// False once the editor has gone.
  bool receive();
  /// The next whole message that has arrived. One that is no JSON is `discarded`.
  std::optional<Json> next();
  static void send(Json message);

 private:
  std::string waiting_;
};

}  // namespace sep::lsp
