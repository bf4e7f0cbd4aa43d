#pragma once

#include <optional>

#include "builder.hpp"

namespace sep::lang {

/// Where the grammar stopped, and what it had just read.
struct Stumble {
  const Source& source;
  Expected expected;
  std::size_t at;
  Span previous;
  Span open_bracket;  ///< the innermost bracket still open
};

/// The likeliest cause of a syntax error, with its mend.
Diagnostic diagnose(const Stumble& stumble);

Diagnostic missing_semicolon(const Source& source, Span last_token);

/// Why a comparison cannot be a constraint, if it cannot.
std::optional<Diagnostic> chain_fault(const Source& source, const Node& comparison);

}  // namespace sep::lang
