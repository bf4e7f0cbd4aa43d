// Compiles into the command the functions of fmt's library that sep calls; see ../static_link.cmake.

#define FMT_HEADER_ONLY
#include <fmt/format.h>

namespace sep::cli {

[[gnu::used]] std::string (*const compiled_vformat)(fmt::string_view, fmt::format_args) = &fmt::vformat;
// A compiled format of a double refers to these.
[[gnu::used]] const auto compiled_point = &fmt::detail::decimal_point_impl<char>;
[[gnu::used]] const auto compiled_separator = &fmt::detail::thousands_sep_impl<char>;

}  // namespace sep::cli
