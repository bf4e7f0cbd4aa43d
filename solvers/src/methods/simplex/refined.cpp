#include "methods/simplex/refined.hpp"

#include "base/highs.hpp"
#include "linalg/jacobian.hpp"
#include "problem/start.hpp"

namespace sep::solvers {
namespace {

constexpr std::array magnifications{1.0, 1e4, 1e7, 1e9};
/// A magnified cost or distance is cut to this, which HiGHS still takes for finite.
constexpr double largest_magnified = 1e14;
constexpr double least_highs_entry = 1e-12;
/// What refinement leaves of a 0, as a share of the latest correction's unit.
constexpr double magnified_noise = 1e-11;

/// Each inequality has a variable of its own, so that the rows are equations and the prices can be taken out of the
/// costs.
class Refiner {
 public:
  Refiner(const HighsLibrary& api, const Instance& instance, const Control& control)
      : api_(api),
        instance_(instance),
        control_(control),
        lower_(instance.lower.expand(instance.size)),
        upper_(instance.upper.expand(instance.size)),
        costs_(slopes_at(instance, starting_point(instance).data()).slope),
        prices_(instance.rows.size(), 0) {
    for (const Row& row : instance.rows) add_row(row);
    x_.assign(costs_.size(), 0);
  }

  bool run(const Accept& accept) {
    if (!load()) return false;
    for (const double times : magnifications) {
      if (!correct(times)) return false;
      if (accept(point(magnified_noise / times)) || accept(point(0))) return true;
    }
    return false;
  }

 private:
  using Int = HighsLibrary::Int;

  void add_row(const Row& row) {
    for (std::size_t k = 0; k < row.variables.size(); ++k) {
      rows_.index.push_back(row.variables[k]);
      rows_.value.push_back(row.coefficients[k]);
    }
    if (!row.equality()) {
      rows_.index.push_back(to_index(costs_.size()));
      rows_.value.push_back(-1);
      costs_.push_back(0);
      lower_.push_back(row.lower);
      upper_.push_back(row.upper);
    }
    rows_.start.push_back(rows_.index.size());
    sides_.push_back(row.equality() ? row.lower : 0);
  }

  static void heed_stop(int /*event*/, const char* /*message*/, const void* /*out*/, void* in, void* control) {
    *static_cast<int*>(in) = static_cast<const Control*>(control)->should_stop() ? 1 : 0;
  }

  bool load() {
    void* highs = highs_.get();
    api_.set_bool(highs, "output_flag", 0);
    api_.set_int(highs, "threads", 1);
    api_.set_double(highs, "small_matrix_value", least_highs_entry);
    api_.set_callback(highs, heed_stop, &control_);
    api_.start_callback(highs, HighsLibrary::on_simplex_step);
    const std::vector<Int> start(rows_.start.begin(), rows_.start.end());
    const std::vector<Int> index(rows_.index.begin(), rows_.index.end());
    const std::vector<Int> integrality(costs_.size(), 0);
    return api_.pass_mip(highs, last_column() + 1, static_cast<Int>(sides_.size()), start.back(), HighsLibrary::by_rows,
                         1, 0, costs_.data(), lower_.data(), upper_.data(), sides_.data(), sides_.data(), start.data(),
                         index.data(), rows_.value.data(), integrality.data()) >= 0;
  }

  [[nodiscard]] Int last_column() const { return static_cast<Int>(costs_.size()) - 1; }

  /// Solves for the change in x and the prices, so many times enlarged.
  bool correct(double times) {
    const auto magnified = [&](long double value) {
      const auto large = static_cast<double>(value * times);
      return times == 1 || std::isinf(large) ? large : clip(large, -largest_magnified, largest_magnified);
    };
    std::vector<long double> reduced(costs_.begin(), costs_.end());
    for (std::size_t i = 0; i < sides_.size(); ++i) {
      long double missing = sides_[i];
      for (std::size_t e = rows_.start[i]; e < rows_.start[i + 1]; ++e) {
        missing -= rows_.value[e] * x_[rows_.index[e]];
        reduced[rows_.index[e]] -= rows_.value[e] * prices_[i];
      }
      api_.change_sides(highs_.get(), static_cast<Int>(i), magnified(missing), magnified(missing));
    }
    Doubles costs(x_.size()), lower(x_.size()), upper(x_.size()), moves(x_.size()), price_moves(prices_.size());
    for (std::size_t j = 0; j < x_.size(); ++j)
      std::tie(costs[j], lower[j], upper[j]) =
          std::tuple(magnified(reduced[j]), magnified(lower_[j] - x_[j]), magnified(upper_[j] - x_[j]));
    api_.change_costs(highs_.get(), 0, last_column(), costs.data());
    api_.change_bounds(highs_.get(), 0, last_column(), lower.data(), upper.data());
    api_.run(highs_.get());
    if (api_.model_status(highs_.get()) != HighsLibrary::optimal) return false;
    api_.get_solution(highs_.get(), moves.data(), nullptr, nullptr, price_moves.data());
    for (std::size_t j = 0; j < x_.size(); ++j)
      x_[j] = moves[j] == lower[j] ? lower_[j] : moves[j] == upper[j] ? upper_[j] : x_[j] + moves[j] / times;
    for (std::size_t i = 0; i < prices_.size(); ++i) prices_[i] += price_moves[i] / times;
    return true;
  }

  [[nodiscard]] Point point(double noise) const {
    const auto cleaned = [&](long double value) { return std::abs(value) <= noise ? 0 : static_cast<double>(value); };
    Point found{Doubles(instance_.size), Doubles(prices_.size()), Method::refined_simplex};
    for (std::size_t j = 0; j < found.x.size(); ++j) found.x[j] = clip(cleaned(x_[j]), lower_[j], upper_[j]);
    for (std::size_t i = 0; i < prices_.size(); ++i) found.prices[i] = instance_.rows[i].allowed(cleaned(prices_[i]));
    return found;
  }

  const HighsLibrary& api_;
  std::unique_ptr<void, void (*)(void*)> highs_{api_.create(), api_.destroy};
  const Instance& instance_;
  Control control_;
  CsrMatrix rows_;
  Doubles lower_, upper_, costs_, sides_;
  std::vector<long double> x_, prices_;
};

}  // namespace

bool solve_refined(const Instance& instance, const Control& control, const Accept& accept) {
  const HighsLibrary* api = highs_library();
  return api != nullptr && instance.nonzeros() + instance.rows.size() < INT32_MAX &&
         Refiner(*api, instance, control).run(accept);
}

}  // namespace sep::solvers
