#include "tables/bytes.hpp"

#include <fcntl.h>
#include <poll.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <filesystem>
#include <system_error>

#include "solvers/threads.hpp"
#include "support/basics.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

constexpr std::size_t read_block = std::size_t{4} << 20U;

std::vector<std::string> neighbours_of(const std::filesystem::path& path) {
  constexpr std::size_t most = 1000;
  std::vector<std::string> names;
  std::error_code error;
  std::filesystem::directory_iterator entry(path.has_parent_path() ? path.parent_path() : ".", error);
  for (; !error && entry != std::filesystem::directory_iterator() && names.size() < most; entry.increment(error)) {
    names.push_back(entry->path().filename().string());
  }
  std::ranges::sort(names);
  return names;
}

/// Opening it anew would fail on a socket, and go back to the start of a file.
bool is_standard_input(const std::string& path) { return path == "/dev/stdin"; }

class InputFile {
 public:
  InputFile(const std::string& path, const Place& asked_at)
      : path_(path),
        asked_at_(asked_at),
        descriptor_(is_standard_input(path) ? ::fcntl(STDIN_FILENO, F_DUPFD_CLOEXEC, 0)
                                            : ::open(path.c_str(), O_RDONLY | O_CLOEXEC)) {
    if (descriptor_ < 0) refuse(errno);
  }
  InputFile(const InputFile&) = delete;
  InputFile& operator=(const InputFile&) = delete;
  ~InputFile() { ::close(descriptor_); }

  /// 0 for what can only be read onwards.
  [[nodiscard]] std::size_t size() const {
    if (is_standard_input(path_)) return 0;
    struct stat status {};
    return ::fstat(descriptor_, &status) == 0 && S_ISREG(status.st_mode) ? static_cast<std::size_t>(status.st_size) : 0;
  }

  /// Reads until `count` bytes or the end; from `offset`, or onwards if that is negative.
  std::size_t read(char* out, std::size_t count, off_t offset) const {
    std::size_t done = 0;
    while (done < count) {
      const ssize_t got = offset < 0
                              ? ::read(descriptor_, out + done, count - done)
                              : ::pread(descriptor_, out + done, count - done, offset + static_cast<off_t>(done));
      if (got == 0) break;
      if (got < 0 && errno != EINTR && errno != EAGAIN) refuse(errno);
      pollfd readable{descriptor_, POLLIN, 0};
      if (got < 0) ::poll(&readable, 1, -1);
      done += got > 0 ? static_cast<std::size_t>(got) : 0;
    }
    return done;
  }

 private:
  [[noreturn]] void refuse(int error) const {
    const std::filesystem::path path(path_);
    const std::string help = error != ENOENT ? "name a file that can be read"
                                             : suggestion(path.filename().string(), neighbours_of(path),
                                                          "check the path; in a model it starts at the model's folder");
    fail(asked_at_, format("cannot read {}: {}", path_, folded(std::generic_category().message(error))), help);
  }

  const std::string& path_;
  const Place& asked_at_;
  int descriptor_;
};

}  // namespace

void check_file_size(const std::string& path, std::size_t size, std::size_t limit, const Place& asked_at) {
  if (size <= limit) return;
  fail(asked_at, format("{} is too large: the limit is {} GiB", path, limit >> 30U),
       "keep data in tables, and leave out the columns that the model does not use");
}

Bytes read_bytes(const std::string& path, std::size_t limit, unsigned threads, const Place& asked_at) {
  const InputFile file(path, asked_at);
  const std::size_t size = file.size();
  check_file_size(path, size, limit, asked_at);
  const auto buffer = std::make_shared<Vec<char>>(size);
  solvers::run_tasks((size + read_block - 1) / read_block, threads, [&](std::size_t block) {
    const std::size_t first = block * read_block;
    const std::size_t count = std::min(read_block, size - first);
    if (file.read(&(*buffer)[first], count, static_cast<off_t>(first)) == count) return;
    fail(asked_at, format("{} changed while it was being read", path), "try again when it has been saved");
  });
  for (std::size_t step = 4096, got = step; size == 0 && got == step;) {
    const std::size_t done = buffer->size();
    step = std::min(2 * step, read_block);
    buffer->resize(done + step);
    got = file.read(&(*buffer)[done], step, -1);
    buffer->resize(done + got);
    check_file_size(path, buffer->size(), limit, asked_at);
  }
  return {buffer, {buffer->data(), buffer->size()}};
}

}  // namespace sep::runtime
