#pragma once

// Branch and bound (Land and Doig; for functions that are not convex, Falk and Soland). On each region every function
// is replaced by its convex envelope, and the dual function g(y) of that relaxation is a bound. The least bound over
// the open regions is one on the optimum. It takes any instance, and costs a convex solve a node.

#include <optional>

#include "search/relaxation.hpp"
#include "search/standing.hpp"

namespace sep::solvers {

class TreeSearch {
 public:
  /// Solves the relaxation of the whole instance.
  TreeSearch(const Functions& functions, Standing& standing, const Control& control);

  [[nodiscard]] const Answer& root() const { return root_; }
  /// Goes on for at most so many nodes. Returns whether it has come to its end.
  bool run(std::size_t nodes);
  /// `infeasible` by the root's own proof, or `unbounded`.
  [[nodiscard]] std::optional<Answer> verdict() const;

 private:
  struct Task {
    double bound = -infinity;
    Region region;
    Doubles prices;  ///< the parent's, as a warm start
    std::size_t depth = 0;

    [[nodiscard]] std::size_t bytes() const {
      return sizeof(Task) + region.size() * sizeof(Limit) + prices.size() * sizeof(double);
    }
    bool operator<(const Task& other) const { return bound > other.bound; }
  };

  [[nodiscard]] bool is_settled(double bound) const;
  [[nodiscard]] double lowest_bound() const;
  void narrow();
  Task next_task();
  void put_off(Task task);
  void consider(const Answer& relaxed);
  std::vector<Region> follow_ray(const Task& task, Answer& relaxed, double& bound);
  std::vector<Region> halves_of(const Task& task, Answer& relaxed, double& bound);
  void explore(const Task& task);

  const Instance& instance_;
  Standing& standing_;
  const Control& control_;
  Answer root_;
  Relaxation relaxation_;
  std::size_t next_narrowing_;      ///< the node at which all ranges are next narrowed
  std::optional<Answer> runs_off_;  ///< a ray from a region that has a plan
  Answer approached_;               ///< of the best region whose bound its whole points approach and never reach
  double closed_bound_ = infinity;  ///< the lowest bound of a region that was not split
  std::size_t nodes_ = 0;
  std::size_t next_completion_ = 0;  ///< the node at which a flawed point is next worth a local solve
  std::vector<Task> dive_;
  std::vector<Task> waiting_;  ///< a heap, lowest bound first
  std::size_t waiting_bytes_ = 0;
};

}  // namespace sep::solvers
