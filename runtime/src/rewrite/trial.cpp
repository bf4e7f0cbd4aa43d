#include "rewrite/trial.hpp"

#include "solvers/solve.hpp"

namespace sep::runtime {

solvers::Answer Solver::solve(const solvers::Instance& instance) {
  solvers::Options own = options_;
  own.time_limit = std::max(0.0, options_.time_limit - clock_.seconds());
  own.gap = gap_;
  if (warm_prices_.size() != instance.rows.size()) warm_prices_.clear();
  solvers::Answer answer = solvers::solve_instance(instance, own, warm_prices_);
  check_seconds_ += answer.check_seconds;
  ++solves_;
  if (answer.kind == solvers::Proof::dual_bound) warm_prices_ = answer.prices;
  return answer;
}

solvers::Answer Solver::find_point(solvers::Instance instance) {
  warm_prices_.clear();
  return solve(solvers::without_costs(std::move(instance)));
}

}  // namespace sep::runtime
