#include "search/relaxation.hpp"

#include "search/search.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

std::vector<bool> integer_flags(const Instance& instance) {
  std::vector<bool> flags(instance.size);
  for (std::size_t k = 0; k < instance.integers.size(); ++k) flags[instance.integers[k]] = true;
  return flags;
}

std::vector<bool> needs_envelope(std::vector<bool> flags, const CostLookup& costs) {
  for (std::size_t j = 0; j < flags.size(); ++j) flags[j] = flags[j] || !costs.is_convex(j);
  return flags;
}

}  // namespace

Relaxation::Relaxation(const Instance& instance, const CostLookup& costs, Doubles centre)
    : instance_(instance),
      costs_(costs),
      centre_(std::move(centre)),
      is_integer_(integer_flags(instance)),
      enveloped_(instance, needs_envelope(is_integer_, costs)),
      next_symmetric_(symmetry_chains(instance, costs, is_integer_)),
      previous_symmetric_(instance.size, no_index),
      narrowed_(enveloped_.replaced().size(), {{0, not_a_number, not_a_number}, {}}) {
  for (std::size_t k = 0; k < narrowed_.size(); ++k) {
    const Index j = enveloped_.replaced()[k];
    roots_.push_back(envelope_for(j, instance.lower[j], instance.upper[j]));
    if (next_symmetric_[j] != no_index) previous_symmetric_[next_symmetric_[j]] = j;
  }
}

Envelope Relaxation::envelope_for(Index j, double lower, double upper) const {
  return lower > upper
             ? Envelope{}
             : convex_envelope(costs_, j, lower, upper, is_integer_[j] && !centre_.empty() ? centre_[j] : not_a_number);
}

const Envelope& Relaxation::envelope_of(std::size_t k) const {
  const Index j = enveloped_.replaced()[k];
  return lower_[j] == instance_.lower[j] && upper_[j] == instance_.upper[j] ? roots_[k] : narrowed_[k].second;
}

Instance Relaxation::of(const Region& region) {
  lower_ = instance_.lower.expand(instance_.size);
  upper_ = instance_.upper.expand(instance_.size);
  for (const Limit& limit : region)
    std::tie(lower_[limit.variable], upper_[limit.variable]) = std::pair(limit.lower, limit.upper);
  return enveloped_.build(lower_, upper_, [&](std::size_t k) -> const Envelope& {
    const Index j = enveloped_.replaced()[k];
    auto& [limit, envelope] = narrowed_[k];
    if (&envelope_of(k) == &envelope && (limit.lower != lower_[j] || limit.upper != upper_[j])) {
      narrowed_[k] = {{j, lower_[j], upper_[j]}, envelope_for(j, lower_[j], upper_[j])};
    }
    return envelope_of(k);
  });
}

/// The most fractional variable, or else the one whose cost the relaxation understates most. Of several alike, the
/// middle one, which halves a chain of symmetric variables.
Index Relaxation::worst_variable(const Doubles& x) const {
  std::pair<double, double> worst{0, 0};
  std::vector<Index> alike;
  for (std::size_t k = 0; k < roots_.size(); ++k) {
    const Index j = enveloped_.replaced()[k];
    const Envelope& envelope = envelope_of(k);
    const auto segment = std::ranges::find_if(envelope, [&](const Segment& s) { return x[j] > s.from && x[j] < s.to; });
    const double fraction = is_integer_[j] ? std::abs(x[j] - std::round(x[j])) : 0;
    const bool bridged = segment != envelope.end() && segment->arc.term == nullptr;
    const double shortfall = bridged ? std::max(0.0, costs_.at(j, x[j]).value - segment->value(x[j])) : 0;
    const std::pair flaw{fraction > whole_within ? fraction : 0,
                         fraction > 0 ? std::max(shortfall, nearly_zero) : shortfall};
    if (flaw > worst) alike.clear();
    if (flaw >= worst && flaw.second > 0) alike.push_back(j);
    worst = std::max(worst, flaw);
  }
  return alike.empty() ? no_index : alike[alike.size() / 2];
}

/// A change of bend or a kink near `x`, since the envelope is exact on a convex arc; failing that, near `x` itself.
double Relaxation::cut_point(Index j, double x) const {
  if (is_integer_[j]) return x < upper_[j] ? std::floor(x) : x - 1;
  double nearest = infinity;
  const std::span<const Arc> arcs = costs_.arcs(j);
  for (std::size_t k = 1; k < arcs.size(); ++k) {
    const double joint = arcs[k].from();
    const bool matters = arcs[k].term->concave || arcs[k - 1].term->concave || costs_.bends_down_before(j, k);
    if (matters && joint > lower_[j] && joint < upper_[j] && std::abs(joint - x) < std::abs(nearest - x))
      nearest = joint;
  }
  const double margin = 0.2 * (upper_[j] - lower_[j]);
  return finite_or(nearest, clip(x, lower_[j] + margin, upper_[j] - margin));
}

/// Symmetric variables can swap places in any plan, so it is enough to search those in which each is at least the next.
Region Relaxation::narrowed(Region region, Index j, double lower, double upper) const {
  const Vec<Index>& along = upper < infinity ? next_symmetric_ : previous_symmetric_;
  for (Index symmetric = j; symmetric != no_index; symmetric = along[symmetric]) {
    if (lower <= lower_[symmetric] && upper >= upper_[symmetric]) break;
    const Limit limit{symmetric, std::max(lower, lower_[symmetric]), std::min(upper, upper_[symmetric])};
    const auto old = std::ranges::find(region, symmetric, &Limit::variable);
    (old != region.end() ? *old : region.emplace_back()) = limit;
  }
  return region;
}

std::vector<Region> Relaxation::split(const Region& region, const Doubles& x) const {
  const Index j = worst_variable(x);
  return j != no_index ? halves_at(region, j, x[j]) : std::vector<Region>();
}

std::vector<Region> Relaxation::split_whole(const Region& region, const Doubles& x, const Doubles& ray) const {
  for (Index j = 0; j < instance_.size; ++j) {
    if (is_integer_[j] && ray[j] == 0 && lower_[j] < upper_[j]) return halves_at(region, j, x[j]);
  }
  return {};
}

std::vector<Region> Relaxation::halves_at(const Region& region, Index j, double x) const {
  const double cut = cut_point(j, x);
  const double resume = is_integer_[j] ? cut + 1 : cut;
  if (cut >= upper_[j] || resume <= lower_[j]) return {};
  std::vector<Region> halves{narrowed(region, j, -infinity, cut), narrowed(region, j, resume, infinity)};
  if (x > (cut + resume) / 2) std::swap(halves[0], halves[1]);
  return halves;
}

}  // namespace sep::solvers
