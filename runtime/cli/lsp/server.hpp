#pragma once

namespace sep::lsp {

/// Speaks the Language Server Protocol on standard input and output, until the editor leaves. Returns the exit code.
int serve();

}  // namespace sep::lsp
