#include "certificate/certificate.hpp"

#include <optional>

#include "certificate/passes.hpp"

namespace sep::solvers {
namespace {

/// error/scale after taking off the allowance for rounding. 0/0 is 0, and NaN is as bad as can be.
double relative(double error, double allowance, double scale) {
  if (error <= allowance && std::isfinite(allowance)) return 0;
  const double ratio = (error - allowance) / scale;
  return ratio >= 0 ? ratio : error <= 0 ? 0 : infinity;
}

bool within_bounds(const Instance& instance, std::span<const double> x) {
  return x.size() == instance.size && all_within(x.size(), x.data(), instance.lower.from(0), instance.upper.from(0));
}

double distance_past_noise(const Activity& activity, double side) {
  return std::max(0.0, std::abs(activity.value - side) - activity.noise - rounding * std::abs(side));
}

double violation(const Row& row, const Activity& activity) {
  if (!std::isfinite(activity.value)) return infinity;
  const double nearest = clip(activity.value, row.lower, row.upper);
  if (row.lower > row.upper || std::isinf(nearest)) return infinity;
  const double excess = distance_past_noise(activity, nearest);
  return relative(excess, 0, activity.size + std::abs(nearest));
}

void add_curved_pull(const Term& term, std::span<const double> x, double price, Pull& pull) {
  visit_members(term, x.data(), 0, term.size(), [&](std::size_t k, Index j, const Derivatives& g) {
    if (term.piece && x[j] == term.to[k]) pull.kink[j] += price * g.slope;
    if (!term.covers(k, x[j])) return;
    if (term.piece && x[j] == term.from[k]) pull.kink[j] -= price * g.slope;
    pull.value[j] += price * g.slope;
    pull.size[j] += std::abs(price) * (std::abs(g.slope - term.slope[k]) + std::abs(term.slope[k]));
    pull.noise[j] += rounding * finite_or(std::abs(price * g.curvature * x[j]), 0);
  });
}

/// The costs' share of the assessment.
struct CostTally {
  Sum objective;
  double size = 0;
  double dual = 0;

  CostTally& operator+=(const CostTally& other) {
    objective += other.objective.value();
    size += other.size;
    dual = std::max(dual, other.dual);
    return *this;
  }
};

/// Tests that moving a variable either way, where it can move, gains nothing.
class Stationarity {
 public:
  /// `pull` starts at variable `first_pulled`.
  Stationarity(const Instance& instance, const Term& term, std::span<const double> x, const Pull& pull,
               Index first_pulled = 0)
      : instance_(instance), term_(term), x_(x), pull_(pull), first_pulled_(first_pulled) {}

  [[nodiscard]] CostTally over(std::size_t begin, std::size_t end, double worst = 0) const {
    CostTally tally{{}, 0, worst};
    visit_members(term_, x_.data(), begin, end, [&](std::size_t k, Index j, const Derivatives& f) {
      const double x = x_[j];
      if (term_.covers(k, x)) {
        tally.objective += f.value;
        tally.size += std::abs(f.value);
        if (x < instance_.upper[j]) test(k, j, f.slope, 1, tally.dual);
      }
      const bool covers_below = !term_.piece || (x > term_.from[k] && x <= term_.to[k]);
      if (covers_below && x > instance_.lower[j]) test(k, j, f.slope, -1, tally.dual);
    });
    return tally;
  }

 private:
  void test(std::size_t k, Index j, double slope, double direction, double& worst) const {
    const bool curved = !pull_.kink.empty();
    const double pull = pull_.value[j - first_pulled_] + (curved && direction < 0 ? pull_.kink[j] : 0);
    const double gain = direction * (pull - slope);
    const double linear = term_.slope[k];
    const double size = std::abs(slope - linear) + std::abs(linear) + pull_.size[j - first_pulled_];
    if (gain <= 0 || (std::isfinite(size) && gain <= (worst + rounding) * size)) return;

    // x is only known to a few ulps, so the slope counts as matched if it is matched that close by.
    const double x = x_[j];
    const double step = std::max(rounding * std::abs(x), std::numeric_limits<double>::min());
    const double nearby = clip(x + direction * step, instance_.lower[j], instance_.upper[j]);
    const Jet jet = term_.curves->at(k, nearby);
    const double curve = static_cast<double>(jet.slope);
    const double exact_size = std::abs(curve) + std::abs(linear) + pull_.size[j - first_pulled_];
    const double noise = rounding * finite_or(exact_size + static_cast<double>(jet.slope_size), 0);
    worst = std::max(worst,
                     relative(direction * (pull - curve - linear), noise + (curved ? pull_.noise[j] : 0), exact_size));
  }

  const Instance& instance_;
  const Term& term_;
  std::span<const double> x_;
  const Pull& pull_;
  Index first_pulled_;
};

/// All that the assessment needs to know of a point within its bounds.
struct Survey {
  std::vector<Activity> rows;
  CostTally costs;
};

template <class Total, class Work>
void add_members(Total& total, const Term& term, unsigned threads, Work work) {
  total += sum_chunks<Total>(term.size(), term.curves->thread_safe() ? threads : 1, work);
}

std::optional<Survey> survey_of(const Instance& instance, std::span<const double> x, std::span<const double> prices,
                                unsigned threads) {
  if (!within_bounds(instance, x)) return std::nullopt;
  Survey survey;
  survey.rows.reserve(instance.rows.size());
  for (const Row& row : instance.rows) survey.rows.push_back(activity_of(row, x));
  const Pull pull = pull_of(instance, x, prices);
  for (const Term& term : instance.costs) {
    add_members(survey.costs, term, threads, [&](std::size_t begin, std::size_t end) {
      return Stationarity(instance, term, x, pull).over(begin, end);
    });
  }
  return survey;
}

/// Whether the costs and rows are plain columns, which one pass can check a batch at a time.
bool is_columnar(const Instance& instance) {
  std::size_t members = 0;
  for (const Term& term : instance.costs) members += term.variables.is_run() ? term.size() : 0;
  return instance.size >= batch_size && members == instance.size && !instance.has_pieces() &&
         std::ranges::all_of(instance.rows,
                             [&](const Row& row) { return !row.curved() && row.variables.is_all(instance.size); });
}

/// A survey of some of the variables.
struct ColumnTally {
  explicit ColumnTally(std::size_t rows = 0) : values(rows), sizes(rows) {}

  std::vector<Sum> values;
  std::vector<double> sizes;
  CostTally costs;
  bool within = true;

  ColumnTally& operator+=(const ColumnTally& other) {
    for (std::size_t i = 0; i < values.size(); ++i) {
      values[i] += other.values[i].value();
      sizes[i] += other.sizes[i];
    }
    costs += other.costs;
    within = within && other.within;
    return *this;
  }
};

/// A vector pass clears most batches. One in any doubt is tested variable by variable.
ColumnTally tally_columns(const Instance& instance, const Term& term, std::span<const double> x,
                          std::span<const double> prices, std::size_t begin, std::size_t end) {
  ColumnTally tally(prices.size());
  CostTally& costs = tally.costs;
  Pull pull{Doubles(batch_size), Doubles(batch_size)};
  std::vector<View> rows(prices.size());
  Evaluated batch;  // filled before use
  for_batches(begin, end, [&](std::size_t first, std::size_t count) {
    const Index j = term.variables[first];
    tally.within = tally.within && all_within(count, &x[j], instance.lower.from(j), instance.upper.from(j));
    if (!tally.within) return;
    for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = instance.rows[i].coefficients.from(j);
    pull_of_rows(count, prices, rows.data(), pull.value.data(), pull.size.data());
    for (std::size_t i = 0; i < rows.size(); ++i) {
      const ExactSums sums = exact_dot(count, rows[i], &x[j]);
      tally.values[i] += sums.total;
      tally.sizes[i] += sums.size;
    }
    batch.first = first;
    batch.count = count;
    batch.fill(term, x.data());
    if (all_stationary({count, batch.x.data(), batch.slope.data(), term.slope.from(first), instance.lower.from(j),
                        instance.upper.from(j), pull.value.data(), pull.size.data()},
                       costs.dual + rounding)) {
      const ExactSums values = exact_dot(count, {nullptr, 1}, batch.value.data());
      costs.objective += values.total;
      costs.size += values.size;
    } else {
      costs += Stationarity(instance, term, x, pull, j).over(first, first + count, costs.dual);
    }
  });
  return tally;
}

std::optional<Survey> survey_of_columns(const Instance& instance, std::span<const double> x,
                                        std::span<const double> prices, unsigned threads) {
  ColumnTally tally(prices.size());
  for (const Term& term : instance.costs) {
    add_members(tally, term, threads, [&](std::size_t begin, std::size_t end) {
      return tally_columns(instance, term, x, prices, begin, end);
    });
  }
  if (!tally.within) return std::nullopt;
  Survey survey{std::vector<Activity>(prices.size()), tally.costs};
  for (std::size_t i = 0; i < prices.size(); ++i)
    survey.rows[i] = {tally.values[i].value(), tally.sizes[i], rounding * tally.sizes[i]};
  return survey;
}

}  // namespace

double Assessment::worst() const {
  const bool sound = std::isfinite(objective) && !std::isnan(certificate.primal + certificate.dual + certificate.gap);
  return sound ? std::max({certificate.primal, certificate.dual, certificate.gap}) : infinity;
}

Activity activity_of(const Row& row, std::span<const double> x) {
  Sum value;
  double size = 0;
  double drift = 0;
  const View coefficients = row.coefficients.from(0);
  const bool in_vectors = row.variables.is_run() && row.variables.size() >= batch_size;
  if (in_vectors) {
    const ExactSums sums = exact_dot(row.variables.size(), coefficients, &x[row.variables[0]]);
    value += sums.total;
    size = sums.size;
  }
  for (std::size_t k = 0; !in_vectors && k < row.variables.size(); ++k) {
    const double term = coefficients[k] * x[row.variables[k]];
    value += term;
    size += std::abs(term);
  }
  visit_variables(row.terms, x.data(), [&](Index j, const Derivatives& g) {
    value += g.value;
    size += std::abs(g.value);
    drift += finite_or(std::abs(g.slope * x[j]), 0);
  });
  return {value.value(), size, rounding * (size + drift)};
}

Pull pull_of(const Instance& instance, std::span<const double> x, std::span<const double> prices) {
  const std::size_t curved_size = instance.has_curved_rows() ? instance.size : 0;
  Pull pull{Doubles(instance.size, 0.0), Doubles(instance.size, 0.0), Doubles(curved_size, 0.0),
            Doubles(curved_size, 0.0)};
  for (std::size_t i = 0; i < instance.rows.size(); ++i) {
    const Row& row = instance.rows[i];
    const double price = prices[i];
    if (price == 0) continue;
    const View coefficients = row.coefficients.from(0);
    for (std::size_t k = 0; k < row.variables.size(); ++k) {
      const Index j = row.variables[k];
      const double term = times(price, coefficients[k]);
      pull.value[j] += term;
      pull.size[j] += std::abs(term);
    }
    for (const Term& term : row.terms) add_curved_pull(term, x, price, pull);
  }
  return pull;
}

double primal_error(const Instance& instance, std::span<const double> x) {
  if (!within_bounds(instance, x)) return infinity;
  double worst = 0;
  for (const Row& row : instance.rows) worst = std::max(worst, violation(row, activity_of(row, x)));
  return worst;
}

Assessment assess(const Instance& instance, std::span<const double> x, std::span<const double> prices,
                  unsigned threads) {
  const Assessment hopeless{{infinity, infinity, infinity}};
  if (x.size() != instance.size || prices.size() != instance.rows.size()) return hopeless;
  std::optional<Survey> survey = (is_columnar(instance) ? survey_of_columns : survey_of)(instance, x, prices, threads);
  if (!survey) return hopeless;

  Certificate certificate;
  double gap = 0;
  for (std::size_t i = 0; i < instance.rows.size(); ++i) {
    const Row& row = instance.rows[i];
    const Activity& activity = survey->rows[i];
    certificate.primal = std::max(certificate.primal, violation(row, activity));
    if (!std::isfinite(prices[i]) || row.allowed(prices[i]) != prices[i]) {
      certificate.dual = infinity;
    } else if (prices[i] != 0) {
      gap += std::abs(prices[i]) * distance_past_noise(activity, row.side(prices[i]));
    }
  }

  CostTally& costs = survey->costs;
  certificate.dual = std::max(certificate.dual, costs.dual);
  certificate.gap = relative(gap, 0, costs.size);
  costs.objective += instance.constant;
  return {certificate, costs.objective.value()};
}

}  // namespace sep::solvers
