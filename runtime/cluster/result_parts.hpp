#pragma once

// The files of a result in parts. In their names, `*` stands for the rank.

#include "result/outcome.hpp"

namespace sep::cluster {

/// Throws Failure if a pattern matches a file that this run would not replace, which would pass for one of its parts.
void require_no_stale_parts(std::span<const std::string> patterns, const solvers::Ranks& ranks);

/// On all ranks together. No part is put in place until every rank has written all of its own, and has come back from
/// `when_drafted`. Throws Failures.
void write_parts(const runtime::Outcome& outcome, std::span<const std::string> patterns, solvers::Ranks& ranks,
                 const std::function<void()>& when_drafted);

}  // namespace sep::cluster
