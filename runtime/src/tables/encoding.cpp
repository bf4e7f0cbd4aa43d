#include <iconv.h>

#include <array>
#include <atomic>
#include <cstring>

#include "lang/utf8.hpp"
#include "solvers/threads.hpp"
#include "support/words.hpp"
#include "tables/bytes.hpp"

namespace sep::runtime {
namespace {

using namespace std::string_view_literals;

struct Signature {
  std::string_view start, meaning;
};

constexpr std::array byte_order_marks{Signature{"\xFF\xFE\0\0"sv, "UTF-32LE"}, Signature{"\0\0\xFE\xFF"sv, "UTF-32BE"},
                                      Signature{"\xFF\xFE", "UTF-16LE"}, Signature{"\xFE\xFF", "UTF-16BE"}};
constexpr std::array workbooks{"PK\3\4"sv, "\xD0\xCF\x11\xE0"sv, "<?xml"sv};
constexpr std::array archives{"\x1F\x8B"sv, "BZh91AY"sv, "\xFD\x37zXZ"sv, "\x28\xB5\x2F\xFD"sv};

class Converter {
 public:
  explicit Converter(std::string_view from) : handle_(iconv_open("UTF-8", std::string(from).c_str())) {}
  Converter(const Converter&) = delete;
  Converter& operator=(const Converter&) = delete;
  ~Converter() {
    if (is_open()) iconv_close(handle_);
  }

  /// Returns whether all of `text` was valid.
  bool append(std::string_view text, std::string& out) const {
    if (!is_open()) return false;
    const std::size_t done = out.size();
    std::size_t room = 3 * text.size();
    out.resize(done + room);
    char* from = const_cast<char*>(text.data());  // iconv only reads
    char* to = out.data() + done;
    std::size_t left = text.size();
    iconv(handle_, &from, &left, &to, &room);
    out.resize(out.size() - room);
    return left == 0;
  }

 private:
  [[nodiscard]] bool is_open() const { return reinterpret_cast<std::intptr_t>(handle_) != -1; }

  iconv_t handle_;
};

/// Without a mark, UTF-16 shows by the zero in every other byte of its digits and Latin letters.
std::string_view unmarked_utf16(std::string_view text) {
  const std::size_t pairs = std::min<std::size_t>(text.size() / 2, 2000);
  std::array<std::size_t, 2> zeros{};
  for (std::size_t i = 0; i < 2 * pairs; ++i) zeros.at(i % 2) += text[i] == 0 ? 1U : 0U;
  if (2 * zeros[1] > pairs && 8 * zeros[0] < pairs) return "UTF-16LE";
  return 2 * zeros[0] > pairs && 8 * zeros[1] < pairs ? "UTF-16BE" : "";
}

std::size_t valid_utf8_length(std::string_view text) {
  std::size_t at = 0;
  while (at < text.size()) {
    std::array<std::uint64_t, 4> words{};
    if (at + sizeof words <= text.size()) {
      std::memcpy(words.data(), &text[at], sizeof words);
      if (((words[0] | words[1] | words[2] | words[3]) & 0x8080808080808080U) == 0) {
        at += sizeof words;
        continue;
      }
    }
    const std::size_t bytes = lang::utf8::first(text.substr(at)).bytes;
    if (bytes == 0) break;
    at += bytes;
  }
  return at;
}

bool is_utf8(std::string_view text, unsigned threads) {
  constexpr std::size_t block = std::size_t{4} << 20U;
  std::atomic<bool> valid = true;
  solvers::run_tasks(text.size() / block + 1, threads, [&](std::size_t k) {
    const std::size_t begin = lang::utf8::align(text, k * block);
    const std::string_view part = text.substr(begin, lang::utf8::align(text, (k + 1) * block) - begin);
    if (valid_utf8_length(part) != part.size()) valid = false;
  });
  return valid;
}

/// Where most of what is not ASCII is valid UTF-8, the file is UTF-8 with some stray bytes, and only those are
/// converted.
std::string from_windows_1252(std::string_view text) {
  std::ptrdiff_t balance = 0;
  for (std::size_t at = 0, bytes = 0; at < text.size(); at += std::max<std::size_t>(bytes, 1)) {
    bytes = lang::utf8::first(text.substr(at)).bytes;
    balance += bytes > 1 ? 1 : bytes == 0 ? -1 : 0;
  }
  const Converter converter("WINDOWS-1252");
  std::string out;
  while (!text.empty()) {
    const std::size_t bytes = lang::utf8::first(text).bytes;
    const bool keep = bytes == 1 || (bytes > 1 && balance >= 0);
    if (keep) out += text.substr(0, bytes);
    // The five unassigned bytes stand for themselves, as in Windows.
    if (!keep && !converter.append(text.substr(0, 1), out)) out += {'\xC2', text[0]};
    text.remove_prefix(keep ? bytes : 1);
  }
  return out;
}

/// Whether the byte at `at` means the same in the Windows code pages for Western, Central European, Turkish and Baltic
/// text, and stands where it could not be part of a word in another script.
bool is_beyond_doubt(std::string_view text, std::size_t at) {
  constexpr std::string_view letters = "\xC4\xC9\xD3\xD6\xDC\xDF\xE4\xE9\xF3\xF6\xFC";
  constexpr std::string_view signs =
      "\x80\x84\x85\x89\x91\x92\x93\x94\x95\x96\x97\x99\xA0\xA7\xA9\xAB\xAE\xB0\xB1\xB5\xB7\xBB\xD7";
  const auto near = [&](auto test) {
    return (at > 0 && test(text[at - 1])) || (at + 1 < text.size() && test(text[at + 1]));
  };
  if (text[at] == '\xA3') return near([](char c) { return (c >= '0' && c <= '9') || c == ')'; });  // £, or a Polish Ł
  // The code pages of DOS have letters in the place of some signs.
  const bool is_in_word = at + 1 < text.size() && text[at + 1] >= 'a' && text[at + 1] <= 'z' && at > 0 &&
                          (text[at - 1] | 0x20) >= 'a' && (text[at - 1] | 0x20) <= 'z';
  const bool joins_words = std::string_view("\x92\x96\x97").find(text[at]) != std::string_view::npos;
  if (signs.find(text[at]) != std::string_view::npos) return !is_in_word || joins_words;
  return letters.find(text[at]) != std::string_view::npos &&
         near([](char c) { return (c | 0x20) >= 'a' && (c | 0x20) <= 'z'; });
}

/// The first word that another code page would spell differently, as Windows-1252 reads it.
std::string doubtful_word(std::string_view text) {
  constexpr std::string_view ends = " \t\r\n,;|\"";
  constexpr std::size_t reach = 20;
  for (std::size_t at = 0, bytes = 0; at < text.size(); at += std::max<std::size_t>(bytes, 1)) {
    bytes = lang::utf8::first(text.substr(at)).bytes;
    if (bytes > 0 || is_beyond_doubt(text, at)) continue;
    const std::size_t begin = std::max(text.find_last_of(ends, at) + 1, at - std::min(at, reach));
    return from_windows_1252(text.substr(begin, std::min(text.find_first_of(ends, at), at + reach) - begin));
  }
  return {};
}

void refuse_binary(std::string_view text, const std::string& name, const Place& asked_at) {
  const auto starts = [&](std::string_view start) { return text.starts_with(start); };
  if (std::ranges::any_of(workbooks, starts)) {
    fail(asked_at, format("{} is a spreadsheet workbook or similar document, not a text file", name),
         "in the spreadsheet, save it as .xlsx without a password, or save the sheet as CSV; and name that file in a "
         "`table`");
  }
  if (std::ranges::any_of(archives, starts))
    fail(asked_at, format("{} is compressed", name), "unpack it first; only .gz is read as it is");
}

}  // namespace

Bytes decode(Bytes bytes, const std::string& name, const Place& asked_at, unsigned threads) {
  std::string_view& text = bytes.view;
  refuse_binary(text, name, asked_at);
  const auto* mark =
      std::ranges::find_if(byte_order_marks, [&](const Signature& s) { return text.starts_with(s.start); });
  const std::string_view wide = mark != byte_order_marks.end() ? mark->meaning : unmarked_utf16(text);
  if (!wide.empty()) {
    std::string out;
    if (!Converter(wide).append(text, out)) {
      fail(asked_at, format("{} is {} but is damaged at line {}", name, wide, std::ranges::count(out, '\n') + 1),
           "save it again, as UTF-8 if you can");
    }
    bytes = Bytes::of(std::move(out));
  }
  while (text.starts_with("\uFEFF")) text.remove_prefix(3);
  if (text.ends_with('\x1A')) text.remove_suffix(1);  // the end-of-file mark of DOS
  if (is_utf8(text, threads)) return bytes;
  Bytes converted = Bytes::of(from_windows_1252(text));
  converted.doubtful_word = doubtful_word(text);
  return converted;
}

}  // namespace sep::runtime
