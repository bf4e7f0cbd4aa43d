#pragma once

#include "check/incumbent.hpp"
#include "convex/convex.hpp"
#include "diagnose/infeasible.hpp"
#include "methods/blocks/blocks.hpp"
#include "methods/interior/interior.hpp"
#include "presolve/forcing.hpp"
#include "presolve/presolve.hpp"
#include "presolve/recentring.hpp"

namespace sep::solvers {

/// The state of one convex solve, and the steps that strategy.cpp puts in order. Each `try_` step returns whether it
/// settled the matter, by a certified point or by a verdict.
class ConvexSolve {
 public:
  ConvexSolve(const Instance& instance, std::span<const double> warm_prices, const Control& control, Scope scope);

  // When a step applies.
  [[nodiscard]] bool has_curved_rows() const { return instance_.has_curved_rows(); }
  [[nodiscard]] bool is_corner() const { return check_corner(instance_).all(); }
  [[nodiscard]] bool has_one_row() const { return presolved_.rows.size() <= 1; }
  [[nodiscard]] bool has_blocks() const { return blocks_ != nullptr; }
  [[nodiscard]] bool has_few_variables() const;
  [[nodiscard]] bool suits_dual_newton() const;
  [[nodiscard]] bool is_coupled() const;
  [[nodiscard]] bool is_small_linear() const;
  [[nodiscard]] bool is_modest_linear() const;
  [[nodiscard]] bool is_large_linear() const;
  [[nodiscard]] bool is_quadratic() const { return presolved_.is_quadratic(); }
  [[nodiscard]] bool is_curved() const { return !is_quadratic(); }
  [[nodiscard]] bool is_curved_off_centre() const { return is_curved() && !centred().is_identity(); }
  [[nodiscard]] bool is_quadratic_off_centre() const { return is_quadratic() && !centred().is_identity(); }
  [[nodiscard]] bool has_point() const { return !incumbent_.best().x.empty(); }
  [[nodiscard]] bool has_feasible_point() const;
  /// A point that meets the rows settles feasibility, and saves a linear program as large as the model.
  [[nodiscard]] bool is_feasibility_open() const;
  [[nodiscard]] bool is_feasible() const { return !is_feasibility_open() || (feasibility_ && feasibility_->feasible); }
  [[nodiscard]] bool is_feasible_and_curved() const { return has_curved_rows() && is_feasible(); }
  [[nodiscard]] bool may_run_off() const;
  [[nodiscard]] bool has_cancelling_prices() const;
  [[nodiscard]] bool is_near_steep_bound() const;

  // Methods.
  bool try_corner();
  bool try_prices();
  bool try_blocks();
  bool try_few_blocks();
  bool try_active_set();
  bool try_simplex();
  bool try_refined_simplex();
  bool try_with_matrix();
  bool try_without_rows();
  bool try_centred_prices();
  bool try_interior() { return run_interior(Effort::usual, nullptr); }
  bool try_precise_interior() { return run_interior(Effort::precise, nullptr); }
  bool try_rescaled_interior() { return run_interior(Effort::rescaled, nullptr); }
  bool try_centred_interior() { return run_interior(Effort::usual, &centred()); }
  bool try_without_far_sides();
  bool try_boxes();
  bool try_proximal() { return run_proximal(nullptr); }
  bool try_centred_proximal() { return run_proximal(&centred()); }
  bool try_around_best();
  bool try_without_prices();
  bool try_vertex_prices();

  // Diagnoses.
  bool try_single_rows();
  bool try_fixed_at_pole();
  bool try_feasibility();
  bool try_ray();
  bool try_asymptotes();
  bool try_priced_asymptotes();
  bool try_face_of_row();
  bool try_face();
  bool try_forcing();
  bool try_quick_forcing();

  [[nodiscard]] bool has_verdict() const { return verdict_.has_value(); }
  [[nodiscard]] bool is_certified() const { return incumbent_.best().status == Status::optimal; }
  /// Whether what was found holds only if the rows can be met at all, and that is not known.
  [[nodiscard]] bool presumes_feasibility() const;
  /// The steps and the least error of the points offered since the last call.
  Attempt take_offers() { return incumbent_.take_offers(); }
  Answer finish();

 private:
  [[nodiscard]] const Recentring& centred() const;
  [[nodiscard]] Indices curved_rows() const;
  [[nodiscard]] bool is_clean() const;
  [[nodiscard]] bool is_nearly_certified() const;
  [[nodiscard]] Accept until_clean(const Recentring* recentring);
  bool settle(std::optional<Answer> verdict);
  bool offer(Point point);
  bool run_interior(Effort effort, const Recentring* recentring);
  bool run_proximal(const Recentring* recentring);
  bool follow_asymptote(const Indices& rows);
  bool solve_forced(const std::optional<Forcing>& forcing);

  const Instance& instance_;
  const Control& control_;
  Presolve presolve_;
  const Instance& presolved_;
  std::shared_ptr<const BlockRows> blocks_;  ///< of the presolved instance
  Doubles warm_prices_;
  Incumbent incumbent_;
  std::optional<Answer> verdict_;  ///< in place of the incumbent
  std::optional<Feasibility> feasibility_;
  mutable std::optional<Recentring> centred_;  ///< of the presolved instance, made on first use
};

}  // namespace sep::solvers
