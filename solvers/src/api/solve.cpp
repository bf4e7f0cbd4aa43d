#include "sep/solvers/solve.hpp"

#include <stdexcept>

#include "api/cost_matrix.hpp"
#include "convex/convex.hpp"
#include "diagnose/unbounded.hpp"
#include "search/search.hpp"
#include "solvers/solve.hpp"
#include "split/split.hpp"

namespace sep::solvers {

struct Access {
  static const Instance& instance(const Problem& problem) { return *problem.instance_; }
  static const CostMatrix* matrix(const Problem& problem) { return problem.matrix_.get(); }
  static Solution wrap(Answer answer) { return Solution(std::make_shared<const Answer>(std::move(answer))); }
};

void Options::validate() const {
  if (!(time_limit >= 0)) throw std::invalid_argument("the time limit must be 0 or more seconds");
  if (!(gap >= 0 && gap < 1)) throw std::invalid_argument("the gap must be at least 0 and below 1");
}

Answer solve_instance(const Instance& instance, const Options& options, std::span<const double> warm_prices) {
  const Control control(options);
  Answer answer = instance.split != nullptr                      ? solve_split(instance, control)
                  : instance.convex && instance.integers.empty() ? solve_convex(instance, warm_prices, control)
                                                                 : solve_global(instance, control);
  answer.solve_seconds = control.seconds() - answer.check_seconds;
  return answer;
}

std::optional<Answer> judge_ray(const Instance& instance, Doubles ray) {
  return verdict_from_ray(instance, std::move(ray));
}

Solution solve(const Problem& problem, const Options& options, std::span<const double> start_prices) {
  options.validate();
  if (!start_prices.empty() && start_prices.size() != problem.rows()) {
    throw std::invalid_argument("a warm start needs one price for each row");
  }
  const Instance& instance = Access::instance(problem);
  const CostMatrix* matrix = Access::matrix(problem);
  if (matrix == nullptr) return Access::wrap(solve_instance(instance, options, start_prices));
  Answer answer = solve_instance(matrix->added_to(instance), options);
  CostMatrix::trim(answer, instance);
  return Access::wrap(std::move(answer));
}

Status Solution::status() const { return answer_->status; }
double Solution::objective() const { return answer_->objective; }
std::span<const double> Solution::x() const { return answer_->x; }
std::span<const double> Solution::prices() const { return answer_->prices; }
std::span<const double> Solution::proof() const { return answer_->proof; }
Certificate Solution::certificate() const { return answer_->certificate; }
std::string_view Solution::certificate_kind() const { return name_of(answer_->kind); }
std::string_view Solution::method() const { return name_of(answer_->method); }
std::size_t Solution::steps() const { return answer_->steps; }
double Solution::solve_seconds() const { return answer_->solve_seconds; }
double Solution::check_seconds() const { return answer_->check_seconds; }

}  // namespace sep::solvers
