#include "report/output_file.hpp"

#include <fcntl.h>
#include <unistd.h>

#include <filesystem>
#include <ostream>

#include <algorithm>
#include <csignal>
#include <vector>
#include "support/failure.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

namespace fs = std::filesystem;

/// While it lives, signals that would end the process wait, so that a draft can be removed first.
class HeldSignals {
 public:
  HeldSignals() {
    sigset_t set{};
    sigemptyset(&set);
    ::pthread_sigmask(SIG_BLOCK, nullptr, &before_);
    for (const int number : {SIGINT, SIGTERM, SIGHUP, SIGQUIT}) {
      struct sigaction action {};
      if (::sigaction(number, nullptr, &action) != 0 || action.sa_handler != SIG_DFL ||
          sigismember(&before_, number) == 1)
        continue;
      held_.push_back(number);
      sigaddset(&set, number);
    }
    ::pthread_sigmask(SIG_BLOCK, &set, nullptr);
  }
  HeldSignals(const HeldSignals&) = delete;
  HeldSignals& operator=(const HeldSignals&) = delete;
  ~HeldSignals() { ::pthread_sigmask(SIG_SETMASK, &before_, nullptr); }

  [[nodiscard]] bool has_one_waiting() const {
    sigset_t waiting{};
    ::sigpending(&waiting);
    return std::ranges::any_of(held_, [&](int number) { return sigismember(&waiting, number) == 1; });
  }

 private:
  sigset_t before_{};
  std::vector<int> held_;
};

/// A stream buffer over a descriptor, which unlike std::filebuf can create a file exclusively, sync it and say why it
/// failed.
class OutputFile final : public std::streambuf {
 public:
  OutputFile(const fs::path& path, int flags, const HeldSignals* signals = nullptr)
      : descriptor_(::open(path.c_str(), O_WRONLY | O_CLOEXEC | flags, 0666)), signals_(signals) {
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
  /// A name for the open file, even if it has none in any folder.
  [[nodiscard]] std::string alias() const { return format("/proc/self/fd/{}", descriptor_); }

  int fill(const std::function<void(std::ostream&)>& write, bool to_disk) {
    std::ostream stream(this);
    if (error_ == 0) write(stream);
    if (sync() == 0 && to_disk) note(::fsync(descriptor_) == 0);
    return error_;
  }

 private:
  void note(bool succeeded) { error_ = error_ != 0 || succeeded ? error_ : errno; }

  void write_out(const char* next, const char* end) {
    if (error_ == 0 && signals_ != nullptr && signals_->has_one_waiting()) error_ = EINTR;
    while (next != end && error_ == 0) {
      const ssize_t written = ::write(descriptor_, next, static_cast<std::size_t>(end - next));
      note(written >= 0 || errno == EINTR);
      next += std::max<ssize_t>(written, 0);
    }
  }

  int sync() override {
    write_out(pbase(), pptr());
    setp(pbase(), epptr());
    return error_ == 0 ? 0 : -1;
  }

  std::streamsize xsputn(const char* bytes, std::streamsize count) override {
    if (count < std::ssize(buffer_)) return std::streambuf::xsputn(bytes, count);
    if (sync() == 0) write_out(bytes, bytes + count);
    return error_ == 0 ? count : 0;
  }

  int_type overflow(int_type c) override {
    if (sync() != 0) return traits_type::eof();
    return c == traits_type::eof() ? 0 : sputc(traits_type::to_char_type(c));
  }

  int descriptor_;
  const HeldSignals* signals_;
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

/// `create(name)` makes a file of a name that is free, or returns an error number. That file then becomes `target`.
int replace_by(const fs::path& target, const std::function<int(const fs::path&, const HeldSignals&)>& create) {
  const HeldSignals signals;
  for (int attempt = 0;; ++attempt) {
    Draft draft{target.parent_path() / format(".sep-{}-{}.tmp", ::getpid(), attempt)};
    const int failure = create(draft.path, signals);
    if (failure == EEXIST) {
      draft.path.clear();
      continue;
    }
    if (failure != 0) return failure;
    std::error_code error;
    const fs::file_status old = fs::status(target, error);
    if (fs::exists(old)) fs::permissions(draft.path, old.permissions(), error);
    fs::rename(draft.path, target, error);
    return error.value();
  }
}

int replace_file(const fs::path& target, const std::function<void(std::ostream&)>& write,
                 const std::function<void()>& when_drafted) {
#ifdef O_TMPFILE
  // A draft without a name leaves nothing behind, however the process ends. Not every file system has them.
  OutputFile nameless(target.has_parent_path() ? target.parent_path() : ".", O_TMPFILE);
  if (nameless.error() == 0 && ::access(nameless.alias().c_str(), F_OK) == 0) {
    if (nameless.fill(write, true) != 0) return nameless.error();
    when_drafted();
    const int error = replace_by(target, [&](const fs::path& name, const HeldSignals&) {
      return ::linkat(AT_FDCWD, nameless.alias().c_str(), AT_FDCWD, name.c_str(), AT_SYMLINK_FOLLOW) == 0 ? 0 : errno;
    });
    if (error == 0) return 0;
  }
#endif
  return replace_by(target, [&](const fs::path& name, const HeldSignals& signals) {
    const int error = OutputFile(name, O_CREAT | O_EXCL, &signals).fill(write, true);
    if (error == 0) when_drafted();
    return error;
  });
}

/// Renaming would get past a file's own permissions, and so would root.
bool is_read_only(const std::string& path, const fs::file_status& status) {
  constexpr fs::perms writing = fs::perms::owner_write | fs::perms::group_write | fs::perms::others_write;
  return fs::is_regular_file(status) &&
         ((status.permissions() & writing) == fs::perms::none || ::access(path.c_str(), W_OK) != 0);
}

}  // namespace

void write_atomically(const std::string& path, std::span<const std::string> inputs,
                      const std::function<void(std::ostream&)>& write, std::function<void()> when_drafted) {
  const auto call_once = [&] {
    if (when_drafted) std::exchange(when_drafted, {})();
  };
  std::error_code ignored;
  for (const std::string& input : inputs) {
    if (fs::equivalent(path, input, ignored))
      fail(Place{}, format("{} is an input of this model, so it was not overwritten", path), "choose another name");
  }
  const fs::file_status status = fs::status(path, ignored);
  if (is_read_only(path, status))
    fail(Place{}, format("{} is read-only, so it was not overwritten", path),
         "choose another name, or make it writable");
  // A device or a pipe cannot be replaced, and a link is to be followed rather than broken.
  const bool is_special = fs::exists(status) && !fs::is_regular_file(status);
  if (is_special) call_once();
  const int error =
      is_special ? OutputFile(path, 0).fill(write, false)
                 : replace_file(fs::exists(status) ? fs::canonical(path, ignored) : fs::path(path), write, call_once);
  if (error == 0) return;
  fail(Place{}, format("cannot write {}: {}", path, folded(std::generic_category().message(error))),
       "check that the folder exists, can be written to, and has room");
}

}  // namespace sep::runtime
