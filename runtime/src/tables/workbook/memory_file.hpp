#pragma once

#include <minizip/ioapi.h>

#include <string>
#include <string_view>

namespace sep::runtime {

/// A file in memory, for minizip to read or to write.
struct MemoryFile {
  std::string_view content;
  std::string written;  ///< if it is written, what `content` shows
  std::size_t position = 0;

  /// Valid for as long as this file stays in its place.
  zlib_filefunc64_def functions();
};

}  // namespace sep::runtime
