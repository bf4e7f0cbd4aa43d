// Compiles into the command the one function of fmt's library that sep calls; see ../static_link.cmake.

#define FMT_HEADER_ONLY
#include <fmt/format.h>

namespace sep::cli {

[[gnu::used]] std::string (*const compiled_vformat)(fmt::string_view, fmt::format_args) = &fmt::vformat;

}  // namespace sep::cli
