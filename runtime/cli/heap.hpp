#pragma once

namespace sep::cli {

/// Fresh pages cost more than a pass over them. So freed memory is kept for the next columns, and a heap that outgrows
/// a small model goes on in huge pages.
void prepare_heap();

}  // namespace sep::cli
