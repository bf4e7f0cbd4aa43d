#include "line_editor.hpp"

#include <histedit.h>
#include <langinfo.h>
#include <poll.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <clocale>
#include <csignal>
#include <filesystem>
#include <iostream>
#include <utility>

#include "sep/lang/diagnostic.hpp"

namespace sep::cli {
namespace {

constexpr int history_lines = 2000;
constexpr std::size_t most_completions_shown = 60;
constexpr std::size_t narrow_screen = 80;

bool input_is_waiting(int milliseconds) {
  pollfd input{STDIN_FILENO, POLLIN, 0};
  return poll(&input, 1, milliseconds) > 0;
}

std::string history_path() {
  const char* state = std::getenv("XDG_STATE_HOME");
  const char* home = std::getenv("HOME");
  if ((state == nullptr || *state != '/') && home == nullptr) return "";
  const std::filesystem::path folder =
      (state != nullptr && *state == '/' ? std::filesystem::path(state)
                                         : std::filesystem::path(home) / ".local/state") /
      "sep";
  std::error_code ignored;  // without a folder there is just no history
  std::filesystem::create_directories(folder, ignored);
  return (folder / "history").string();
}

/// libedit drops all but ASCII unless the locale is UTF-8.
void use_utf8() {
  if (std::setlocale(LC_CTYPE, "") == nullptr || std::string_view(nl_langinfo(CODESET)) != "UTF-8")
    static_cast<void>(std::setlocale(LC_CTYPE, "C.UTF-8"));
}

class TerminalLines final : public LineSource {
 public:
  explicit TerminalLines(std::function<Completion(const std::string&)> complete)
      : complete_(std::move(complete)),
        editor_((use_utf8(), el_init("sep", stdin, stdout, stderr))),
        history_(history_init()) {
    remember(H_SETSIZE, history_lines);
    remember(H_SETUNIQUE, 1);
    remember(H_LOAD, path_.c_str());
    el_set(editor_, EL_CLIENTDATA, this);
    el_set(editor_, EL_EDITOR, "emacs");
    el_set(editor_, EL_SIGNAL, 1);
    el_set(editor_, EL_HIST, history, history_);
    el_set(
        editor_, EL_PROMPT, +[](EditLine* editor) { return self(editor).prompt_.data(); });
    el_set(
        editor_, EL_ADDFN, "sep-complete", "Complete a word",
        +[](EditLine* editor, int) { return self(editor).complete(); });
    constexpr auto keys = std::to_array<std::pair<const char*, const char*>>({{"^I", "sep-complete"},
                                                                              {"^R", "em-inc-search-prev"},
                                                                              {"^W", "ed-delete-prev-word"},
                                                                              {"\\e[3~", "ed-delete-next-char"},
                                                                              {"\\e[1~", "ed-move-to-beg"},
                                                                              {"\\e[4~", "ed-move-to-end"},
                                                                              {"\\e[1;5C", "em-next-word"},
                                                                              {"\\e[1;5D", "ed-prev-word"}});
    for (const auto& [key, action] : keys) el_set(editor_, EL_BIND, key, action, nullptr);
    el_source(editor_, nullptr);
    // Without SA_RESTART, Ctrl-C makes the read return.
    struct sigaction action {};
    action.sa_handler = [](int) {};
    sigaction(SIGINT, &action, nullptr);
  }

  ~TerminalLines() override {
    el_end(editor_);
    history_end(history_);
  }

  Event read(bool continuing, std::string& line) override {
    prompt_ = continuing ? "...> " : "sep> ";
    // libedit would show the prompt first, and a Ctrl-D that came just then would be lost.
    el_set(editor_, EL_PREP_TERM, 1);
    int count = 0;
    const char* text = el_gets(editor_, &count);
    if (text == nullptr || count <= 0) {
      const bool by_signal = count < 0 && errno == EINTR;
      std::cout << (by_signal ? "^C\n" : "\n");
      return by_signal ? Event::interrupt : Event::end;
    }
    line = text;
    if (line.ends_with('\n')) line.pop_back();
    if (line.find_first_not_of(" \t") != std::string::npos) {
      remember(H_ENTER, line.c_str());
      remember(H_SAVE, path_.c_str());
    }
    return Event::line;
  }

  /// Between reads the terminal holds back a line until it ends, so look with that turned off.
  [[nodiscard]] bool has_more() const override {
    el_set(editor_, EL_PREP_TERM, 1);
    const bool waiting = input_is_waiting(0);
    if (!waiting) el_set(editor_, EL_PREP_TERM, 0);
    return waiting;
  }

 private:
  static TerminalLines& self(EditLine* editor) {
    void* data = nullptr;
    el_get(editor, EL_CLIENTDATA, &data);
    return *static_cast<TerminalLines*>(data);
  }

  template <class Value>
  void remember(int operation, Value value) {
    HistEvent event{};
    history(history_, &event, operation, value);
  }

  unsigned char complete() {
    const LineInfo* info = el_line(editor_);
    const std::string line(info->buffer, info->cursor);
    // A tab at the start of a line, or within pasted text, is only white space.
    if (line.find_first_not_of(' ') == std::string::npos || input_is_waiting(0))
      return el_insertstr(editor_, " ") == 0 ? CC_REFRESH : CC_ERROR;
    const auto [start, words] = complete_(line);
    if (words.empty()) return CC_REFRESH_BEEP;
    std::string common = words[0];
    for (const std::string& word : words) common.erase(std::ranges::mismatch(common, word).in1, common.end());
    while (!common.empty() && lang::printable(common) != common) common.pop_back();
    if (common.size() > line.size() - start)
      return el_insertstr(editor_, common.substr(line.size() - start).c_str()) == 0 ? CC_REFRESH : CC_ERROR;
    if (words.size() == 1) return CC_NORM;
    std::cout << '\n';
    for (std::size_t i = 0, column = 0; i < std::min(words.size(), most_completions_shown); ++i) {
      const std::string word = lang::printable(words[i]) + "  ";
      const bool wraps = column > 0 && column + word.size() >= narrow_screen;
      column = (wraps ? 0 : column) + word.size();
      std::cout << (wraps ? "\n" : "") << word;
    }
    std::cout << (words.size() > most_completions_shown ? "...\n" : "\n") << std::flush;
    return CC_REDISPLAY;
  }

  std::function<Completion(const std::string&)> complete_;
  EditLine* editor_;
  History* history_;
  std::string path_ = history_path();
  std::string prompt_;
};

class PipedLines final : public LineSource {
 public:
  Event read(bool /*continuing*/, std::string& line) override {
    std::size_t end = 0;
    while ((end = buffer_.find('\n', done_)) == std::string::npos && fill()) {
    }
    if (done_ >= buffer_.size()) return Event::end;
    line = buffer_.substr(done_, end - done_);
    done_ += line.size() + 1;
    if (line.ends_with('\r')) line.pop_back();
    return Event::line;
  }

  /// A program that talks to the REPL waits for each reply, so this must not wait long for it in turn.
  [[nodiscard]] bool has_more() const override { return done_ < buffer_.size() || input_is_waiting(20); }

 private:
  bool fill() {
    std::array<char, 1U << 16U> block{};
    const ssize_t got = ::read(STDIN_FILENO, block.data(), block.size());
    if (got <= 0) return false;
    buffer_.erase(0, std::exchange(done_, 0));
    buffer_.append(block.data(), static_cast<std::size_t>(got));
    return true;
  }

  std::string buffer_;
  std::size_t done_ = 0;
};

}  // namespace

std::unique_ptr<LineSource> terminal_lines(std::function<Completion(const std::string&)> complete) {
  return std::make_unique<TerminalLines>(std::move(complete));
}

std::unique_ptr<LineSource> piped_lines() { return std::make_unique<PipedLines>(); }

}  // namespace sep::cli
