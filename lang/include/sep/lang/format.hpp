#pragma once

#include <string>

#include "sep/lang/parse.hpp"
#include "sep/lang/syntax.hpp"

namespace sep::lang {

/// A statement or expression of a parsed tree on one line, without comments. It parses to the same tree.
[[nodiscard]] std::string to_text(const Node& node);

/// The document with standard spacing, indentation and spelling. Comments and line breaks stay.
/// A document with errors comes back unchanged.
[[nodiscard]] std::string format(const Document& document);

}  // namespace sep::lang
