#include "report/output_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <filesystem>
#include <ostream>

#include "support/failure.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

namespace fs = std::filesystem;

/// A stream buffer over a descriptor, which unlike std::filebuf can create a file exclusively, sync it and say why it
/// failed.
class OutputFile final : public std::streambuf {
 public:
  OutputFile(const fs::path& path, int flags) : descriptor_(::open(path.c_str(), O_WRONLY | O_CLOEXEC | flags, 0666)) {
    note(descriptor_ >= 0);
    setp(buffer_.data(), buffer_.data() + buffer_.size());
  }
  OutputFile(const OutputFile&) = delete;
  OutputFile& operator=(const OutputFile&) = delete;
  ~OutputFile() override {
    if (descriptor_ >= 0) ::close(descriptor_);
  }

  /// 0, or the first error number.
  [[nodiscard]] int error() const { return error_; }

  int fill(const std::function<void(std::ostream&)>& write, bool to_disk) {
    std::ostream stream(this);
    if (error_ == 0) write(stream);
    if (sync() == 0 && to_disk) note(::fsync(descriptor_) == 0);
    return error_;
  }

 private:
  void note(bool succeeded) { error_ = error_ != 0 || succeeded ? error_ : errno; }

  int sync() override {
    for (const char* next = pbase(); next != pptr() && error_ == 0;) {
      const ssize_t written = ::write(descriptor_, next, static_cast<std::size_t>(pptr() - next));
      note(written >= 0 || errno == EINTR);
      next += std::max<ssize_t>(written, 0);
    }
    setp(pbase(), epptr());
    return error_ == 0 ? 0 : -1;
  }

  int_type overflow(int_type c) override {
    if (sync() != 0) return traits_type::eof();
    return c == traits_type::eof() ? 0 : sputc(traits_type::to_char_type(c));
  }

  int descriptor_;
  int error_ = 0;
  std::string buffer_ = std::string(std::size_t{1} << 16U, '\0');
};

/// Removes a draft that was not renamed.
struct Draft {
  fs::path path;

  ~Draft() {
    std::error_code ignored;
    fs::remove(path, ignored);
  }
};

int replace_file(const fs::path& target, const std::function<void(std::ostream&)>& write) {
  for (int attempt = 0;; ++attempt) {
    const fs::path name = target.parent_path() / format(".sep-{}-{}.tmp", ::getpid(), attempt);
    OutputFile file(name, O_CREAT | O_EXCL);
    if (file.error() == EEXIST) continue;
    const Draft draft{name};
    if (file.fill(write, true) != 0) return file.error();
    std::error_code error;
    const fs::file_status old = fs::status(target, error);
    if (fs::exists(old)) fs::permissions(name, old.permissions(), error);
    fs::rename(name, target, error);
    return error.value();
  }
}

}  // namespace

void write_atomically(const std::string& path, std::span<const std::string> inputs,
                      const std::function<void(std::ostream&)>& write) {
  std::error_code ignored;
  for (const std::string& input : inputs) {
    if (fs::equivalent(path, input, ignored))
      fail(Place{}, format("{} is an input of this model, so it was not overwritten", path), "choose another name");
  }
  const fs::file_status status = fs::status(path, ignored);
  // A device or a pipe cannot be replaced, and a link is to be followed rather than broken.
  const bool is_special = fs::exists(status) && !fs::is_regular_file(status);
  const int error = is_special
                        ? OutputFile(path, 0).fill(write, false)
                        : replace_file(fs::exists(status) ? fs::canonical(path, ignored) : fs::path(path), write);
  if (error == 0) return;
  fail(Place{}, format("cannot write {}: {}", path, folded(std::generic_category().message(error))),
       "check that the folder exists, can be written to, and has room");
}

}  // namespace sep::runtime
