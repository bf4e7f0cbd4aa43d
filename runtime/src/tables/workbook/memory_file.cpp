#include "tables/workbook/memory_file.hpp"

#include <new>

namespace sep::runtime {
namespace {

MemoryFile& file_of(voidpf stream) { return *static_cast<MemoryFile*>(stream); }

uLong read_memory(voidpf /*opaque*/, voidpf stream, void* out, uLong size) {
  MemoryFile& file = file_of(stream);
  const std::size_t count = file.content.copy(static_cast<char*>(out), size, file.position);
  file.position += count;
  return count;
}

uLong write_memory(voidpf /*opaque*/, voidpf stream, const void* in, uLong size) {
  MemoryFile& file = file_of(stream);
  try {
    file.written.replace(file.position, size, static_cast<const char*>(in), size);
  } catch (const std::bad_alloc&) {
    return 0;  // it cannot pass through C
  }
  file.content = file.written;
  file.position += size;
  return size;
}

long seek_memory(voidpf /*opaque*/, voidpf stream, ZPOS64_T offset, int origin) {
  MemoryFile& file = file_of(stream);
  const std::size_t from = origin == ZLIB_FILEFUNC_SEEK_CUR   ? file.position
                           : origin == ZLIB_FILEFUNC_SEEK_END ? file.content.size()
                                                              : 0;
  if (offset > file.content.size() - from) return -1;
  file.position = from + offset;
  return 0;
}

}  // namespace

zlib_filefunc64_def MemoryFile::functions() {
  const auto succeed = [](voidpf, voidpf) { return 0; };
  return {[](voidpf opaque, const void*, int) { return opaque; },
          read_memory,
          write_memory,
          [](voidpf, voidpf stream) -> ZPOS64_T { return file_of(stream).position; },
          seek_memory,
          succeed,
          succeed,
          this};
}

}  // namespace sep::runtime
