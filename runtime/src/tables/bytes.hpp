#pragma once

#include <memory>
#include <string>
#include <string_view>

#include "support/failure.hpp"

namespace sep::runtime {

/// A file's content, cheap to copy.
struct Bytes {
  std::shared_ptr<const void> owner;
  std::string_view view;
  std::string
      doubtful_word;  ///< if it was decoded as Windows-1252: a word that another code page would spell otherwise

  static Bytes of(std::string text) {
    const auto owner = std::make_shared<const std::string>(std::move(text));
    return {owner, *owner};
  }
};

/// Reads a whole file, or fails at `asked_at` with the reason.
Bytes read_bytes(const std::string& path, std::size_t limit, unsigned threads, const Place& asked_at);

/// Fails if `size` is past `limit`.
void check_file_size(const std::string& path, std::size_t size, std::size_t limit, const Place& asked_at);

/// Text in UTF-8, UTF-16, UTF-32 or Windows-1252, as UTF-8 without a byte-order mark. A workbook or an archive fails
/// with advice.
Bytes decode(Bytes bytes, const std::string& name, const Place& asked_at, unsigned threads = 1);

}  // namespace sep::runtime
