#pragma once

#include <functional>
#include <iosfwd>
#include <span>
#include <string>

namespace sep::runtime {

/// Writes beside `path` and then renames, so that a failure leaves the old file whole. Fails if `path` is
/// read-only, or one of `inputs`.
void write_atomically(const std::string& path, std::span<const std::string> inputs,
                      const std::function<void(std::ostream&)>& write);

}  // namespace sep::runtime
