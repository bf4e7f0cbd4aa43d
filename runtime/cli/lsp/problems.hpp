#pragma once

#include "text.hpp"

namespace sep::lsp {

/// The protocol's diagnostics for the text in the file `path`. One whose mend is exact has that edit as its `data`.
Json problems_of(const std::vector<lang::Diagnostic>& diagnostics, const Text& text, const std::string& path);

/// The quick fixes of those problems that touch `span`.
Json fixes_for(const Json& problems, const Text& text, const std::string& uri, Span span);

}  // namespace sep::lsp
