#include "model/mps/problem.hpp"

#include "model/composition.hpp"
#include "model/declaration.hpp"

namespace sep::runtime {

/// The objective has x'Qx/2. QUADOBJ lists one triangle of Q, and QMATRIX both; other writers differ, so the entries
/// tell.
bool QpsProblem::lists_both_triangles() const {
  std::vector<std::tuple<Index, Index, double>> entries;
  entries.reserve(cross_terms_.value.size());
  for (std::size_t e = 0; e < cross_terms_.value.size(); ++e)
    entries.emplace_back(cross_terms_.first[e], cross_terms_.second[e], cross_terms_.value[e]);
  std::ranges::sort(entries);
  const auto mirrored = std::ranges::count_if(entries, [&](const auto& entry) {
    const auto& [i, j, value] = entry;
    const auto found = std::ranges::lower_bound(entries, std::tuple(j, i, -infinity));
    return found != entries.end() && std::get<0>(*found) == j && std::get<1>(*found) == i;
  });
  const bool both = mirrored == std::ssize(entries);
  if ((mirrored > 0 && !both) || (matrix_section_ == "quadobj" && both) || (matrix_section_ == "qmatrix" && !both)) {
    fail(first_cross_term_, "it is unclear whether these cross terms are meant once or twice",
         "list each pair of columns once under QUADOBJ, or in both orders under QMATRIX");
  }
  return both;
}

Separable QpsProblem::cross_terms(Variables& variables) const {
  const std::size_t count = cross_terms_.value.size();
  const Indices factors =
      list_of(2 * count, [&](std::size_t i) { return (i % 2 == 0 ? cross_terms_.first : cross_terms_.second)[i / 2]; });
  Separable products = members_of({Composite::Type::product, count, Separable::of(factors, {}, first_cross_term_),
                                   list_of(2 * count, [](std::size_t i) { return i / 2; }), first_cross_term_},
                                  variables);
  products.multiply(Column(cross_terms_.value) * (lists_both_triangles() ? 0.5 : 1));
  return products.summed(Indices::repeat(0, count), 1);
}

Column QpsProblem::column_values(double QpsColumn::*member) const {
  return tabulate(columns_.size(), [&](std::size_t j) { return columns_[j].*member; });
}

/// Each run of columns of one kind is one family.
std::shared_ptr<Variables> QpsProblem::make_variables(std::vector<Bounds>& bounds) const {
  auto variables = std::make_shared<Variables>();
  const Column lower = column_values(&QpsColumn::lower);
  const Column upper = column_values(&QpsColumn::upper);
  const auto kind = [&](std::size_t j) { return std::pair(columns_[j].integer, columns_[j].or_zero); };
  for (std::size_t first = 0, end = 0; first < columns_.size(); first = end) {
    Texts names;
    for (; end < columns_.size() && kind(end) == kind(first); ++end) names.push_back(column_names_.names()[end]);
    const FieldPtr spelling = text_field(std::move(names));
    Family family{{"", domain_of({spelling, nullptr}), spelling, {}}, 0, columns_[first].integer};
    const Indices members = Indices::run(first, end - first);
    bounds.push_back({members, lower.gather(members), upper.gather(members), {}});
    if (columns_[first].or_zero) allow_zero(family, bounds.back());
    variables->add(std::move(family));
  }
  return variables;
}

void QpsProblem::add_rows(Model& model) {
  const Indices kept = where(rows_.size(), [&](std::size_t i) { return rows_[i].type != 'N'; });
  Vec<Index> cell_of(rows_.size());
  Texts names;
  for (std::size_t k = 0; k < kept.size(); ++k) {
    cell_of[kept[k]] = to_index(k);
    names.push_back(row_names_.names()[kept[k]]);
  }
  for (Index& row : entry_rows_) row = cell_of[row];
  const FieldPtr spelling = text_field(std::move(names));
  auto relation = std::make_shared<Relation>(Relation{{"", domain_of({spelling, nullptr}), spelling, {}}, true});
  Separable body{
      kept.size(),
      0,
      {{Indices(std::move(entry_rows_)), Indices(std::move(entry_columns_)), Column(std::move(entries_)), {}, {}}}};
  add_link(model, *relation, std::move(body),
           tabulate(kept.size(), [&](std::size_t k) { return rows_[kept[k]].sides().first; }),
           tabulate(kept.size(), [&](std::size_t k) { return rows_[kept[k]].sides().second; }));
  model.relations.push_back(std::move(relation));
}

Model QpsProblem::to_model() {
  const Indices all = Indices::run(0, columns_.size());
  const Indices one_cell = Indices::repeat(0, all.size());
  std::vector<Bounds> bounds;
  const std::shared_ptr<Variables> variables = make_variables(bounds);
  Model model{variables, Named{objective_ != no_index ? std::string(row_names_.names()[objective_]) : ""}, maximize_};
  model.cost = {1,
                objective_ != no_index ? -rows_[objective_].side : 0,
                {{one_cell, all, column_values(&QpsColumn::cost), {}, {}},
                 {one_cell, all, column_values(&QpsColumn::square), Formula(Fn::power, {Formula()}, {2}), {}}}};
  if (!cross_terms_.value.empty()) model.cost.add(cross_terms(*variables));
  model.cost.multiply(model.sense());
  model.bounds = std::move(bounds);
  add_rows(model);
  model.warnings = std::move(warnings_);
  return model;
}

}  // namespace sep::runtime
