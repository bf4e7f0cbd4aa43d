#include "presolve/kink_splitting.hpp"

namespace sep::solvers {
namespace {

/// Every (variable, kink) strictly inside the bounds, in order.
std::vector<std::pair<Index, double>> kinks_of(const Instance& instance) {
  std::vector<std::pair<Index, double>> kinks;
  const auto collect = [&](const Terms& terms) {
    for (const Term& term : terms) {
      for (std::size_t k = 0; term.piece && k < term.size(); ++k) {
        const Index j = term.variables[k];
        if (term.from[k] > instance.lower[j] && term.from[k] < instance.upper[j]) kinks.emplace_back(j, term.from[k]);
      }
    }
  };
  collect(instance.costs);
  for (const Row& row : instance.rows) collect(row.terms);
  std::ranges::sort(kinks);
  kinks.erase(std::unique(kinks.begin(), kinks.end()), kinks.end());
  return kinks;
}

}  // namespace

KinkSplitting::KinkSplitting(const Instance& original) : original_(original) {
  if (!original.ranks().any(original.has_pieces())) return;
  Instance& smooth = smooth_.emplace();
  cut_variables();
  smooth.constant = original.constant + original.ranks().total(cut_terms(original.costs, smooth.costs));
  smooth.split = original.split;
  Doubles shifts(original.rows.size());
  for (std::size_t i = 0; i < shifts.size(); ++i) smooth.rows.push_back(cut_row(original.rows[i], shifts[i]));
  add_up_shared(original, shifts);
  for (std::size_t i = 0; i < shifts.size(); ++i) {
    Row& row = smooth.rows[i];
    std::tie(row.lower, row.upper, row.constants) =
        std::tuple(row.lower + shifts[i], row.upper + shifts[i], row.constants + std::abs(shifts[i]));
  }
}

void KinkSplitting::cut_variables() {
  const auto kinks = kinks_of(original_);
  auto kink = kinks.begin();
  Doubles lower;
  Doubles upper;
  for (Index j = 0; j < original_.size; ++j) {
    first_.push_back(to_index(lower.size()));
    lower.push_back(original_.lower[j]);
    for (; kink != kinks.end() && kink->first == j; ++kink) {
      upper.push_back(kink->second);
      lower.push_back(kink->second);
    }
    upper.push_back(original_.upper[j]);
    origins_.resize(lower.size(), j);
  }
  first_.push_back(to_index(lower.size()));
  smooth_->size = lower.size();
  smooth_->lower = Column(std::move(lower));
  smooth_->upper = Column(std::move(upper));
}

double KinkSplitting::cut_terms(const Terms& terms, Terms& smooth) const {
  Sum counted_twice;
  for (const Term& term : terms) {
    Vec<Index> members;
    Vec<Index> stretches;
    for (std::size_t k = 0; k < term.size(); ++k) {
      const Index j = term.variables[k];
      for (Index z = first_[j]; z < first_[j + 1]; ++z) {
        if (!term.covers(k, smooth_->lower[z])) continue;
        members.push_back(to_index(k));
        stretches.push_back(z);
        if (z > first_[j]) counted_twice += term.at(k, smooth_->lower[z]).value;
      }
    }
    if (members.empty()) continue;
    const Term cut = term.gather(Indices(std::move(members)));
    smooth.push_back({Indices(std::move(stretches)), cut.curves, cut.slope, cut.offset});
  }
  return -counted_twice.value();
}

Row KinkSplitting::cut_row(const Row& row, double& rise) const {
  Row cut{{}, {}, row.lower, row.upper, {}, row.constants, row.is_shared};
  Sum shift;
  shift += -cut_terms(row.terms, cut.terms);
  Vec<Index> stretches;
  Doubles coefficients;
  for (std::size_t k = 0; k < row.variables.size(); ++k) {
    const Index j = row.variables[k];
    for (Index z = first_[j]; z < first_[j + 1]; ++z) {
      stretches.push_back(z);
      coefficients.push_back(row.coefficients[k]);
      if (z > first_[j]) shift += row.coefficients[k] * smooth_->lower[z];
    }
  }
  cut.variables = Indices(std::move(stretches));
  cut.coefficients = Column(std::move(coefficients));
  rise = shift.value();
  return cut;
}

Doubles KinkSplitting::undo_ray(Doubles ray) const {
  Doubles restored(original_.size, 0.0);
  for (std::size_t z = 0; z < ray.size(); ++z) restored[origin(z)] += ray[z];
  return restored;
}

Point KinkSplitting::apply(Point point) const {
  if (!smooth_ || point.x.empty()) return point;
  const Doubles& x = point.x;
  Doubles z(instance().size);
  for (std::size_t k = 0; k < z.size(); ++k) z[k] = clip(x[origin(k)], instance().lower[k], instance().upper[k]);
  point.x = std::move(z);
  return point;
}

Point KinkSplitting::undo(Point point) const {
  if (!smooth_ || point.x.empty()) return point;
  const Doubles& z = point.x;
  Doubles x(original_.size);
  for (std::size_t j = 0; j < x.size(); ++j) {
    Index filling = first_[j];
    while (filling + 1 < first_[j + 1] && z[filling] == smooth_->upper[filling]) ++filling;
    double value = z[filling];
    for (Index later = filling + 1; later < first_[j + 1]; ++later) value += z[later] - smooth_->lower[later];
    x[j] = clip(value, original_.lower[j], original_.upper[j]);
  }
  point.x = std::move(x);
  return point;
}

}  // namespace sep::solvers
