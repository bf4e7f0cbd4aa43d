#pragma once

#include <algorithm>
#include <new>
#include <stdexcept>

#include "support/failure.hpp"

namespace sep::runtime {

/// Runs `action`, and appends what went wrong to `diagnostics`. Returns the status of the failure, if there was one.
template <class Action>
std::optional<Status> guarded(std::vector<Diagnostic>& diagnostics, Action action) {
  const auto out_of_memory = [&] {
    diagnostics.push_back(diagnostic_at({}, "there is not enough memory for this model",
                                        "check the sizes of its sets and tables, or give it more memory"));
    return Status::error;
  };
  try {
    action();
    return std::nullopt;
  } catch (const Failure& failure) {
    diagnostics.push_back(failure.diagnostic);
    return failure.status;
  } catch (const Failures& failures) {
    for (const Failure& failure : failures.all) diagnostics.push_back(failure.diagnostic);
    return std::ranges::count(failures.all, Status::error, &Failure::status) > 0 ? Status::error : Status::unsupported;
  } catch (const std::bad_alloc&) {
    return out_of_memory();
  } catch (const std::length_error&) {
    return out_of_memory();
  }
}

/// The reply to a request that `action(reply)` carries out.
template <class Action>
Reply reply_to(Action action) {
  Reply reply;
  guarded(reply.diagnostics, [&] { action(reply); });
  return reply;
}

inline void throw_if_any(const std::vector<Diagnostic>& errors) {
  Failures failures;
  for (const Diagnostic& error : errors) failures.all.emplace_back(error);
  if (!errors.empty()) throw std::move(failures);
}

}  // namespace sep::runtime
