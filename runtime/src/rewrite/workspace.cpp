#include "rewrite/workspace.hpp"

#include "model/cell_index.hpp"
#include "model/merging.hpp"
#include "recognize/bounds.hpp"
#include "rewrite/squares.hpp"
#include "support/words.hpp"

namespace sep::runtime {

/// A composite's operands, sorted for look-up.
struct Workspace::Contents {
  explicit Contents(const Composite& composite) : cells(composite.owner, composite.size) {}

  Buckets cells;  ///< of each member
  std::optional<CellIndex> terms;
  std::optional<LinearCells> lines;
  std::vector<bool> is_curved;  ///< for each cell, once there are `lines`
};

Workspace::Workspace(std::shared_ptr<const Model> written)
    : written_(std::move(written)), variables_(*written_->variables), box_(stated_bounds(*written_)) {
  keep_domains();
}

/// Rules take operands apart and drop rows that always hold. The variables in them stay confined all the same.
void Workspace::keep_domains() {
  std::vector<bool> used(variables_.size());
  for (const std::vector<Part>* parts : {&written_->cost.parts, &written_->row_parts, &variables_.idle_terms()}) {
    for (const Part& part : *parts) {
      const Indices members = part.variable.gather(variables_.composites_among(part.variable));
      for (std::size_t k = 0; k < members.size(); ++k) used[members[k]] = true;
    }
  }
  variables_.mark_sources(used);
  for (std::size_t j = variables_.visible(); j < variables_.size(); ++j) {
    const Composite* composite = variables_.composite_of(j);
    if (composite == nullptr || composite->first != j) continue;
    for (const Part& part : composite->operands.parts) {
      if (!has_domain(part.atom)) continue;
      variables_.keep_domain(part.gather(where(part.size(), [&](std::size_t k) {
        return used[j + composite->owner[part.cell[k]]] && variables_.composite_of(part.variable[k]) == nullptr;
      })));
    }
  }
  for (const Part& part : written_->variables->idle_terms()) {
    const Indices entries = variables_.composites_among(part.variable);
    for (std::size_t k = 0; k < entries.size(); ++k) {
      if (!enclose(part.atom, entries[k], range_of(part.variable[entries[k]])).is_defined) loosen_domain(part.place);
    }
  }
}

Workspace::Contents& Workspace::contents_of(const Composite& composite) {
  std::shared_ptr<Contents>& contents = contents_[composite.first];
  if (!contents) contents = std::make_shared<Contents>(composite);
  return *contents;
}

Operands Workspace::operands_of(Index j) {
  const Composite& composite = *variables_.composite_of(j);
  if (composite.size == 1) return {composite.operands, composite.exponent};
  Contents& contents = contents_of(composite);
  if (!contents.terms) contents.terms.emplace(composite.operands.parts, composite.operands.cells);
  const Indices cells = contents.cells.indices(j - composite.first);
  return {{cells.size(), composite.operands.constant.gather(cells),
           contents.terms->pick(contents.cells[j - composite.first])},
          composite.exponent.gather(cells)};
}

std::optional<Bilinear> Workspace::as_bilinear(Index j) {
  if (!is(j, Composite::Type::product)) return std::nullopt;
  const Composite& composite = *variables_.composite_of(j);
  Contents& contents = contents_of(composite);
  const std::span<const Index> cells = contents.cells[j - composite.first];
  if (cells.size() != 2 || !composite.exponent.is(1)) return std::nullopt;
  if (!contents.lines) {
    contents.lines = linear_cells(composite.operands);
    contents.is_curved = curved_cells(composite.operands, variables_);
  }
  if (contents.is_curved[cells[0]] || contents.is_curved[cells[1]]) return std::nullopt;
  return Bilinear{&*contents.lines, &composite.operands.constant, cells[0], cells[1]};
}

const Separable& Workspace::sum_of(Index j) {
  if (const auto known = sums_.find(j); known != sums_.end()) return known->second;
  Separable sum = operands_of(j).cells;
  if (has_cross_terms(*this, sum)) sum = squares_either_way(*this, sum).value_or(sum);
  return sums_[j] = std::move(sum);
}

Index Workspace::add_sum(Separable one_cell, const Place& place) {
  return variables_.add(Composite{Composite::Type::sum, 1, std::move(one_cell), Indices::run(0, 1), place});
}

void Workspace::note(const Place& place, std::string_view text) {
  constexpr std::size_t most_steps = 12;
  const auto is_same = [&](const Step& step) { return step.text == text && step.place.text() == place.text(); };
  if (steps_.size() < most_steps && std::ranges::none_of(steps_, is_same)) steps_.push_back({place, text});
}

void Workspace::refuse(const Place& place, Index j, std::string_view reason, std::string help) {
  std::vector<bool> sources(variables_.size());
  sources[j] = true;
  variables_.mark_sources(sources);
  const Indices tied = where(variables_.visible(), [&](std::size_t k) { return sources[k]; });
  const std::string first = tied.empty() ? "" : variables_.name(tied[0]);
  const std::string last = tied.empty() ? "" : variables_.name(tied[tied.size() - 1]);
  if (first == "e" || last == "e") help = "`e` is a variable here; for the exponential function write `exp(...)`";
  fail_unsupported(place, format("this term is not separable: it ties {} to {}, and {}", first, last, reason),
                   std::move(help));
}

Separable one_term(Index variable, const Formula& formula, const Place& place) {
  return Separable::of(Indices::run(variable, 1), formula, place);
}

std::vector<Part> take_entries(Separable& expression, const Variables& variables,
                               const std::function<bool(const Part&, std::size_t)>& test) {
  std::vector<Part> taken;
  for (Part& part : expression.parts) {
    const Indices candidates = variables.composites_among(part.variable);
    const Indices chosen =
        candidates.gather(where(candidates.size(), [&](std::size_t k) { return test(part, candidates[k]); }));
    for (std::size_t k = 0; k < chosen.size(); ++k) taken.push_back(part.gather(chosen.slice(k, 1)));
    if (!chosen.empty()) part = part.gather(complement(chosen, part.size()));
  }
  std::erase_if(expression.parts, [](const Part& part) { return part.size() == 0; });
  return taken;
}

}  // namespace sep::runtime
