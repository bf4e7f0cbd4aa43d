#pragma once

#include <functional>
#include <iosfwd>
#include <span>
#include <string>

namespace sep::runtime {

/// Writes beside `path` and then renames, so that a failure leaves the old file whole. Fails if `path` is
/// read-only, or one of `inputs`. `when_drafted` comes between the two, and may throw to leave the old file.
void write_atomically(const std::string& path, std::span<const std::string> inputs,
                      const std::function<void(std::ostream&)>& write, std::function<void()> when_drafted = {});

}  // namespace sep::runtime
