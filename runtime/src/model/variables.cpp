#include "model/variables.hpp"

#include "support/words.hpp"

namespace sep::runtime {

Index Variables::add(Family family) {
  if (!definitions_.empty())
    fail(family.place, format("`{}` is declared after a parameter that depends on variables", family.name),
         "put every `var` before that parameter");
  family.first = to_index(visible_);
  visible_ = checked_count(static_cast<double>(visible_ + family.size()), family.place, "variables");
  return families_.emplace_back(std::move(family)).first;
}

Index Variables::stand_in(Indices variables, Column coefficients, bool fresh) {
  std::uint64_t hash = 0;
  for (std::size_t k = 0; k < variables.size(); ++k)
    hash = hash_of(hash + variables[k]) ^ hash_of(double{static_cast<float>(coefficients[k])});
  for (auto [known, end] = definitions_by_hash_.equal_range(hash); !fresh && known != end; ++known) {
    const solvers::Row& row = definitions_[known->second];
    if (row.variables == variables && map(add_or_cancel, row.coefficients, -coefficients).is(0))
      return to_index(visible_ + known->second);
  }
  if (!fresh) definitions_by_hash_.emplace(hash, definitions_.size());
  definitions_.push_back({std::move(variables), std::move(coefficients), 0, 0, {}});
  return to_index(size() - 1);
}

Index Variables::stand_in_for(std::shared_ptr<const Named> named, std::size_t member, Indices variables,
                              Column coefficients, double constant) {
  aliases_.resize(definitions_.size());
  aliases_.emplace_back(std::move(named), member);
  definitions_.push_back({std::move(variables), std::move(coefficients), 0 - constant, 0 - constant, {}});
  return to_index(size() - 1);
}

void Variables::roll_back(Mark mark) {
  if (mark.definitions < definitions_.size())
    std::erase_if(definitions_by_hash_, [&](const auto& entry) { return entry.second >= mark.definitions; });
  definitions_.resize(mark.definitions);
  aliases_.resize(std::min(aliases_.size(), mark.definitions));
  idle_terms_.resize(mark.idle_terms);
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

std::string Variables::name(std::size_t variable) const {
  if (variable < visible_) return family_of(variable).member_name(variable - family_of(variable).first);
  if (const std::size_t h = variable - visible_; h < aliases_.size() && aliases_[h].first)
    return aliases_[h].first->member_name(aliases_[h].second);
  constexpr std::size_t most_terms = 4;
  const solvers::Row& row = definitions_[variable - visible_];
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

std::vector<solvers::Row> Variables::defining_rows() const {
  std::vector<solvers::Row> rows = definitions_;
  for (std::size_t k = 0; k < rows.size(); ++k) add_variable(rows[k], to_index(visible_ + k), -1);
  return rows;
}

}  // namespace sep::runtime
