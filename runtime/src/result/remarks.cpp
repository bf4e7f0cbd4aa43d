#include "result/verdicts.hpp"
#include "solvers/analysis.hpp"
#include "solvers/tolerances.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

class Remarks {
 public:
  explicit Remarks(const Outcome& outcome) : outcome_(outcome), instance_(outcome.instance()), x_(outcome.answer.x) {}

  std::vector<Diagnostic> run(const solvers::Control& control) {
    if (outcome_.restored && std::isinf(outcome_.answer.objective)) {
      note("the constraints hold a factor of the objective at 0, so every plan is as good, and there are no prices",
           "leave that factor some room");
      return std::move(notes_);
    }
    if (outcome_.restored && (std::isinf(outcome_.objective()) ||
                              (outcome_.objective() == 0 && outcome_.restored->peeled->objective.has_logarithm &&
                               outcome_.restored->slope == 0))) {
      note("the objective is beyond the range of numbers, though the plan is right",
           "optimise its logarithm, to see values and prices");
    }
    if (outcome_.searched()) {
      remark_on(solvers::ties_among_plans(instance_, x_), "a slight preference among them would pick one plan");
      return std::move(notes_);
    }
    if (outcome_.has_moving_weights()) return std::move(notes_);  // ties in the last solve are not the model's
    const Indices tight = solvers::tight_rows(instance_, outcome_.answer);
    tight_ = without_second_halves(tight);
    const bool known_strict = outcome_.recognized->form == Form::cm;
    if (!known_strict && !instance_.strictly_convex() && !instance_.has_curved_rows()) {
      remark_on(solvers::ties_among_straight_costs(instance_, outcome_.answer, outcome_.margins(), tight, control),
                instance_.rows.size() == 1 && !tight_.empty() ? "tied items share in proportion to their room"
                                                              : "a small quadratic term would pick one");
    }
    const Indices priceless =
        where(instance_.rows.size(), [&](std::size_t i) { return std::isnan(outcome_.answer.prices[i]); });
    if (!priceless.empty()) {
      if (priceless[0] >= outcome_.model->stated_rows()) return std::move(notes_);
      const bool curved =
          !where(priceless.size(), [&](std::size_t k) { return instance_.rows[priceless[k]].curved(); }).empty();
      note(format("{} no finite price", subject(priceless, "has", "have")),
           curved ? "the constraints leave some variables no room at all; loosen one slightly to get a price"
                  : "the constraints hold a variable where the slope of its cost is infinite");
    } else if (!tight_.empty()) {
      remark_on_prices();
    }
    remark_on_shared_bounds();
    return std::move(notes_);
  }

 private:
  void note(std::string message, std::string help) {
    notes_.push_back(diagnostic_at({}, std::move(message), std::move(help), Severity::note));
  }

  [[nodiscard]] std::string subject(const Indices& all, std::string_view singular, std::string_view plural) const {
    const Model& model = *outcome_.model;
    const std::size_t stated = model.stated_rows();
    const Indices rows = all.gather(where(all.size(), [&](std::size_t k) { return all[k] < stated; }));
    return format("{} {}",
                  listed(
                      rows.size(), [&](std::size_t k) { return row_name(model, rows[k]); }, 4),
                  rows.size() == 1 ? singular : plural);
  }

  /// An equality that became two rows binds once.
  [[nodiscard]] Indices without_second_halves(const Indices& rows) const {
    if (!outcome_.restored) return rows;
    return rows.gather(where(rows.size(), [&](std::size_t k) {
      const RowOrigin origin = origin_of(*outcome_.model, rows[k]);
      return origin.link == nullptr || !origin.link->is_half || outcome_.answer.prices[rows[k]] != 0;
    }));
  }

  /// The variables strictly inside a smooth stretch; no more than `enough` of them.
  [[nodiscard]] Indices free_variables(std::size_t enough) const {
    Vec<Index> found;
    for (const solvers::Term& term : instance_.costs) {
      for (std::size_t k = 0; k < term.size() && found.size() < enough; ++k) {
        const Index j = term.variables[k];
        if (x_[j] > std::max(instance_.lower[j], term.from[k]) && x_[j] < std::min(instance_.upper[j], term.to[k]))
          found.push_back(j);
      }
    }
    if (!std::ranges::is_sorted(found)) std::ranges::sort(found);
    return Indices(std::move(found));
  }

  void remark_on(const solvers::Ties& ties, std::string help) {
    if (!ties.exist) return;
    const Variables& variables = *outcome_.model->variables;
    const Indices& all = ties.movers;
    const Indices shown = all.gather(where(all.size(), [&](std::size_t k) { return all[k] < variables.visible(); }));
    const auto name = [&](std::size_t k) { return variables.name(shown[k]); };
    note(format("the optimum is not unique: {} can change at no cost",
                shown.empty() ? "some variables" : listed(shown.size(), name, 4)),
         std::move(help));
  }

  void remark_on_shared_bounds() {
    const Index j = outcome_.bound_holders().held_twice();
    if (j == no_index) return;
    note(format("the prices are not unique, as several constraints hold {} at the same bound",
                outcome_.model->variables->name(j)),
         "the first shows the price; to gain it, loosen them all");
  }

  void remark_on_prices() {
    const Indices free = free_variables(tight_.size() == 1 ? 1000 : SIZE_MAX);
    if (free.size() == 1000 && tight_.size() == 1) return;
    if (solvers::rank_of(instance_, x_, tight_, free) == tight_.size()) return;
    if (instance_.rows.size() > 1 || instance_.has_curved_rows() || outcome_.restored) {
      return note("the prices may not be unique, as more constraints bind than the free variables can tell apart",
                  "a price may then hold for a change in one direction only");
    }
    const solvers::PriceRange range = solvers::fitting_prices(instance_, x_);
    const double sense = outcome_.model->sense();
    const auto [low, high] =
        std::minmax({sense * instance_.rows[0].allowed(range.lower), sense * instance_.rows[0].allowed(range.upper)});
    if (nearly_equal(low, high, solvers::certified_within) || origin_of(*outcome_.model, 0).relation == nullptr) return;
    note(format("the price of {} is not unique: any from {} to {} fits", row_name(*outcome_.model, 0), show(low),
                show(high)),
         "every variable sits on a bound or a kink; the price shown holds for a rise, or for a fall if it cannot rise");
  }

  const Outcome& outcome_;
  const solvers::Instance& instance_;
  const Doubles& x_;
  Indices tight_;
  std::vector<Diagnostic> notes_;
};

}  // namespace

std::vector<Diagnostic> remarks_on_optimum(const Outcome& outcome, solvers::Options options) {
  options.progress = nullptr;
  return Remarks(outcome).run(solvers::Control(options));
}

}  // namespace sep::runtime
