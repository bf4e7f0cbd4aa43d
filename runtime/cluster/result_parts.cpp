#include "result_parts.hpp"

#include <filesystem>
#include <set>

#include "report/output_file.hpp"
#include "report/report.hpp"
#include "session/together.hpp"
#include "support/words.hpp"
#include "tables/parts.hpp"

namespace sep::cluster {
namespace {

using runtime::format;

/// Numbers of one width keep the parts in the order of their names.
std::string name_of_part(std::string pattern, std::size_t rank, std::size_t ranks) {
  return pattern.replace(pattern.find('*'), 1, format("{:0{}}", rank, std::to_string(ranks - 1).size()));
}

void draft_and_place(const runtime::Outcome& outcome, std::span<const std::string> patterns, solvers::Ranks& ranks,
                     const std::function<void()>& when_drafted, std::vector<std::string>& placed) {
  if (patterns.empty()) {
    ranks.reduce({}, solvers::Ranks::Fold::sum);
    when_drafted();
    return ranks.reduce({}, solvers::Ranks::Fold::sum);
  }
  const std::string path = name_of_part(patterns[0], ranks.rank(), ranks.size());
  const auto write = [&](std::ostream& out) {
    runtime::folded(path).ends_with(".csv") ? write_csv(out, outcome, {}) : write_json(out, outcome, {});
  };
  runtime::write_atomically(path, outcome.script->input_files(), write,
                            [&] { draft_and_place(outcome, patterns.subspan(1), ranks, when_drafted, placed); });
  placed.push_back(path);
}

}  // namespace

void require_no_stale_parts(std::span<const std::string> patterns, const solvers::Ranks& ranks) {
  for (const std::string& pattern : patterns) {
    std::set<std::string> own;
    for (std::size_t rank = 0; rank < ranks.size(); ++rank) own.insert(name_of_part(pattern, rank, ranks.size()));
    std::vector<std::string> stale = runtime::matching_files(pattern);
    std::erase_if(stale, [&](const std::string& file) { return own.contains(file); });
    if (!stale.empty())
      runtime::fail(runtime::Place{},
                    format("{} also matches {}, which this run would not replace", pattern, runtime::listed(stale)),
                    "remove what is left of an earlier run, or choose another name");
  }
}

void write_parts(const runtime::Outcome& outcome, std::span<const std::string> patterns, solvers::Ranks& ranks,
                 const std::function<void()>& when_drafted) {
  std::vector<std::string> placed;
  try {
    runtime::together(ranks, [&] {
      runtime::Outcome own = outcome;
      if (own.part) std::tie(own.part->lists_own, own.part->lists_common) = std::pair(true, ranks.is_first());
      draft_and_place(own, patterns, ranks, when_drafted, placed);
    });
  } catch (const runtime::Failures&) {
    std::error_code ignored;
    for (const std::string& path : placed) std::filesystem::remove(path, ignored);
    throw;
  }
}

}  // namespace sep::cluster
