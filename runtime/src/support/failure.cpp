#include "support/failure.hpp"

#include "support/limits.hpp"
#include "support/words.hpp"

namespace sep::runtime {

void fail(const Place& place, std::string message, std::string help) {
  fail(place.excerpt(), std::move(message), std::move(help));
}

void fail(lang::Excerpt place, std::string message, std::string help) {
  throw Failure({Severity::error, std::move(message), std::move(help), std::move(place), {}});
}

void fail_for_now(const Place& place, std::string message, std::string help) {
  Failure failure(diagnostic_at(place, std::move(message), std::move(help)));
  failure.provisional = true;
  throw failure;
}

void fail_unsupported(const Place& place, std::string message, std::string help) {
  throw Failure(diagnostic_at(place, std::move(message), std::move(help)), Status::unsupported);
}

std::size_t checked_count(double count, const Place& place, std::string_view what) {
  if (count <= static_cast<double>(limits::members)) return static_cast<std::size_t>(count);
  fail(place, format("this has {} {}, and the limit is {}", show(count), what, limits::members),
       "check the ranges; a filter of the form `if e.key = k` avoids a full product of two sets");
}

}  // namespace sep::runtime
