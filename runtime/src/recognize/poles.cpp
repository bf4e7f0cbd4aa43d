#include "recognize/faults.hpp"
#include "recognize/sign_prover.hpp"
#include "solvers/tolerances.hpp"

namespace sep::runtime {
namespace {

/// A bound this close to a pole, relatively, is meant to be on it.
constexpr double pole_noise = 8 * solvers::rounding;
/// The prover keeps off 0 itself, so a turning point this near is at 0.
constexpr double turn_at_zero = 1e-290;

void collect_nonzero(const Formula& formula, std::vector<Formula>& nonzero) {
  for (const Formula& arg : formula.args()) collect_nonzero(arg, nonzero);
  if (formula.fn() == Fn::quotient) nonzero.push_back(formula.arg(1));
  if (formula.fn() == Fn::primitive && formula.primitive().has_domain()) nonzero.push_back(room_in_domain(formula));
  if (formula.fn() != Fn::power) return;
  const double p = formula.number(0)[0];
  if (p < 0 || (p != std::floor(p) && formula.number(0).any([](double each) { return each <= 1; })))
    nonzero.push_back(formula.arg(0));
}

void collect_divisors(const Formula& formula, std::vector<Formula>& divisors) {
  for (const Formula& arg : formula.args()) collect_divisors(arg, divisors);
  if (formula.fn() == Fn::quotient) divisors.push_back(formula.arg(1));
  if (formula.fn() == Fn::power && formula.number(0)[0] < 0) divisors.push_back(formula.arg(0));
}

class PoleFinder {
 public:
  PoleFinder(const FunctionSet& functions, Box& box) : functions_(functions), box_(box) {}

  std::vector<Fault> run() {
    for (const Block& block : functions_.blocks) {
      std::vector<Formula> nonzero;
      collect_nonzero(block.formula, nonzero);
      if (nonzero.empty()) continue;
      const Box range = functions_.range_of(block, box_);
      for (const Formula& test : nonzero) {
        const std::optional<Line> line = solvers::as_line(test);
        line ? check_line(block, *line, range) : check_curve(block, test, range);
      }
      if (block.piece) check_joints(block);
    }
    if (!lower_.empty()) box_ = {Column(std::move(lower_)), Column(std::move(upper_))};
    return std::move(faults_);
  }

 private:
  void found(const Block& block, std::size_t member, double x) {
    faults_.push_back({Fault::Type::pole, block.slot[member], {}, {}, x});
  }

  /// A branch of `min` or `max` may end at a pole. That end is rounded, so the formula is finite there, of either sign.
  void check_joints(const Block& block) {
    std::vector<Formula> divisors;
    collect_divisors(block.formula, divisors);
    for (const Formula& divisor : divisors) {
      for (std::size_t k = 0; k < block.size(); ++k) {
        const Index j = functions_.variable[block.slot[k]];
        for (const double x : {block.from[k], block.to[k]}) {
          if (x <= box_.lower[j] || x >= box_.upper[j]) continue;
          const bool is_open = functions_.is_open_end(block.slot[k], x);
          const double joint = is_open ? std::nextafter(x, x == block.from[k] ? -infinity : infinity) : x;
          const solvers::Jet jet = solvers::evaluate(divisor, k, joint);
          if (jet.value != 0 && std::abs(jet.value) <= solvers::tied_within * jet.value_size) found(block, k, joint);
        }
      }
    }
  }

  void check_line(const Block& block, const Line& line, const Box& range) {
    for (std::size_t k = 0; k < block.size(); ++k) {
      const double a = line.slope[k];
      const double root = -line.constant[k] / a;
      const double lower = range.lower[k];
      const double upper = range.upper[k];
      if (lower >= upper) continue;
      if (nearly_equal(root, lower, pole_noise)) {
        step_inside(block.slot[k], a, line.constant[k], 1);
      } else if (nearly_equal(root, upper, pole_noise)) {
        step_inside(block.slot[k], a, line.constant[k], -1);
      } else if (root > lower && root < upper) {
        found(block, k, root);
      }
    }
  }

  /// Moves a bound that is all but on the root of a*x + b to where no rounding of that line can put it on the far side.
  void step_inside(Index slot, double a, double b, double inward) {
    const Index j = functions_.variable[slot];
    const double root = -b / a;
    const double old = (inward > 0 ? box_.lower : box_.upper)[j];
    if (!nearly_equal(old, root, pole_noise) || inward * a * std::fma(a, old, b) >= 0) return;
    if (lower_.empty()) {
      lower_ = box_.lower.expand(functions_.model->variables->size());
      upper_ = box_.upper.expand(lower_.size());
    }
    (inward > 0 ? lower_ : upper_)[j] = root + inward * 2 * solvers::epsilon * std::abs(root);
  }

  void check_curve(const Block& block, const Formula& test, const Box& range) {
    for_proof_chunks(block.size(), [&](std::size_t first, std::size_t count) {
      const Formula part = test.gather(Indices::run(first, count));
      SignProver value(part, 0);
      const auto all_have = [&](Sign sign) {
        return value.all_have(sign, count, range.lower.slice(first, count), range.upper.slice(first, count), true);
      };
      if (all_have(Sign::positive) || all_have(Sign::negative)) return;
      SignProver slope(part, 1);
      for (std::size_t k = 0; k < count; ++k) {
        const double lower = range.lower[first + k];
        const double upper = range.upper[first + k];
        if (lower >= upper) continue;
        const double zero = interior_zero(part, k, value.chart(k, lower, upper), slope.chart(k, lower, upper));
        if (!std::isnan(zero)) found(block, first + k, zero);
      }
    });
  }

  /// A function reaches 0 by changing sign, or by touching it where its slope does.
  static double interior_zero(const Formula& test, std::size_t member, const std::vector<Stretch>& values,
                              const std::vector<Stretch>& slopes) {
    if (values.size() > 1) return values[0].to;
    if (values[0].sign == Sign::undecided) return witness_in(values[0].from, values[0].to);
    for (std::size_t s = 1; s < slopes.size(); ++s) {
      const double x = std::abs(slopes[s].from) < turn_at_zero ? 0 : slopes[s].from;
      const solvers::Jet jet = solvers::evaluate(test, member, x);
      if (std::abs(jet.value) <= solvers::tied_within * jet.value_size) return x;
    }
    return not_a_number;
  }

  const FunctionSet& functions_;
  Box& box_;
  Doubles lower_, upper_;
  std::vector<Fault> faults_;
};

}  // namespace

std::vector<Fault> find_poles(const FunctionSet& functions, Box& box) { return PoleFinder(functions, box).run(); }

}  // namespace sep::runtime
