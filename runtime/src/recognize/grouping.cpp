#include "recognize/grouping.hpp"

#include <map>

#include "support/hash_index.hpp"

namespace sep::runtime {
namespace {

/// Small exponents are part of a shape, since a block with one exponent is faster to evaluate and easier to prove.
void write_shape(const Formula& formula, std::string& shape) {
  shape += static_cast<char>(formula.fn());
  if (formula.fn() == Fn::primitive) shape += formula.primitive().name;
  shape += std::to_string(formula.numbers().size());
  if (formula.fn() == Fn::power && formula.number(0).uniform()) {
    const double halves = 2 * formula.number(0)[0];
    if (std::abs(halves) <= 32 && halves == std::floor(halves)) shape += "^" + std::to_string(static_cast<int>(halves));
  }
  for (const Formula& arg : formula.args()) write_shape(arg, shape);
}

using PartList = std::vector<const Part*>;

template <class List, class Get>
List joined(const PartList& parts, Get get) {
  List all;
  for (std::size_t p = 0; p < parts.size(); ++p) {
    const auto& values = get(p);
    for (std::size_t k = 0; k < parts[p]->size(); ++k) all.push_back(values[k]);
  }
  return all;
}

Formula joined_formula(const PartList& parts, const std::vector<const Formula*>& formulas) {
  const Formula& first = *formulas[0];
  if (first.fn() == Fn::variable) return first;
  std::vector<Formula> args;
  std::vector<Column> numbers;
  for (std::size_t i = 0; i < first.args().size(); ++i) {
    std::vector<const Formula*> children = formulas;
    for (const Formula*& child : children) child = &child->arg(i);
    args.push_back(joined_formula(parts, children));
  }
  for (std::size_t i = 0; i < first.numbers().size(); ++i) {
    numbers.emplace_back(
        joined<Doubles>(parts, [&](std::size_t p) -> const Column& { return formulas[p]->number(i); }));
  }
  return {first.operation(), std::move(args), std::move(numbers)};
}

/// One part for each shape.
std::vector<Part> merge_shapes(const PartList& parts) {
  std::map<std::string, PartList> by_shape;
  for (const Part* part : parts) {
    std::string shape;
    write_shape(part->atom, shape);
    by_shape[shape].push_back(part);
  }
  std::vector<Part> merged;
  for (const auto& entry : by_shape) {
    const PartList& alike = entry.second;
    if (alike.size() == 1) {
      merged.push_back(*alike[0]);
      continue;
    }
    std::vector<const Formula*> atoms;
    for (const Part* part : alike) atoms.push_back(&part->atom);
    const Indices slots(joined<Vec<Index>>(alike, [&](std::size_t p) -> const Indices& { return alike[p]->cell; }));
    merged.push_back({slots,
                      slots,
                      Column(joined<Doubles>(alike, [&](std::size_t p) -> const Column& { return alike[p]->weight; })),
                      joined_formula(alike, atoms),
                      {}});
  }
  return merged;
}

/// Blocks of the slots that have the same sequence of shapes.
std::vector<Block> blocks_of(const std::vector<Part>& parts, std::size_t slots) {
  if (parts.empty()) return {};
  if (std::ranges::all_of(parts, [&](const Part& part) { return part.cell.is_run() && part.cell == parts[0].cell; })) {
    SumBuilder sum;
    for (const Part& part : parts) sum.add(part.weight, part.atom);
    return {{parts[0].cell, sum.build()}};
  }
  Vec<Index> slot_of;
  std::vector<std::pair<Index, Index>> entries;
  for (Index p = 0; p < parts.size(); ++p) {
    for (Index k = 0; k < parts[p].size(); ++k) {
      slot_of.push_back(parts[p].cell[k]);
      entries.emplace_back(p, k);
    }
  }
  const Buckets entries_of(Indices(std::move(slot_of)), slots);
  std::map<std::vector<Index>, Vec<Index>> by_signature;
  std::vector<Index> signature;
  for (Index slot = 0; slot < slots; ++slot) {
    signature.clear();
    for (const Index e : entries_of[slot]) signature.push_back(entries[e].first);
    if (!signature.empty()) by_signature[signature].push_back(slot);
  }
  std::vector<Block> blocks;
  for (auto& group : by_signature) {
    const Indices members(std::move(group.second));
    SumBuilder sum;
    for (std::size_t t = 0; t < group.first.size(); ++t) {
      const Indices chosen =
          list_of(members.size(), [&](std::size_t k) { return entries[entries_of[members[k]][t]].second; });
      sum.add(parts[group.first[t]].weight.gather(chosen), parts[group.first[t]].atom.gather(chosen));
    }
    blocks.push_back({members, sum.build()});
  }
  return blocks;
}

/// The sum of the quadratic parts in each slot. The others go to `curved`.
Parabolas sum_parabolas(std::span<const Part> parts, std::size_t slots, PartList& curved) {
  Parabolas whole;
  std::vector<Parabola> scattered;
  for (const Part& part : parts) {
    const std::optional<Parabolas> parabolas = as_parabolas(part.weight, part.atom);
    if (!parabolas) {
      curved.push_back(&part);
    } else if (part.cell.is_all(slots)) {
      whole = whole + *parabolas;
    } else {
      scattered.resize(slots);
      for (std::size_t k = 0; k < part.size(); ++k)
        scattered[part.cell[k]] = scattered[part.cell[k]] + parabolas->at(k);
    }
  }
  return scattered.empty() ? whole : whole + Parabolas::from(scattered);
}

/// 0 for most exponents, and a class of its own for each kind that changes the domain or the shape.
double exponent_class(double p) {
  if (p == 0 || p == 1 || p == 2) return 1 + p;
  return (p < 0 ? 8 : 0) + (p != std::floor(p) ? 0 : std::fmod(p, 2) == 0 ? 4 : 5);
}

void collect_patterns(const Formula& formula, std::vector<Column>& patterns) {
  for (const Formula& arg : formula.args()) collect_patterns(arg, patterns);
  for (const Column& number : formula.numbers()) {
    if (number.uniform() || formula.fn() == Fn::piecewise || (formula.fn() == Fn::sum && !number.any(is_zero)))
      continue;
    const Column pattern = formula.fn() == Fn::power ? map(exponent_class, number)
                                                     : map([](double w) { return w == 0 ? 1.0 : 0.0; }, number);
    if (!pattern.uniform()) patterns.push_back(pattern);
  }
}

bool is_finite(const Formula& formula, std::optional<std::size_t> member) {
  const auto is_bad = [&](const Column& number) {
    return member ? is_not_finite(number[*member]) : number.any(is_not_finite);
  };
  return std::ranges::none_of(formula.numbers(), is_bad) &&
         std::ranges::all_of(formula.args(), [&](const Formula& arg) { return is_finite(arg, member); });
}

}  // namespace

bool Block::has_finite_numbers(std::optional<std::size_t> member) const { return is_finite(formula, member); }

Grouped group_by_slot(std::span<const Part> parts, std::size_t slots) {
  PartList curved;
  const Parabolas parabolas = sum_parabolas(parts, slots, curved);
  Grouped grouped{Indices::run(0, slots), parabolas, blocks_of(merge_shapes(curved), slots)};
  if (grouped.blocks.empty() && !parabolas.weight.any([](double w) { return w < 0; })) return grouped;

  std::vector<bool> taken(slots);
  for (Block& block : grouped.blocks) {
    block.formula = combination(1, block.formula, 1, parabolas.gather(block.slot).formula());
    for (std::size_t k = 0; k < block.size(); ++k) taken[block.slot[k]] = true;
  }
  const Indices concave = where(slots, [&](std::size_t slot) { return !taken[slot] && parabolas.weight[slot] < 0; });
  if (!concave.empty()) grouped.blocks.push_back({concave, parabolas.gather(concave).formula()});
  grouped.plain = where(slots, [&](std::size_t slot) { return !taken[slot] && parabolas.weight[slot] >= 0; });
  grouped.parabolas = parabolas.gather(grouped.plain);
  return grouped;
}

std::vector<Block> split_by_pattern(const Block& block) {
  Block whole = block;
  whole.formula = simplified(block.formula);
  std::vector<Column> patterns;
  // The outermost constant and line have no bearing on domains or curvature.
  collect_patterns(SumBuilder().add(1, whole.formula).curved_part(), patterns);
  if (patterns.empty()) return {whole};
  std::map<double, Vec<Index>> by_class;
  for (Index k = 0; k < block.size(); ++k) by_class[patterns[0][k]].push_back(k);
  std::vector<Block> blocks;
  for (auto& group : by_class) {
    for (Block& part : split_by_pattern(whole.gather(Indices(std::move(group.second)))))
      blocks.push_back(std::move(part));
  }
  return blocks;
}

}  // namespace sep::runtime
