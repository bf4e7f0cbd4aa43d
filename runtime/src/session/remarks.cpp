#include <numeric>

#include "certificate/certificate.hpp"
#include "one_row/one_row.hpp"
#include "session/verdicts.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// A rank is only worked out if that takes fewer operations than this; otherwise counting has to do.
constexpr double rank_budget = 2e6;

/// The rank of the linear `rows` over `columns`, by Gram-Schmidt; an upper bound on it if that would take long.
std::size_t rank_of(const solvers::Instance& instance, const Indices& rows, const Indices& columns) {
  const std::size_t most = std::min(rows.size(), columns.size());
  const bool affordable =
      static_cast<double>(rows.size()) * static_cast<double>(instance.size + rows.size() * columns.size()) <=
      rank_budget;
  if (!affordable || instance.has_curved_rows()) return most;
  std::vector<Doubles> basis;
  const auto dot = [](const Doubles& a, const Doubles& b) {
    return std::inner_product(a.begin(), a.end(), b.begin(), 0.0);
  };
  for (std::size_t i = 0; i < rows.size(); ++i) {
    Doubles row =
        solvers::dense_coefficients(instance.rows[rows[i]], instance.size).gather(columns).expand(columns.size());
    const double length = std::sqrt(dot(row, row));
    for (const Doubles& unit : basis) {
      const double share = dot(row, unit);
      for (std::size_t k = 0; k < row.size(); ++k) row[k] -= share * unit[k];
    }
    const double rest = std::sqrt(dot(row, row));
    if (!(rest > 1e-13 * length)) continue;
    for (double& entry : row) entry /= rest;
    basis.push_back(std::move(row));
  }
  return std::min(most, basis.size());
}

class Remarks {
 public:
  explicit Remarks(const Outcome& outcome) : outcome_(outcome), instance_(outcome.instance()), x_(outcome.answer.x) {
    tight_ = where(instance_.rows.size(), [&](std::size_t i) {
      const solvers::Row& row = instance_.rows[i];
      if (row.equality() || outcome.answer.prices[i] != 0) return row.curved() || !row.variables.empty();
      const solvers::Activity activity = solvers::activity_of(row, x_);
      return activity.size > 0 &&
             std::min(activity.value - row.lower, row.upper - activity.value) <= 1e-12 * activity.size;
    });
  }

  std::vector<Diagnostic> run() {
    const bool known_strict = outcome_.recognized->form == "Cm=";
    if (!known_strict && !instance_.strictly_convex() && !instance_.has_curved_rows()) remark_on_ties();
    const Indices priceless =
        where(instance_.rows.size(), [&](std::size_t i) { return std::isnan(outcome_.answer.prices[i]); });
    if (!priceless.empty()) {
      const bool curved =
          !where(priceless.size(), [&](std::size_t k) { return instance_.rows[priceless[k]].curved(); }).empty();
      note(format("{} no finite price", subject(priceless, "has", "have")),
           curved ? "the constraints leave some variables no room at all; loosen one slightly to get a price"
                  : "the constraints hold a variable where the slope of its cost is infinite");
    } else if (!tight_.empty()) {
      remark_on_prices();
    }
    return std::move(notes_);
  }

 private:
  void note(std::string message, std::string help) {
    notes_.push_back(diagnostic_at({}, std::move(message), std::move(help), Severity::note));
  }

  [[nodiscard]] std::string subject(const Indices& all, std::string_view singular, std::string_view plural) const {
    const Model& model = *outcome_.model;
    const Indices rows = all.gather(where(all.size(), [&](std::size_t k) {
      return all[k] + model.variables->size() - model.variables->visible() < model.rows.size();
    }));
    return format("{} {}",
                  listed(
                      rows.size(), [&](std::size_t k) { return row_name(model, rows[k]); }, 4),
                  rows.size() == 1 ? singular : plural);
  }

  /// The variables strictly inside a smooth stretch whose cost passes `test`; no more than `enough` of them.
  template <class Test>
  [[nodiscard]] Indices free_variables(std::size_t enough, Test test) const {
    Vec<Index> found;
    for (const solvers::Term& term : instance_.costs) {
      for (std::size_t k = 0; k < term.size() && found.size() < enough; ++k) {
        const Index j = term.variables[k];
        if (x_[j] > std::max(instance_.lower[j], term.from[k]) && x_[j] < std::min(instance_.upper[j], term.to[k]) &&
            test(term, k))
          found.push_back(j);
      }
    }
    std::ranges::sort(found);
    return Indices(std::move(found));
  }

  /// Straight costs can trade places for nothing if more of them are free than the binding rows can pin down.
  void remark_on_ties() {
    const Indices tied =
        free_variables(SIZE_MAX, [](const solvers::Term& term, std::size_t k) { return term.curves->straight(k); });
    const Variables& variables = *outcome_.model->variables;
    const Indices shown = tied.gather(where(tied.size(), [&](std::size_t k) { return tied[k] < variables.visible(); }));
    if (shown.empty() || rank_of(instance_, tight_, tied) == tied.size()) return;
    note(format("the optimum is not unique: {} can change at no cost",
                listed(
                    shown.size(), [&](std::size_t k) { return variables.name(shown[k]); }, 4)),
         instance_.rows.size() == 1 && !tight_.empty() ? "tied items share in proportion to their room"
                                                       : "a small quadratic term would pick one");
  }

  void remark_on_prices() {
    const Indices free =
        free_variables(tight_.size() == 1 ? 1000 : SIZE_MAX, [](const solvers::Term&, std::size_t) { return true; });
    if (free.size() == 1000 && tight_.size() == 1) return;
    if (rank_of(instance_, tight_, free) == tight_.size()) return;
    if (instance_.rows.size() > 1 || instance_.has_curved_rows()) {
      return note("the prices may not be unique, as more constraints bind than the free variables can tell apart",
                  "a price may then hold for a change in one direction only");
    }
    const solvers::PriceRange range = solvers::fitting_prices(instance_, x_);
    const double sense = outcome_.model->sense();
    const auto [low, high] =
        std::minmax({sense * instance_.rows[0].allowed(range.lower), sense * instance_.rows[0].allowed(range.upper)});
    if (nearly_equal(low, high, 1e-9) || origin_of(*outcome_.model, 0).relation == nullptr) return;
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

std::vector<Diagnostic> remarks_on_optimum(const Outcome& outcome) { return Remarks(outcome).run(); }

}  // namespace sep::runtime
