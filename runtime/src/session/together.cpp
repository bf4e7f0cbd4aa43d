#include "session/together.hpp"

#include "model/split/across.hpp"
#include "solvers/parcel.hpp"
#include "support/guard.hpp"

namespace sep::runtime {
namespace {

void pack_excerpt(solvers::ParcelWriter& out, const lang::Excerpt& place) {
  out.put(place.line, place.column);
  for (const std::string* text : {&place.file, &place.before, &place.marked, &place.after, &place.label})
    out.put_text(*text);
}

void unpack_excerpt(solvers::ParcelReader& in, lang::Excerpt& place) {
  in.get(place.line, place.column);
  for (std::string* text : {&place.file, &place.before, &place.marked, &place.after, &place.label}) *text = in.text();
}

std::string packed(const std::vector<Diagnostic>& diagnostics) {
  solvers::ParcelWriter out;
  for (const Diagnostic& diagnostic : diagnostics) {
    out.put(diagnostic.severity, diagnostic.related.size());
    out.put_text(diagnostic.message);
    out.put_text(diagnostic.help);
    pack_excerpt(out, diagnostic.place);
    for (const lang::Excerpt& place : diagnostic.related) pack_excerpt(out, place);
  }
  return out.take();
}

std::vector<Diagnostic> unpacked_diagnostics(std::string_view parcel) {
  std::vector<Diagnostic> diagnostics;
  for (solvers::ParcelReader in(parcel); !in.done();) {
    Diagnostic& diagnostic = diagnostics.emplace_back();
    in.get(diagnostic.severity);
    diagnostic.related.resize(in.value<std::size_t>());
    diagnostic.message = in.text();
    diagnostic.help = in.text();
    unpack_excerpt(in, diagnostic.place);
    for (lang::Excerpt& place : diagnostic.related) unpack_excerpt(in, place);
  }
  return diagnostics;
}

Diagnostic out_of_step(lang::Excerpt place) {
  return {Severity::error,
          "only some ranks have rows that lead to this total over all parts",
          "work it out first, in a `param` or a `let` of its own",
          std::move(place),
          {}};
}

}  // namespace

void together(solvers::Ranks& ranks, const std::function<void()>& action) {
  std::vector<Diagnostic> own;
  std::optional<Status> failure;
  try {
    failure = guarded(own, action);
    if (!failure) return ranks.reduce({}, solvers::Ranks::Fold::max);
    ranks.give_up();
  } catch (const solvers::RankFailed&) {  // that rank tells why
  } catch (const OutOfStepAt& strayed) {
    std::tie(own, failure) = std::pair(std::vector{out_of_step(strayed.place)}, Status::unsupported);
  } catch (const solvers::RanksOutOfStep&) {
    own = {out_of_step({})};
  }
  // If none has failed, all have strayed and none knows where.
  const std::size_t teller = ranks.first_where(failure.has_value()) % ranks.size();
  const Status status =
      ranks.any(ranks.rank() == teller && failure != Status::error) ? Status::unsupported : Status::error;
  Failures failures;
  for (Diagnostic& diagnostic : unpacked_diagnostics(ranks.broadcast(packed(own), teller)))
    failures.all.emplace_back(std::move(diagnostic), status);
  throw std::move(failures);
}

std::vector<Diagnostic> diagnostics_of_all(solvers::Ranks& ranks, const std::vector<Diagnostic>& own) {
  std::vector<Diagnostic> all;
  for (const std::string& parcel : ranks.all_gather(packed(own))) {
    for (Diagnostic& diagnostic : unpacked_diagnostics(parcel)) {
      if (std::ranges::count(all, diagnostic.message, &Diagnostic::message) == 0) all.push_back(std::move(diagnostic));
    }
  }
  return all;
}

}  // namespace sep::runtime
