#include "search/relaxation.hpp"

#include "check/activity.hpp"
#include "convex/convex.hpp"
#include "search/local.hpp"
#include "search/search.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

/// A range that keeps more than this share is not worth a new envelope.
constexpr double most_kept = 0.7;

/// A cost of whole numbers gains the chords between them.
Indices slots_to_envelop(const Functions& functions) {
  return where(functions.slots(), [&](std::size_t slot) {
    return !functions.is_convex(slot) || (functions.row(slot) == no_index && functions.is_integer(slot));
  });
}

/// How far the envelope lies below the function.
double shortfall_of(const Envelope& envelope, Arcs arcs, double x, bool has_breaks) {
  const auto segment = std::ranges::find_if(envelope, [&](const Segment& s) { return x <= s.to; });
  if (segment == envelope.end()) return 0;
  const bool is_bridged = segment->arc.term == nullptr && x > segment->from && x < segment->to;
  return is_bridged || has_breaks ? std::fmax(0.0, value_at(arcs, x) - segment->value(x)) : 0;
}

}  // namespace

Relaxation::Relaxation(const Functions& functions, Doubles centre)
    : functions_(functions),
      instance_(functions.instance()),
      centre_(std::move(centre)),
      least_(instance_.lower.expand(instance_.size)),
      most_(instance_.upper.expand(instance_.size)),
      enveloped_(functions, slots_to_envelop(functions)),
      next_symmetric_(symmetry_chains(functions)),
      previous_symmetric_(instance_.size, no_index),
      narrowed_(enveloped_.replaced().size(), {{0, not_a_number, not_a_number}, {}}) {
  for (std::size_t k = 0; k < narrowed_.size(); ++k) {
    const Index j = functions.variable(enveloped_.replaced()[k]);
    roots_.push_back(envelope_for(enveloped_.replaced()[k], instance_.lower[j], instance_.upper[j]));
    if (next_symmetric_[j] != no_index) previous_symmetric_[next_symmetric_[j]] = j;
  }
}

std::optional<Envelope> Relaxation::envelope_for(Index slot, double lower, double upper) const {
  if (lower > upper) return Envelope{};
  const Index j = functions_.variable(slot);
  return convex_envelope(functions_, slot, lower, upper,
                         functions_.is_integer(j) && !centre_.empty() ? centre_[j] : not_a_number);
}

const std::optional<Envelope>& Relaxation::envelope_of(std::size_t k) const {
  const Index j = functions_.variable(enveloped_.replaced()[k]);
  return lower_[j] == instance_.lower[j] && upper_[j] == instance_.upper[j] ? roots_[k] : narrowed_[k].second;
}

std::optional<Instance> Relaxation::of(const Region& region) {
  std::tie(lower_, upper_) = std::tie(least_, most_);
  for (const auto& [j, lower, upper] : region)
    std::tie(lower_[j], upper_[j]) = std::pair(std::max(lower, least_[j]), std::min(upper, most_[j]));
  for (std::size_t k = 0; k < narrowed_.size(); ++k) {
    const Index slot = enveloped_.replaced()[k];
    const Index j = functions_.variable(slot);
    auto& [limit, envelope] = narrowed_[k];
    if (&envelope_of(k) == &envelope && (limit.lower != lower_[j] || limit.upper != upper_[j]))
      narrowed_[k] = {{j, lower_[j], upper_[j]}, envelope_for(slot, lower_[j], upper_[j])};
    if (!envelope_of(k)) return std::nullopt;
  }
  return enveloped_.build(lower_, upper_, [&](std::size_t k) -> const Envelope& { return *envelope_of(k); });
}

bool Relaxation::narrow_all(double cutoff, const Control& control) {
  std::optional<Instance> program = of({});
  const Answer relaxed = program ? solve_convex(*program, {}, control.quiet()) : Answer{};
  if (relaxed.status != Status::optimal) return false;
  program->rows.push_back({{}, {}, -infinity, cutoff - program->constant, program->costs, std::abs(program->constant)});
  for (Row& row : program->rows) row = row.curved() ? linearised(row, relaxed.x) : row;
  program->constant = 0;
  bool has_narrowed = false;
  for (Index j = 0; j < instance_.size && !control.should_stop(); ++j) {
    const double range = most_[j] - least_[j];
    if (functions_.is_convex_in(j) || !functions_.breaks(j).empty() || !(range > 0)) continue;
    for (const double way : {1.0, -1.0}) {
      double& end = way > 0 ? least_[j] : most_[j];
      if (relaxed.x[j] == end) continue;
      program->costs = {linear_term(Indices::run(0, instance_.size),
                                    tabulate(instance_.size, [&](std::size_t k) { return k == j ? way : 0; }))};
      const double bound = solve_convex(*program, {}, control.quiet()).bound - certified_within * range;
      if (bound > way * end) end = way * (functions_.is_integer(j) ? std::ceil(bound) : bound);
    }
    has_narrowed = has_narrowed || most_[j] - least_[j] < most_kept * range;
  }
  return has_narrowed;
}

Doubles Relaxation::inside(Doubles x) const {
  for (const Break& gap : instance_.breaks)
    x[gap.variable] = clip(x[gap.variable], lower_[gap.variable], upper_[gap.variable]);
  return x;
}

void Relaxation::reduce(std::span<Region> halves, const Instance& relaxation, const Answer& relaxed,
                        double room) const {
  const Doubles& x = relaxed.x;
  const Aty aty = aty_of(relaxation, x, relaxed.prices);
  Region cuts;
  visit_variables(relaxation.costs, x.data(), [&](Index j, const Derivatives& f) {
    const double way = x[j] == lower_[j] ? 1 : x[j] == upper_[j] ? -1 : 0;
    const double rate = way * (f.slope - aty.value[j]) - certified_within * (std::abs(f.slope) + aty.size[j]);
    const bool is_flawless = functions_.is_convex_in(j) && !functions_.is_integer(j);
    if (is_flawless || !functions_.breaks(j).empty() ||
        !(rate > 0 && room / rate < most_kept * (upper_[j] - lower_[j])))
      return;
    // A kink in a row would make the rate one-sided.
    if (std::ranges::any_of(functions_.slots_of(j).subspan(1),
                            [&](Index slot) { return relaxed.prices[functions_.row(slot)] != 0; }))
      return;
    const double reach = functions_.is_integer(j) ? std::floor(room / rate) : room / rate;
    const double end = x[j] + way * reach;
    const double safe = functions_.is_integer(j) ? end : std::nextafter(end, way * infinity);
    cuts.push_back({j, way > 0 ? lower_[j] : safe, way > 0 ? safe : upper_[j]});
  });
  for (Region& half : halves) {
    Vec<Index> place(instance_.size, no_index);
    for (Index k = 0; k < half.size(); ++k) place[half[k].variable] = k;
    for (const Limit& cut : cuts) {
      Limit& limit = place[cut.variable] != no_index ? half[place[cut.variable]] : half.emplace_back(cut);
      std::tie(limit.lower, limit.upper) =
          std::pair(std::max(limit.lower, cut.lower), std::min(limit.upper, cut.upper));
    }
  }
}

Instance Relaxation::confined() const {
  Instance part = instance_;
  part.lower = Column(lower_);
  part.upper = Column(upper_);
  std::erase_if(part.breaks,
                [&](const Break& gap) { return gap.below < lower_[gap.variable] || gap.above > upper_[gap.variable]; });
  return part;
}

/// What one unit of each curved row is worth in cost, if the point breaks it.
Doubles Relaxation::row_weights(const Answer& relaxed) const {
  Doubles weights(instance_.rows.size(), 0.0);
  for (std::size_t i = 0; !instance_.convex && i < weights.size(); ++i) {
    const Row& row = instance_.rows[i];
    if (!row.curved()) continue;
    const Activity activity = activity_of(row, relaxed.x);
    const double size = finite_or(constants_of(row) + activity.size, 1);
    if (violation_of(row, activity) <= feasible_within * size) continue;
    const double price = i < relaxed.prices.size() ? finite_or(std::abs(relaxed.prices[i]), 0) : 0;
    const double objective = finite_or(std::abs(relaxed.objective), 0);
    weights[i] = price + (objective > 0 ? objective : 1) / size;
  }
  return weights;
}

/// How far `x` is from a value that the variable can take, as a share of the distance between two such.
double Relaxation::fraction_of(Index j, double x) const {
  const Break* gap = nearest_break(j, x);
  if (gap != nullptr && x > gap->below && x < gap->above)
    return std::min(x - gap->below, gap->above - x) / (gap->above - gap->below);
  return functions_.is_integer(j) ? std::abs(x - std::round(x)) : 0;
}

/// The most fractional variable, or else the one whose functions the relaxation understates most. Of several alike, the
/// middle one, which halves a chain of symmetric variables.
Index Relaxation::worst_variable(const Answer& relaxed) const {
  const Doubles& x = relaxed.x;
  const Doubles weights = row_weights(relaxed);
  Doubles shortfalls(instance_.size, 0.0);
  for (std::size_t k = 0; k < roots_.size(); ++k) {
    const Index slot = enveloped_.replaced()[k];
    const Index j = functions_.variable(slot);
    const double weight = slot == j ? 1 : weights[functions_.row(slot)];
    if (weight > 0 && lower_[j] < upper_[j])
      shortfalls[j] +=
          weight * shortfall_of(*envelope_of(k), functions_.arcs(slot), x[j], nearest_break(j, x[j]) != nullptr);
  }
  std::pair<double, double> worst{0, 0};
  std::vector<Index> alike;
  for (Index j = 0; j < instance_.size; ++j) {
    const double fraction = fraction_of(j, x[j]);
    const std::pair flaw{fraction > whole_within ? fraction : 0,
                         fraction > 0 ? std::max(shortfalls[j], nearly_zero) : shortfalls[j]};
    if (flaw > worst) alike.clear();
    if (flaw >= worst && flaw.second > 0) alike.push_back(j);
    worst = std::max(worst, flaw);
  }
  return alike.empty() ? no_index : alike[alike.size() / 2];
}

/// Of those inside the region; null if there is none.
const Break* Relaxation::nearest_break(Index j, double x) const {
  const Break* nearest = nullptr;
  const auto distance = [&](const Break& gap) { return std::max(gap.below - x, x - gap.above); };
  for (const Break& gap : functions_.breaks(j)) {
    if (gap.below < lower_[j] || gap.above > upper_[j]) continue;
    if (nearest == nullptr || distance(gap) < distance(*nearest)) nearest = &gap;
  }
  return nearest;
}

/// A change of bend or a kink near `x`, since the envelope is exact on a convex arc; failing that, near `x` itself.
double Relaxation::cut_point(Index j, double x) const {
  if (functions_.is_integer(j)) return x < upper_[j] ? std::floor(x) : x - 1;
  double nearest = infinity;
  for (const Index slot : functions_.slots_of(j)) {
    const Arcs arcs = functions_.arcs(slot);
    for (std::size_t k = 1; k < arcs.size(); ++k) {
      const double joint = arcs[k].from();
      const bool matters = arcs[k].term->concave || arcs[k - 1].term->concave || bends_down_before(arcs, k);
      if (matters && joint > lower_[j] && joint < upper_[j] && std::abs(joint - x) < std::abs(nearest - x))
        nearest = joint;
    }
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

std::vector<Region> Relaxation::split(const Region& region, const Answer& relaxed) const {
  const Index j = worst_variable(relaxed);
  return j != no_index ? halves_at(region, j, relaxed.x[j]) : std::vector<Region>();
}

std::vector<Region> Relaxation::split_endless(const Region& region, std::span<const double> ray) const {
  for (const Break& gap : instance_.breaks) {
    const Index j = gap.variable;
    const bool runs_off = ray.empty() ? std::isinf(lower_[j]) && std::isinf(upper_[j]) : ray[j] != 0;
    if (runs_off && gap.below >= lower_[j] && gap.above <= upper_[j])
      return {narrowed(region, j, -infinity, gap.below), narrowed(region, j, gap.above, infinity)};
  }
  return {};
}

std::vector<Region> Relaxation::split_at_jump(const Region& region, const Doubles& x) const {
  for (const Break& gap : instance_.breaks) {
    const Index j = gap.variable;
    if (gap.is_jump() && nearest_break(j, x[j]) == &gap) return halves_at(region, j, x[j]);
  }
  return {};
}

std::vector<Region> Relaxation::split_whole(const Region& region, const Doubles& x, const Doubles& ray) const {
  for (Index j = 0; j < instance_.size; ++j) {
    if (functions_.is_integer(j) && ray[j] == 0 && lower_[j] < upper_[j]) return halves_at(region, j, x[j]);
  }
  return {};
}

std::vector<Region> Relaxation::halves_at(const Region& region, Index j, double x) const {
  const Break* gap = nearest_break(j, x);
  const double cut = gap != nullptr ? gap->below : cut_point(j, x);
  const double resume = gap != nullptr ? gap->above : functions_.is_integer(j) ? cut + 1 : cut;
  if (!(cut < upper_[j] && resume > lower_[j])) return {};
  std::vector<Region> halves{narrowed(region, j, -infinity, cut), narrowed(region, j, resume, infinity)};
  if (x > (cut + resume) / 2) std::swap(halves[0], halves[1]);
  return halves;
}

}  // namespace sep::solvers
