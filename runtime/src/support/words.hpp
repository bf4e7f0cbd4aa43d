#pragma once

// Helpers for the text of messages and reports. None depends on the locale.

#include <fmt/format.h>

#include <functional>
#include <string>
#include <string_view>
#include <vector>

#include "support/digits.hpp"

namespace sep::runtime {

/// An object, since a function of this name would be ambiguous with std::format wherever an argument is from `std`.
inline constexpr struct Formatter {
  template <class... Args>
  std::string operator()(fmt::format_string<Args...> pattern, Args&&... args) const {
    return fmt::format(pattern, std::forward<Args>(args)...);
  }
} format;

/// For people: at most `digits` significant digits.
std::string show(double value, int digits = 10);
/// For a bound that is to be pasted into a model: rounded in direction `way`, unless it is a short decimal but for
/// the rounding of `size`.
std::string show_bound(double value, double way, int digits = 10, double size = 0);

/// "1 row", "2 rows".
std::string counted(std::size_t count, std::string_view noun);
/// "a, b and c", or "a, b and 7 more" past `most` items.
std::string listed(std::size_t count, const std::function<std::string(std::size_t)>& item, std::size_t most = 8);
std::string listed(const std::vector<std::string>& items, std::size_t most = 8);

/// Without outer white space, including no-break spaces.
std::string_view trimmed(std::string_view text);
/// In lower case, for Latin, Greek and Cyrillic letters.
std::string folded(std::string_view text);
/// On one line, and cut to about `most` bytes.
std::string shortened(std::string_view text, std::size_t most = 60);

/// "did you mean `x`?" for the candidate closest to `word`, or `otherwise` if none is close.
std::string suggestion(std::string_view word, const std::vector<std::string>& candidates, std::string otherwise);

}  // namespace sep::runtime
