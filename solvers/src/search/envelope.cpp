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

/// Gathers the envelopes in the objective, or in one row, into terms.
class TermCollector {
 public:
  explicit TermCollector(const Terms& original) : original_(original), arcs_(original.size()) {}

  void add(Index j, const Envelope& envelope) {
    for (const Segment& segment : envelope) {
      const bool is_line = segment.arc.term == nullptr;
      Collected& own = is_line ? lines_ : arcs_[static_cast<std::size_t>(segment.arc.term - original_.data())];
      own.members.push_back(is_line ? j : segment.arc.member);
      own.from.push_back(&segment == &envelope.front() ? -infinity : segment.from);
      own.to.push_back(&segment == &envelope.back() ? infinity : segment.to);
      own.slope.push_back(segment.slope);
      own.offset.push_back(segment.offset);
    }
  }

  void append_to(Terms& terms) {
    for (std::size_t t = 0; t < arcs_.size(); ++t) {
      if (!arcs_[t].members.empty()) terms.push_back(arcs_[t].finish(original_[t].gather(Indices(arcs_[t].members))));
    }
    if (!lines_.members.empty())
      terms.push_back(
          lines_.finish({Indices(lines_.members), no_curves(), Column(lines_.slope), Column(lines_.offset)}));
  }

 private:
  const Terms& original_;
  std::vector<Collected> arcs_;
  Collected lines_;
};

template <class AnyInstance>
auto& terms_in(AnyInstance& instance, Index row) {
  return row == no_index ? instance.costs : instance.rows[row].terms;
}

/// Calls `visit(row, first, end)` for each run of the slots that lie in one row, or in the objective.
template <class Visit>
void for_rows_of(const Functions& functions, const Indices& slots, Visit visit) {
  for (std::size_t first = 0, end = 0; first < slots.size(); first = end) {
    const Index row = functions.row(slots[first]);
    while (end < slots.size() && functions.row(slots[end]) == row) ++end;
    visit(row, first, end);
  }
}

}  // namespace

EnvelopedInstance::EnvelopedInstance(const Functions& functions, Indices replaced)
    : functions_(functions), replaced_(std::move(replaced)) {
  const Instance& original = functions.instance();
  kept_ = {original.size, original.lower, original.upper, original.costs, original.constant, original.rows};
  std::vector<bool> is_replaced(original.size);
  for_rows_of(functions, replaced_, [&](Index row, std::size_t first, std::size_t end) {
    for (std::size_t k = first; k < end; ++k) is_replaced[functions.variable(replaced_[k])] = true;
    Terms kept;
    for (const Term& term : terms_in(original, row)) {
      const Indices members = where(term.size(), [&](std::size_t k) { return !is_replaced[term.variables[k]]; });
      if (!members.empty()) kept.push_back(term.gather(members));
    }
    terms_in(kept_, row) = std::move(kept);
    for (std::size_t k = first; k < end; ++k) is_replaced[functions.variable(replaced_[k])] = false;
  });
}

Instance EnvelopedInstance::build(Doubles lower, Doubles upper,
                                  const std::function<const Envelope&(std::size_t)>& envelope_of) const {
  Instance built = kept_;
  // An envelope reaches the jump beside an open bound, so the first of a variable's takes the place of its bounds.
  std::vector<bool> is_confined(built.size);
  for_rows_of(functions_, replaced_, [&](Index row, std::size_t first, std::size_t end) {
    TermCollector collector(terms_in(functions_.instance(), row));
    for (std::size_t k = first; k < end; ++k) {
      const Envelope& envelope = envelope_of(k);
      const Index j = functions_.variable(replaced_[k]);
      lower[j] = std::max(is_confined[j] ? lower[j] : -infinity, envelope.empty() ? infinity : envelope.front().from);
      upper[j] = std::min(is_confined[j] ? upper[j] : infinity, envelope.empty() ? -infinity : envelope.back().to);
      is_confined[j] = true;
      collector.add(j, envelope);
    }
    collector.append_to(terms_in(built, row));
  });
  built.lower = Column(std::move(lower));
  built.upper = Column(std::move(upper));
  return built;
}

}  // namespace sep::solvers
