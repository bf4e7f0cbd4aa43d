#include "model/recurrence.hpp"

#include <utility>

#include "model/cell_index.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// The members, each after those that it uses.
Vec<Index> order_of_use(const LinearCells& linear, const std::vector<Members>& names) {
  enum class State : std::uint8_t { waiting, open, done };
  const std::size_t size = linear.start.size() - 1;
  std::vector<State> states(size, State::waiting);
  Vec<std::size_t> next(linear.start.begin(), linear.start.end() - 1);
  Vec<Index> order;
  Vec<Index> path;
  for (Index root = 0; root < size; ++root) {
    if (states[root] == State::waiting) path.push_back(root);
    while (!path.empty()) {
      const Index member = path.back();
      states[member] = next[member] < linear.start[member + 1] ? State::open : State::done;
      if (states[member] == State::done) {
        order.push_back(member);
        path.pop_back();
      } else if (const Index variable = linear.variable[next[member]++]; variable >= first_placeholder) {
        const Index used = variable - first_placeholder;
        if (states[used] == State::open) fail_circle(names, {std::ranges::find(path, used), path.end()});
        if (states[used] == State::waiting) path.push_back(used);
      }
    }
  }
  return order;
}

/// For each member, a weighted list of variables, or of the entries of one curved part.
class Combinations {
 public:
  using Term = std::pair<Index, double>;

  explicit Combinations(std::size_t members) : ranges_(members) {}

  void add(Index item, double weight) { open_.emplace_back(item, weight); }
  void add_member(Index member, double weight) {
    for (std::size_t k = ranges_[member].first; k < ranges_[member].second; ++k)
      add(terms_[k].first, weight * terms_[k].second);
  }
  /// The terms added since the last `close`, with like ones merged.
  std::vector<Term>& collect() {
    std::ranges::sort(open_);
    for (std::size_t k = 1; k < open_.size(); ++k) {
      if (open_[k].first == open_[k - 1].first)
        open_[k].second = decimal_sum(open_[k].second, std::exchange(open_[k - 1].second, 0));
    }
    std::erase_if(open_, [](const Term& term) { return term.second == 0; });
    return open_;
  }
  void close(Index member, const Place& place) {
    ranges_[member] = {terms_.size(), checked_count(static_cast<double>(terms_.size() + open_.size()), place, "terms")};
    terms_.insert(terms_.end(), open_.begin(), open_.end());
    open_.clear();
  }

  /// With the items in the place of the variables.
  [[nodiscard]] Part as_part(const Place& place) const {
    Vec<Index> cells(terms_.size());
    for (Index member = 0; member < ranges_.size(); ++member)
      std::fill(cells.data() + ranges_[member].first, cells.data() + ranges_[member].second, member);
    return {Indices(std::move(cells)),
            list_of(terms_.size(), [&](std::size_t k) { return terms_[k].first; }),
            tabulate(terms_.size(), [&](std::size_t k) { return terms_[k].second; }),
            {},
            place};
  }

 private:
  std::vector<std::pair<std::size_t, std::size_t>> ranges_;
  std::vector<Term> terms_, open_;
};

/// Calls `visit(used member, weight)` for each placeholder in a member.
template <class Visit>
void visit_used(const LinearCells& linear, Index member, Visit visit) {
  for (std::size_t k = linear.start[member]; k < linear.start[member + 1]; ++k) {
    if (linear.variable[k] >= first_placeholder) visit(linear.variable[k] - first_placeholder, linear.coefficient[k]);
  }
}

/// Whether copying the curved terms into every member that carries them on would take too much room.
bool carries_too_much(const Separable& steps, const LinearCells& linear, const Vec<Index>& order) {
  constexpr double few_copies = 50'000;
  constexpr double most_copies_of_a_term = 20;
  Doubles copies(steps.cells, 0.0);
  double terms = 0;
  for (const Part& part : steps.parts) {
    for (std::size_t k = 0; !part.is_linear() && k < part.size(); ++k, ++terms) ++copies[part.cell[k]];
  }
  double total = 0;
  for (const Index member : order) {
    visit_used(linear, member,
               [&](Index used, double) { copies[member] = std::min(terms, copies[member] + copies[used]); });
    total += copies[member];
  }
  return total > few_copies + most_copies_of_a_term * terms;
}

/// Each member as a composite sum of its own terms and the members that it uses.
Separable as_composites(const Separable& steps, const Vec<Index>& order, const Place& place, Variables& variables) {
  const CellIndex cells(steps.parts, steps.cells);
  Vec<Index> variable(steps.cells);
  for (const Index member : order) {
    Separable own{1, steps.constant[member], cells.pick(member)};
    for (Part& part : own.parts) {
      part.variable = list_of(part.size(), [&](std::size_t k) {
        return part.variable[k] >= first_placeholder ? variable[part.variable[k] - first_placeholder]
                                                     : part.variable[k];
      });
    }
    variable[member] = variables.add(Composite{Composite::Type::sum, 1, std::move(own), Indices::run(0, 1), place});
  }
  return Separable::of(Indices(std::move(variable)), {}, place);
}

/// A curved part, copied into every member that carries it on.
Part carried(const Part& curved, const LinearCells& linear, const Vec<Index>& order) {
  const Buckets entries(curved.cell, order.size());
  Combinations all(order.size());
  for (const Index member : order) {
    for (const Index entry : entries[member]) all.add(entry, curved.weight[entry]);
    visit_used(linear, member, [&](Index used, double weight) { all.add_member(used, weight); });
    all.collect();
    all.close(member, curved.place);
  }
  const Part copies = all.as_part(curved.place);
  return {copies.cell, curved.variable.gather(copies.variable), copies.weight, curved.atom.gather(copies.variable),
          curved.place};
}

}  // namespace

const Members& members_with(const std::vector<Members>& all, std::size_t member) {
  return *(std::ranges::upper_bound(all, member, {}, &Members::first) - 1);
}

void fail_circle(const std::vector<Members>& all, std::span<const Index> circle) {
  const auto name = [&](std::size_t k) {
    const Members& own = members_with(all, circle[k]);
    return own.named->member_name(circle[k] - own.first);
  };
  const std::string through = listed(
      circle.size() - 1, [&](std::size_t k) { return name(k + 1); }, 3);
  fail(members_with(all, circle[0]).named->place,
       format("`{}` is defined in terms of itself{}", name(0), through.empty() ? "" : ", through " + through),
       "let one member stand on its own, as in `if t = first(T) then 0 else s[prev(t)]`; for a true circle, use a "
       "`var` and a constraint");
}

void fail_whole_let(const Place& place) {
  fail(place, "this uses a whole `let` within its own definition",
       "pick the members that it needs, as in `s[prev(t)]`");
}

Separable solve_recurrence(const Separable& steps, const std::vector<Members>& names, std::size_t most_terms,
                           Variables& variables) {
  const LinearCells linear = linear_cells(steps);
  const Vec<Index> order = order_of_use(linear, names);
  const Place& place = names[0].named->place;
  if (!steps.is_linear() && carries_too_much(steps, linear, order)) {
    Separable merged{steps.cells, steps.constant, {linear.as_part(place)}};
    std::ranges::copy_if(steps.parts, std::back_inserter(merged.parts),
                         [](const Part& part) { return !part.is_linear(); });
    return as_composites(merged, order, place, variables);
  }
  Doubles constants = steps.constant.expand(steps.cells);
  Combinations all(steps.cells);
  for (const Index member : order) {
    for (std::size_t k = linear.start[member]; k < linear.start[member + 1] && linear.variable[k] < first_placeholder;
         ++k)
      all.add(linear.variable[k], linear.coefficient[k]);
    visit_used(linear, member, [&](Index used, double weight) {
      all.add_member(used, weight);
      constants[member] = decimal_sum(constants[member], weight * constants[used]);
    });
    std::vector<Combinations::Term>& terms = all.collect();
    const Members& own = members_with(names, member);
    if (std::isnan(constants[member]) || (!terms.empty() && std::isinf(constants[member])) ||
        std::ranges::any_of(terms, is_not_finite, &Combinations::Term::second))
      fail(own.named->place, format("`{}` has a number that is not finite", own.named->member_name(member - own.first)),
           "check the data for `inf`, and the chain for growth that overflows");
    if (terms.size() > most_terms) {
      terms = {{variables.stand_in_for(own.named, member - own.first,
                                       list_of(terms.size(), [&](std::size_t k) { return terms[k].first; }),
                                       tabulate(terms.size(), [&](std::size_t k) { return terms[k].second; }),
                                       std::exchange(constants[member], 0)),
                1}};
    }
    all.close(member, place);
  }
  Separable solved{steps.cells, Column(std::move(constants)), {all.as_part(place)}};
  for (const Part& part : steps.parts) {
    if (!part.is_linear()) solved.parts.push_back(carried(part, linear, order));
  }
  std::erase_if(solved.parts, [](const Part& part) { return part.size() == 0; });
  return solved;
}

}  // namespace sep::runtime
