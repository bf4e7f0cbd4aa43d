#pragma once

// Numbers for programs: the shortest text that reads back as the same number.

#include <string>

namespace sep::runtime {

std::string exact(double value);

inline constexpr std::size_t longest_exact = 32;
/// The same, into room for `longest_exact` bytes, which it may all write to. Returns the end of the number.
char* write_exact(char* out, double value);

}  // namespace sep::runtime
