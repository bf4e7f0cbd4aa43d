#include "model/variables.hpp"

#include "support/limits.hpp"
#include "support/words.hpp"

namespace sep::runtime {

namespace {

std::uint64_t hash_of_line(const LinearCells& lines, std::size_t cell) {
  std::uint64_t hash = 0;
  for (std::size_t k = lines.start[cell]; k < lines.start[cell + 1]; ++k)
    hash = hash_of(hash + lines.variable[k]) ^ hash_of(double{static_cast<float>(lines.coefficient[k])});
  return hash;
}

}  // namespace

Index Variables::add(Family family) {
  has_decisions_ = has_decisions_ || family.has_decisions();
  if (!slots_.empty())
    fail(family.place, format("`{}` is declared after a parameter that depends on variables", family.name),
         "put every `var` before that parameter");
  family.first = to_index(visible_);
  visible_ = checked_count(static_cast<double>(visible_ + family.size()), family.place, "variables");
  return families_.emplace_back(std::move(family)).first;
}

Index Variables::add(Composite composite) {
  composite.first = to_index(size());
  checked_count(static_cast<double>(size() + composite.size), composite.place, "terms that tie variables together");
  slots_.resize(slots_.size() + composite.size, first_composite_slot + to_index(composites_.size()));
  return composites_.emplace_back(std::make_shared<Composite>(std::move(composite)))->first;
}

Index Variables::define(Definition definition) {
  const solvers::Row& row = definition.row;
  if (const Indices inner = composites_among(row.variables); !inner.empty()) {
    const Place place = definition.alias ? definition.alias->place : composite_of(row.variables[inner[0]])->place;
    const Part terms{Indices::repeat(0, row.variables.size()), row.variables, row.coefficients, {}, place};
    return add(Composite{Composite::Type::sum, 1, {1, 0 - row.lower, {terms}}, Indices::run(0, 1), place});
  }
  definition.variable = to_index(size());
  slots_.push_back(to_index(definitions_.size()));
  return definitions_.emplace_back(std::move(definition)).variable;
}

Index Variables::stand_in(Indices variables, Column coefficients) {
  return define({{std::move(variables), std::move(coefficients), 0, 0, {}}});
}

Vec<Index> Variables::stand_ins(const LinearCells& lines) {
  const Indices cells = where(lines.start.size() - 1, [&](std::size_t cell) { return lines.count(cell) > 1; });
  Vec<std::uint64_t> hashes(cells.size());
  for (std::size_t k = 0; k < cells.size(); ++k) hashes[k] = hash_of_line(lines, cells[k]);
  variables_by_hash_.reserve(cells.size());
  Vec<Index> found(lines.start.size() - 1, no_index);
  for (std::size_t k = 0; k < cells.size(); ++k) {
    constexpr std::size_t ahead = 8;
    variables_by_hash_.prefetch(hashes[std::min(k + ahead, cells.size() - 1)]);
    const auto [first, count] = std::pair(lines.start[cells[k]], lines.count(cells[k]));
    found[cells[k]] =
        shared_stand_in(lines.variable.slice(first, count), lines.coefficient.slice(first, count), hashes[k]);
  }
  return found;
}

Index Variables::shared_stand_in(Indices variables, Column coefficients, std::uint64_t hash) {
  if (!composites_among(variables).empty()) return stand_in(std::move(variables), std::move(coefficients));
  const Index known = variables_by_hash_.find(hash, [&](Index variable) {
    const solvers::Row& row = *definition_of(variable);
    return row.variables == variables && map(add_or_cancel, row.coefficients, -coefficients).is(0);
  });
  if (known != no_index) return known;
  const Index variable = stand_in(std::move(variables), std::move(coefficients));
  variables_by_hash_.push(hash, variable);
  return variable;
}

Index Variables::stand_in_for(std::shared_ptr<const Named> named, std::size_t member, Indices variables,
                              Column coefficients, double constant) {
  return define(
      {{std::move(variables), std::move(coefficients), 0 - constant, 0 - constant, {}}, 0, std::move(named), member});
}

void Variables::roll_back(Mark mark) {
  slots_.resize(mark.hidden);
  while (!definitions_.empty() && definitions_.back().variable >= size()) definitions_.pop_back();
  variables_by_hash_.drop_from(size());
  while (!composites_.empty() && composites_.back()->first >= size()) composites_.pop_back();
  idle_terms_.resize(mark.idle_terms);
}

Indices Variables::composites_among(const Indices& variables) const {
  if (composites_.empty() || (variables.is_run() && are_visible(variables))) return {};
  return where(variables.size(), [&](std::size_t k) { return composite_of(variables[k]) != nullptr; });
}

bool Variables::has_composites(const Separable& expression) const {
  return std::ranges::any_of(expression.parts,
                             [&](const Part& part) { return !composites_among(part.variable).empty(); });
}

void Variables::mark_sources(std::vector<bool>& marked) const {
  for (std::size_t j = size(); j-- > visible_;) {
    const Composite* composite = composite_of(j);
    if (composite == nullptr) {
      const Indices& sources = definition_of(j)->variables;
      for (std::size_t k = 0; marked[j] && k < sources.size(); ++k) marked[sources[k]] = true;
      continue;
    }
    j = composite->first;
    for (const Part& part : composite->operands.parts) {
      for (std::size_t k = 0; k < part.size(); ++k) {
        if (marked[j + composite->owner[part.cell[k]]]) marked[part.variable[k]] = true;
      }
    }
  }
}

Variables Variables::renumbered(const Indices& number) const {
  Variables kept;
  std::tie(kept.families_, kept.visible_) = std::pair(families_, visible_);
  for (std::size_t j = visible_; j < size(); ++j) {
    if (number[j] == no_index) continue;
    if (const Composite* composite = composite_of(j)) {
      kept.add(Composite{composite->type, 1, {}, {}, composite->place});
      continue;
    }
    Definition definition = definitions_[slots_[j - visible_]];
    if (!are_visible(definition.row.variables)) definition.row.variables = number.gather(definition.row.variables);
    kept.define(std::move(definition));
  }
  for (const Part& whole : idle_terms_) {
    Part part = whole.gather(where(whole.size(), [&](std::size_t k) { return number[whole.variable[k]] != no_index; }));
    part.variable = number.gather(part.variable);
    kept.keep_domain(std::move(part));
  }
  return kept;
}

void Variables::keep_domain(Part part) {
  if (part.size() == 0 || !has_domain(part.atom)) return;
  part.cell = Indices::repeat(0, part.size());
  part.weight = 0;
  idle_terms_.push_back(std::move(part));
}

void Variables::set_aside_idle_terms(Separable& expression) {
  for (Part& part : expression.parts) {
    if (part.is_linear() || !part.weight.any(is_zero)) continue;
    keep_domain(part.gather(where(part.size(), [&](std::size_t k) { return part.weight[k] == 0; })));
    part = part.gather(where(part.size(), [&](std::size_t k) { return part.weight[k] != 0; }));
  }
  std::erase_if(expression.parts, [](const Part& part) { return part.size() == 0; });
}

bool Variables::are_visible(const Indices& variables) const {
  if (size() == visible_ || variables.empty()) return true;
  if (variables.is_run()) return variables[variables.size() - 1] < visible_;
  return where(variables.size(), [&](std::size_t k) { return variables[k] >= visible_; }).empty();
}

const Family& Variables::family_of(std::size_t variable) const {
  return *(std::ranges::upper_bound(families_, variable, {}, &Family::first) - 1);
}

std::span<const solvers::Break> Variables::gaps_of(std::size_t variable) const {
  if (variable >= visible_ || !family_of(variable).gaps) return {};
  const Family& family = family_of(variable);
  const auto [first, end] =
      std::ranges::equal_range(*family.gaps, variable - family.first, {}, &solvers::Break::variable);
  return {first, end};
}

std::vector<double> Variables::values_between(std::size_t variable, double lower, double upper,
                                              const Place& place) const {
  if (std::isinf(lower) || std::isinf(upper)) {
    fail_unsupported(place,
                     format("this is tabulated for each value of {}, which has no {} bound", name(variable),
                            std::isinf(lower) ? "lower" : "upper"),
                     "give it finite bounds");
  }
  std::vector<double> values;
  const auto add = [&](double from, double to) {
    if (!is_integer(variable)) {
      if (from == to) values.push_back(from);
      return;
    }
    from = solvers::whole_toward(from, 1);
    to = solvers::whole_toward(to, -1);
    if (to - from + static_cast<double>(values.size()) >= limits::tabulated_values) {
      fail_unsupported(place,
                       format("this is tabulated for each value of {}, and the limit is {} values", name(variable),
                              limits::tabulated_values),
                       "give it tighter bounds");
    }
    for (int k = 0; k <= to - from; ++k) values.push_back(from + k);
  };
  for (const solvers::Break& gap : gaps_of(variable)) {
    if (gap.below >= lower && gap.below <= upper) add(lower, gap.below);
    if (gap.below <= upper) lower = std::max(lower, gap.above);
  }
  if (lower <= upper) add(lower, upper);
  return values;
}

std::string Variables::name(std::size_t variable) const {
  if (variable < visible_) return family_of(variable).member_name(variable - family_of(variable).first);
  if (const Composite* composite = composite_of(variable))
    return format("{}`{}`", composite->type == Composite::Type::sum ? "the sum in " : "",
                  shortened(composite->place.text()));
  const Definition& definition = definitions_[slots_[variable - visible_]];
  if (definition.alias) return definition.alias->member_name(definition.member);
  constexpr std::size_t most_terms = 4;
  const solvers::Row& row = definition.row;
  std::string text;
  for (std::size_t k = 0; k < std::min(row.variables.size(), most_terms); ++k) {
    const double a = row.coefficients[k];
    text += k > 0 ? (a < 0 ? " - " : " + ") : a < 0 ? "-" : "";
    text += (std::abs(a) == 1 ? "" : show(std::abs(a), 6) + "*") + name(row.variables[k]);
  }
  return row.variables.size() == 1
             ? text
             : format("({}{})", text.empty() ? "0" : text, row.variables.size() > most_terms ? " + ..." : "");
}

void Variables::add_defining_rows(std::vector<solvers::Row>& rows) const {
  // The rows share two lists, as there may be millions.
  std::size_t entries = 0;
  for (const Definition& definition : definitions_) entries += definition.row.variables.size() + 1;
  Vec<Index> variables(entries);
  Doubles coefficients(entries);
  std::size_t next = 0;
  for (const auto& [row, variable, alias, member] : definitions_) {
    for (std::size_t k = 0; k < row.variables.size(); ++k, ++next)
      std::tie(variables[next], coefficients[next]) = std::pair(row.variables[k], row.coefficients[k]);
    std::tie(variables[next], coefficients[next]) = std::pair(variable, -1.0);
    ++next;
  }
  const Indices all_variables(std::move(variables));
  const Column all_coefficients(std::move(coefficients));
  rows.reserve(rows.size() + definitions_.size());
  next = 0;
  for (const auto& [row, variable, alias, member] : definitions_) {
    const std::size_t size = row.variables.size() + 1;
    rows.push_back(
        {all_variables.slice(next, size), all_coefficients.slice(next, size), row.lower, row.upper, {}, row.constants});
    next += size;
  }
}

std::vector<bool> curved_cells(const Separable& body, const Variables& variables) {
  std::vector<bool> curved(body.cells);
  for (const Part& part : body.parts) {
    const Indices cells = part.is_linear() ? part.cell.gather(variables.composites_among(part.variable)) : part.cell;
    for (std::size_t k = 0; k < cells.size(); ++k) curved[cells[k]] = true;
  }
  return curved;
}

}  // namespace sep::runtime
