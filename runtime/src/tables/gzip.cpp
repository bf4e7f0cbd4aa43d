#include "tables/gzip.hpp"

#include <zlib.h>

#include "support/basics.hpp"
#include "support/limits.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

constexpr std::string_view gzip_signature = "\x1F\x8B";
constexpr std::size_t inflate_step = std::size_t{1} << 18U;

class Inflater {
 public:
  explicit Inflater(std::string_view packed) : rest_(packed) {
    constexpr int with_gzip_header = 16;
    if (inflateInit2(&stream_, with_gzip_header + MAX_WBITS) != Z_OK) throw std::bad_alloc();
  }
  Inflater(const Inflater&) = delete;
  Inflater& operator=(const Inflater&) = delete;
  ~Inflater() { inflateEnd(&stream_); }

  [[nodiscard]] bool goes_on() const { return status_ == Z_OK; }
  [[nodiscard]] bool is_whole() const {
    return status_ == Z_STREAM_END && rest_.find_first_not_of('\0') == std::string_view::npos;
  }

  /// Returns how much of `out` it filled.
  std::size_t step(std::span<char> out) {
    const std::size_t offered = std::min(rest_.size(), inflate_step);
    stream_.next_in = reinterpret_cast<Bytef*>(const_cast<char*>(rest_.data()));  // zlib only reads
    stream_.avail_in = static_cast<uInt>(offered);
    stream_.next_out = reinterpret_cast<Bytef*>(out.data());
    stream_.avail_out = static_cast<uInt>(out.size());
    status_ = inflate(&stream_, Z_NO_FLUSH);
    rest_.remove_prefix(offered - stream_.avail_in);
    // Files that were joined end to end are one file.
    if (status_ == Z_STREAM_END && rest_.starts_with(gzip_signature)) status_ = inflateReset(&stream_);
    return out.size() - stream_.avail_out;
  }

 private:
  z_stream stream_{};
  std::string_view rest_;
  int status_ = Z_OK;
};

/// What the last four bytes claim; 0 if no file of this length could unpack to that.
std::size_t declared_size(std::string_view packed) {
  constexpr std::size_t best_ratio = 1032;
  std::size_t size = 0;
  for (std::size_t k = 1; k <= 4 && k <= packed.size(); ++k)
    size = size << 8U | static_cast<unsigned char>(packed[packed.size() - k]);
  return size <= best_ratio * packed.size() ? size : 0;
}

/// Fills `out` and returns the whole size. What does not fit is only counted, so a false claim costs no memory.
std::size_t inflate_into(std::span<char> out, std::string_view packed, const std::string& name, const Place& asked_at) {
  Vec<char> overflow(inflate_step);
  Inflater inflater(packed);
  std::size_t size = 0;
  while (inflater.goes_on()) {
    size += inflater.step(size < out.size() ? out.subspan(size, std::min(inflate_step, out.size() - size))
                                            : std::span(overflow));
    check_unpacked_size(name, size, asked_at);
  }
  if (!inflater.is_whole()) fail(asked_at, format("{} is damaged or cut short", name), "fetch or compress it again");
  return size;
}

}  // namespace

void check_unpacked_size(const std::string& name, std::size_t size, const Place& asked_at) {
  if (size <= limits::unpacked_bytes) return;
  fail(asked_at, format("{} unpacks to more than the limit of {} GiB", name, limits::unpacked_bytes >> 30U),
       "if it is whole and really that large, give sep a plain CSV or MPS file");
}

Bytes unpacked(Bytes bytes, const std::string& name, const Place& asked_at) {
  if (!bytes.view.starts_with(gzip_signature)) return bytes;
  const std::size_t declared = declared_size(bytes.view);
  check_unpacked_size(name, declared, asked_at);
  const auto buffer = std::make_shared<Vec<char>>(declared);
  buffer->resize(inflate_into(*buffer, bytes.view, name, asked_at));
  if (buffer->size() > declared) inflate_into(*buffer, bytes.view, name, asked_at);
  return {buffer, {buffer->data(), buffer->size()}};
}

}  // namespace sep::runtime
