#include "presolve/recentring.hpp"

#include "function/curves/quadratic.hpp"

namespace sep::solvers {
namespace {

/// Curves of x, as functions of z.
class RecentredCurves final : public Curves {
 public:
  struct Map {
    Column origin, width, lower, upper;

    [[nodiscard]] Map gather(const Indices& members) const {
      return {origin.gather(members), width.gather(members), lower.gather(members), upper.gather(members)};
    }
    [[nodiscard]] double x(std::size_t k, double z) const {
      return clip(origin[k] + width[k] * z, std::max(lower[k], -far_away), std::min(upper[k], far_away));
    }
  };

  RecentredCurves(CurvesPtr curves, Map map) : curves_(std::move(curves)), map_(std::move(map)) {}

  void evaluate(std::size_t first, std::size_t count, const double* z, const Jets& out) const override {
    Batch x{};
    for (std::size_t i = 0; i < count; ++i) x.at(i) = map_.x(first + i, z[i]);
    curves_->evaluate(first, count, x.data(), out);
    for (std::size_t i = 0; i < count; ++i) {
      out.slope[i] *= map_.width[first + i];
      out.curvature[i] *= map_.width[first + i] * map_.width[first + i];
    }
  }
  [[nodiscard]] Jet at(std::size_t member, double z) const override {
    const Jet jet = curves_->at(member, map_.x(member, z));
    const double width = map_.width[member];
    return {jet.value, jet.slope * width, jet.curvature * width * width, jet.value_size, jet.slope_size * width};
  }
  [[nodiscard]] CurvesPtr gather(const Indices& members) const override {
    return std::make_shared<RecentredCurves>(curves_->gather(members), map_.gather(members));
  }
  [[nodiscard]] bool outgrows_lines() const override { return curves_->outgrows_lines(); }
  [[nodiscard]] bool thread_safe() const override { return curves_->thread_safe(); }

 private:
  CurvesPtr curves_;
  Map map_;
};

Doubles origins_of(const Instance& instance) {
  Doubles origins;
  for (const Bend& bend : bends_of(instance)) origins.push_back(bend.origin);
  return origins;
}

}  // namespace

std::vector<Bend> bends_of(const Instance& instance) {
  std::vector<Bend> bends(instance.size);
  const auto visit = [&](const Terms& terms) {
    for (const Term& term : terms) {
      for (std::size_t k = 0; k < term.size(); ++k) {
        const Bend bend = term.curves->bend(k);
        Bend& own = bends[term.variables[k]];
        if (bend.is_sharper_than(own) || (own.width == 0 && own.origin == 0)) own = bend;
      }
    }
  };
  visit(instance.costs);
  for (const Row& row : instance.rows) visit(row.terms);
  for (std::size_t j = 0; j < bends.size(); ++j)
    bends[j].origin = clip(bends[j].origin, instance.lower[j], instance.upper[j]);
  return bends;
}

Recentring::Recentring(const Instance& original) : Recentring(original, origins_of(original)) {}

Recentring::Recentring(const Instance& original, std::span<const double> origins)
    : original_(original), origin_(Column::copy_of(origins)) {
  width_ = tabulate(original.size, [bends = bends_of(original)](std::size_t j) {
    return bends[j].width > 0 ? std::ldexp(1, std::clamp(std::ilogb(bends[j].width), -200, 200)) : 1;
  });
  centred_ = {original.size, (original.lower - origin_) / width_, (original.upper - origin_) / width_,
              centred(original.costs), original.constant};
  for (const Row& row : original.rows) centred_.rows.push_back(centred(row));
}

Terms Recentring::centred(const Terms& terms) const {
  Terms result;
  for (const Term& term : terms) {
    const auto map = RecentredCurves::Map{origin_, width_, original_.lower, original_.upper}.gather(term.variables);
    Term& own =
        result.emplace_back(Term{term.variables, {}, term.slope * map.width, term.offset + term.slope * map.origin});
    if (const Quadratic* quadratic = as_quadratic(term.curves)) {
      own.curves = std::make_shared<Quadratic>(quadratic->weight() * map.width * map.width,
                                               (quadratic->centre() - map.origin) / map.width);
    } else {
      own.curves = std::make_shared<RecentredCurves>(term.curves, map);
    }
  }
  return result;
}

Row Recentring::centred(const Row& row) const {
  PreciseSum shift;
  double size = 0;
  for (std::size_t k = 0; k < row.variables.size(); ++k) {
    shift += static_cast<long double>(row.coefficients[k]) * origin_[row.variables[k]];
    size += std::abs(row.coefficients[k] * origin_[row.variables[k]]);
  }
  return {row.variables,
          row.coefficients * width_.gather(row.variables),
          static_cast<double>(row.lower - shift.value()),
          static_cast<double>(row.upper - shift.value()),
          centred(row.terms),
          row.constants + size};
}

Point Recentring::apply(Point point) const {
  for (std::size_t j = 0; j < point.x.size(); ++j) point.x[j] = (point.x[j] - origin_[j]) / width_[j];
  return point;
}

Doubles Recentring::undo_ray(Doubles ray) const {
  for (std::size_t j = 0; j < ray.size(); ++j) ray[j] *= width_[j];
  return ray;
}

Point Recentring::undo(Point point) const {
  for (std::size_t j = 0; j < point.x.size(); ++j) {
    const double z = point.x[j];
    point.x[j] = z == centred_.lower[j]   ? original_.lower[j]
                 : z == centred_.upper[j] ? original_.upper[j]
                                          : clip(origin_[j] + width_[j] * z, original_.lower[j], original_.upper[j]);
  }
  return point;
}

}  // namespace sep::solvers
