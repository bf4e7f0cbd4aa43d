#include "tables/workbook/dates.hpp"

#include <chrono>
#include <cmath>

#include "support/words.hpp"

namespace sep::runtime {
namespace {

constexpr long seconds_a_day = 86'400;
constexpr double days_to_year_10000 = 2'958'466;

std::string spell_time(long seconds) {
  return format("{:02}:{:02}{}", seconds / 3600, seconds / 60 % 60,
                seconds % 60 > 0 ? format(":{:02}", seconds % 60) : "");
}

}  // namespace

Shown shown_by_format(int id) {
  const auto within = [&](int first, int last) { return id >= first && id <= last; };
  if (within(18, 21) || within(32, 33) || id == 45 || id == 47) return Shown::time;
  // From 27 on, they are East Asian and Thai.
  return within(14, 22) || within(27, 36) || within(50, 58) || within(71, 74) || id == 81 ? Shown::date : Shown::number;
}

Shown shown_by_format(std::string_view code) {
  std::string letters;
  for (std::size_t at = 0; at < code.size() && code[at] != ';'; ++at) {
    const char c = code[at];
    if (c == '"' || c == '[') {
      const std::size_t end = std::min(code.find(c == '"' ? '"' : ']', at + 1), code.size());
      const std::string inside = folded(code.substr(at + 1, end - at - 1));
      // [h]:mm is a length of time.
      if (c == '[' && !inside.empty() && inside.find_first_not_of("hms") == std::string::npos) return Shown::number;
      at = end;
    } else if (c == '\\' || c == '_' || c == '*') {
      ++at;
    } else {
      letters += c;
    }
  }
  letters = folded(letters);
  const auto has = [&](std::string_view any) { return letters.find_first_of(any) != std::string::npos; };
  // A unit may stand unquoted after the digits, as in `0 days`.
  const bool has_digits = letters.find_first_of("0#?") < letters.find_first_of("dymhs");
  if (has_digits || letters.find("general") != std::string::npos || letters == "standard") return Shown::number;
  return has("dy") ? Shown::date : has("hs") ? Shown::time : has("m") ? Shown::date : Shown::number;
}

std::optional<std::string> spell_date(double days, Shown shown, bool from_1904) {
  namespace time = std::chrono;
  if (shown == Shown::number || !(days >= 0 && days < days_to_year_10000)) return std::nullopt;
  const long seconds = std::lround(days * seconds_a_day);
  const long day = seconds / seconds_a_day;
  if (day == 0 && (shown == Shown::time || !from_1904)) return spell_time(seconds);
  if (shown == Shown::time && seconds == seconds_a_day) return "24:00";
  // Spreadsheets count a 29 February 1900, which never was.
  const time::sys_days epoch = from_1904 ? time::year(1904) / 1 / 1 : time::year(1899) / 12 / (day < 60 ? 31 : 30);
  const time::year_month_day date(epoch + time::days(day));
  return format("{:04}-{:02}-{:02}{}", static_cast<int>(date.year()), static_cast<unsigned>(date.month()),
                static_cast<unsigned>(date.day()),
                seconds % seconds_a_day > 0 ? " " + spell_time(seconds % seconds_a_day) : "");
}

std::string respell_date(std::string_view stored) {
  const std::size_t split = stored.find('T');
  const bool is_time = split == std::string_view::npos && stored.find(':') != std::string_view::npos;
  if (split == std::string_view::npos && !is_time) return std::string(stored);
  const std::string_view date = is_time ? "" : stored.substr(0, split);
  std::string_view time = stored.substr(is_time ? 0 : split + 1);
  time = time.substr(0, time.find_first_not_of("0123456789:"));
  if (time.size() > 5 && time.ends_with(":00")) time.remove_suffix(3);
  return date.empty() ? std::string(time) : time == "00:00" ? std::string(date) : format("{} {}", date, time);
}

}  // namespace sep::runtime
