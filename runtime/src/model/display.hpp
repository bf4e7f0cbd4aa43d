#pragma once

#include "model/value.hpp"

namespace sep::runtime {

/// A value as `print` shows it, with at most `most` elements.
std::string display(const Value& value, std::size_t most);

/// Model text that evaluates to the value.
std::string literal_of(const Value& value);
std::string quoted_literal(std::string_view text);

}  // namespace sep::runtime
