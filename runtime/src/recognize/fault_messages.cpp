#include "recognize/faults.hpp"
#include "recognize/sign_prover.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// Speaks of a slot's function as the user wrote it, which for `maximize` and `>=` is its negative.
struct Subject {
  std::string variable;
  std::string function;
  double sign = 1;
  std::string remedy;

  Subject(const FunctionSet& functions, Index slot, const Box& box) : variable(functions.variable_name(slot)) {
    const Index j = functions.variable[slot];
    if (functions.is_objective()) {
      sign = functions.model->sense();
      function = format("the {} of {}", sign > 0 ? "cost" : "gain", variable);
      const bool open = std::isinf(box.upper[j] - box.lower[j]);
      remedy = open ? format("give {} finite bounds, and a global search finds the optimum", variable)
                    : "bound it away from where that is infinite; if it can get there, there is no best value";
    } else {
      const RowOrigin origin = origin_of(*functions.model, functions.row[slot]);
      sign = origin.link->sign;
      function = format("the term of {} in `{}`", variable, shortened(origin.name()));
      const std::string rule = origin.relation->is_stated()
                                   ? "a curved constraint must be `convex <= c` or `concave >= c`"
                                   : origin.relation->reason;
      remedy = std::isinf(box.upper[j] - box.lower[j])
                   ? format("give {} finite bounds for a global search; without them, {}", variable, rule)
                   : "bound it away from where that is infinite";
    }
  }

  [[nodiscard]] std::string_view shape() const { return sign > 0 ? "convex" : "concave"; }
};

/// An inflection at 0 is found only to within rounding.
double without_noise(double x) { return std::abs(x) < solvers::precise_rounding ? 0 : x; }

std::string span_words(double from, double to) {
  if (std::isinf(from)) return std::isinf(to) ? "anywhere" : "below " + show(to, 6);
  if (std::isinf(to)) return "above " + show(from, 6);
  int digits = 6;
  while (digits < 17 && show(from, digits) == show(to, digits)) ++digits;
  return format("between {} and {}", show(from, digits), show(to, digits));
}

[[noreturn]] void report_curvature(const FunctionSet& functions, const Fault& fault, const Box& box,
                                   const Subject& subject) {
  const Block block = functions.blocks[fault.piece.block].gather(Indices::run(fault.piece.member, 1));
  const Box range = functions.range_of(block, box);
  const std::vector<Stretch> chart = SignProver(block.formula, 2).chart(0, range.lower[0], range.upper[0]);
  auto bad = std::ranges::find(chart, Sign::undecided, &Stretch::sign);
  const bool undecided = bad != chart.end();
  if (!undecided) bad = std::ranges::find(chart, Sign::negative, &Stretch::sign);
  const Stretch stretch = bad != chart.end() ? *bad : chart[0];
  const double x = witness_in(stretch.from, stretch.to);
  const double curvature = subject.sign * static_cast<double>(solvers::evaluate(block.formula, 0, x).curvature);

  std::string help =
      undecided ? "tighter bounds or a simpler way of writing it may let the proof through" : subject.remedy;
  if (chart.size() > 1 && (chart.back().sign == Sign::positive || chart[0].sign == Sign::positive)) {
    const bool above = chart.back().sign == Sign::positive;
    help = format("with `{} {} {}` it is {}; or {}", subject.variable, above ? ">=" : "<=",
                  above ? show_bound(without_noise(chart.back().from), 1) : show_bound(without_noise(chart[0].to), -1),
                  subject.shape(), help);
  }
  Diagnostic diagnostic =
      diagnostic_at(functions.place_of(fault.slot, x),
                    format("{} {} {} {}", subject.function, undecided ? "could not be proved" : "is not",
                           subject.shape(), span_words(without_noise(stretch.from), without_noise(stretch.to))),
                    help);
  diagnostic.place.label =
      format("its second derivative is {} at {} = {}", show(curvature, 4), subject.variable, show(x));
  throw Failure(std::move(diagnostic), Status::unsupported);
}

}  // namespace

void report_fault(const FunctionSet& functions, const Fault& fault, const Box& box) {
  const Subject subject(functions, fault.slot, box);
  if (fault.type == Fault::Type::curvature) report_curvature(functions, fault, box, subject);
  const Place place = functions.place_of(fault.slot, fault.x);
  const std::string x = show(fault.x);
  if (fault.type == Fault::Type::pole) {
    fail(place,
         format("this term has a pole or breaks off at {} = {}, which is inside its bounds", subject.variable, x),
         format("add `{0} <= {1}` or `{0} >= {2}`, for the side that you mean", subject.variable,
                show_bound(fault.x, -1), show_bound(fault.x, 1)));
  }
  const auto slope = [&](const PieceRef& piece) {
    return show(
        subject.sign *
            static_cast<double>(solvers::evaluate(functions.blocks[piece.block].formula, piece.member, fault.x).slope),
        6);
  };
  fail_unsupported(
      place,
      format("{} is not {} at {} = {}, where its slope goes from {} to {}", subject.function, subject.shape(),
             subject.variable, x, slope(fault.piece), slope(fault.next)),
      format("put the steps in {} order of slope; or {}", subject.sign > 0 ? "rising" : "falling", subject.remedy));
}

}  // namespace sep::runtime
