#include "search/envelope.hpp"

#include "function/curves/quadratic.hpp"

namespace sep::solvers {
namespace {

/// The segments that will make up one term.
struct Collected {
  Vec<Index> members;  ///< of the original term; for lines, the variables
  Doubles from, to, slope, offset;

  [[nodiscard]] Term finish(Term term) {
    term.from = Column(std::move(from));
    term.to = Column(std::move(to));
    term.piece = true;
    return term;
  }
};

}  // namespace

EnvelopedInstance::EnvelopedInstance(const Instance& original, const std::vector<bool>& replaced)
    : original_(original), replaced_(where(original.size, [&](std::size_t j) { return replaced[j]; })) {
  for (const Term& term : original.costs) {
    const Indices members = where(term.size(), [&](std::size_t k) { return !replaced[term.variables[k]]; });
    if (!members.empty()) kept_.push_back(term.gather(members));
  }
}

Instance EnvelopedInstance::build(Doubles lower, Doubles upper,
                                  const std::function<const Envelope&(std::size_t)>& envelope_of) const {
  std::vector<Collected> arcs(original_.costs.size());
  Collected lines;
  for (std::size_t k = 0; k < replaced_.size(); ++k) {
    const Envelope& envelope = envelope_of(k);
    const Index j = replaced_[k];
    lower[j] = envelope.empty() ? infinity : envelope.front().from;
    upper[j] = envelope.empty() ? -infinity : envelope.back().to;
    for (const Segment& segment : envelope) {
      const bool is_line = segment.arc.term == nullptr;
      Collected& own = is_line ? lines : arcs[static_cast<std::size_t>(segment.arc.term - original_.costs.data())];
      own.members.push_back(is_line ? j : segment.arc.member);
      own.from.push_back(&segment == &envelope.front() ? -infinity : segment.from);
      own.to.push_back(&segment == &envelope.back() ? infinity : segment.to);
      own.slope.push_back(segment.slope);
      own.offset.push_back(segment.offset);
    }
  }
  Instance built{original_.size, Column(std::move(lower)), Column(std::move(upper)),
                 kept_,          original_.constant,       original_.rows};
  for (std::size_t t = 0; t < arcs.size(); ++t) {
    if (!arcs[t].members.empty())
      built.costs.push_back(arcs[t].finish(original_.costs[t].gather(Indices(arcs[t].members))));
  }
  if (!lines.members.empty())
    built.costs.push_back(
        lines.finish({Indices(lines.members), no_curves(), Column(lines.slope), Column(lines.offset)}));
  return built;
}

}  // namespace sep::solvers
