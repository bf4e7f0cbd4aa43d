#pragma once

#include <cstddef>
#include <memory>
#include <string>
#include <vector>

#include "sep/lang/diagnostic.hpp"
#include "sep/lang/source.hpp"
#include "sep/lang/syntax.hpp"

namespace sep::lang {

/// How deeply brackets, signs, powers and subscripts may nest.
inline constexpr std::size_t max_nesting = 200;

struct ParseOptions {
  /// Accept a bare expression as a `query`, and a line end in place of `;`.
  bool interactive = false;
};

struct Document {
  std::shared_ptr<const Source> source;
  std::vector<Node> statements;  ///< those that parsed; a span leaves out `subject to` and the `;`
  std::vector<Span> comments;
  std::vector<Diagnostic> diagnostics;
  bool unfinished = false;  ///< the first error is that the text ends too early

  [[nodiscard]] bool ok() const { return diagnostics.empty(); }
};

/// Parses UTF-8 text. After an error it goes on with the next statement, so one call reports several.
[[nodiscard]] Document parse(std::string text, std::string name = "<text>", ParseOptions options = {});

}  // namespace sep::lang
