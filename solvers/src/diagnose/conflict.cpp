#include "diagnose/conflict.hpp"

#include "diagnose/farkas.hpp"
#include "diagnose/greatest_activity.hpp"
#include "solvers/tolerances.hpp"

namespace sep::solvers {
namespace {

constexpr double share_of_time = 0.25;
/// Nobody waits for less than this.
constexpr double free_seconds = 0.02;

class Shrinker {
 public:
  Shrinker(Instance instance, Doubles& weights, const Control& control)
      : instance_(std::move(instance)),
        weights_(weights),
        control_(control),
        hurried_(control.within(std::max(free_seconds, share_of_time * control.seconds()))) {}

  bool run() {
    shrink_rows();
    if (!instance_.has_curved_rows() && has_time()) shrink_bounds();
    return complete_;
  }

 private:
  [[nodiscard]] const Control& control() const {
    std::size_t entries = 0;
    for (const Index i : support(weights_)) entries += instance_.rows[i].entries();
    return entries <= small_conflict ? control_ : hurried_;
  }

  bool has_time() {
    const bool is_late = control().should_stop();
    complete_ = complete_ && !is_late;
    return !is_late;
  }

  bool still_conflicts(const Instance& instance, const std::vector<Index>& rows) {
    if (rows.empty()) return false;
    Trial trial = try_rows(instance, rows, control(), false);
    complete_ = complete_ && trial.is_settled();
    if (trial.weights.empty()) return false;
    weights_ = std::move(trial.weights);
    return true;
  }

  void shrink_rows() {
    for (std::size_t block = (support(weights_).size() + 1) / 2; block > 0; block /= 2) {
      for (std::size_t first = 0; first < support(weights_).size() && has_time();) {
        std::vector<Index> rows = support(weights_);
        const auto at = [&](std::size_t k) {
          return rows.begin() + static_cast<std::ptrdiff_t>(std::min(k, rows.size()));
        };
        rows.erase(at(first), at(first + block));
        if (!still_conflicts(instance_, rows)) first += block;
      }
    }
  }

  void shrink_bounds() {
    const Conflict conflict = conflict_of(instance_, weights_);
    const auto only = [&](const Column& bounds, const std::vector<Index>& kept, double none) {
      Doubles values(instance_.size, none);
      for (const Index j : kept) values[j] = bounds[j];
      return Column(std::move(values));
    };
    if (conflict.rows.size() == 1) return;
    instance_.lower = only(instance_.lower, conflict.lower_bounds, -infinity);
    instance_.upper = only(instance_.upper, conflict.upper_bounds, infinity);
    try_without_each(&Instance::lower, conflict.lower_bounds, -infinity);
    try_without_each(&Instance::upper, conflict.upper_bounds, infinity);
  }

  void try_without_each(Column Instance::*side, const std::vector<Index>& variables, double none) {
    for (const Index j : variables) {
      if (!has_time()) return;
      Instance looser = instance_;
      looser.*side = tabulate(instance_.size, [&](std::size_t k) { return k == j ? none : (instance_.*side)[k]; });
      if (still_conflicts(looser, support(weights_))) instance_ = std::move(looser);
    }
  }

  Instance instance_;
  Doubles& weights_;
  const Control& control_;
  Control hurried_;
  bool complete_ = true;
};

}  // namespace

Conflict conflict_of(const Instance& instance, const Doubles& weights) {
  const GreatestActivity greatest = greatest_activity(instance, weights);
  Conflict conflict{support(weights), {}, {}, greatest.best, std::max(0.0, greatest.asked - greatest.best), true};
  conflict.approached = greatest.attainment.approached;
  if (conflict.approached) conflict.shortfall = greatest.attainment.shortfall;
  conflict.size = conflict.approached ? greatest.attainment.shortfall : greatest.noise / data_noise;
  for (Index j = 0; j < instance.size; ++j) {
    if (!std::isfinite(greatest.x[j])) continue;
    const bool at_upper = greatest.x[j] == instance.upper[j] && !(instance.fixed(j) && greatest.slope[j] < 0);
    if (at_upper) conflict.upper_bounds.push_back(j);
    if (!at_upper && greatest.x[j] == instance.lower[j]) conflict.lower_bounds.push_back(j);
  }
  return conflict;
}

bool shrink_conflict(const Instance& instance, Doubles& weights, const Control& control) {
  return support(weights).size() == 1 || Shrinker(instance, weights, control).run();
}

}  // namespace sep::solvers
