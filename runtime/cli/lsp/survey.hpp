#pragma once

// What takes the model's data to know. It is found in a process of its own, which the next edit ends.

#include <functional>

#include "sep/lang/parse.hpp"
#include "text.hpp"

namespace sep::lsp {

/// Tells {"columns": headers by table}, then {"problems": diagnostics} unless the text is broken, then {"shapes": words
/// by name}. It never solves.
void survey(const Text& text, const lang::Document& document, const std::string& path,
            const std::function<void(const Json&)>& tell);

}  // namespace sep::lsp
