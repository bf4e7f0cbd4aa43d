#pragma once

// The search on the weights of root.hpp. With the rows q_k - 2*s_k*r_k <= -s_k^2 at prices -m_k, the optimum v(s) is
// convex in s, and its slope in s_k is m_k*(s_k - q_k/s_k). So where q <= s^2, no s does better than
//   v(s) - sum of m_k*(s_k^2 - q_k),
// which is the certificate's bound. Broyden's method on log s makes s meet the root of q from above.

#include "rewrite/trial.hpp"

namespace sep::runtime {

/// Solves a lowered model, and audits the answer against it. `weights` has the s of each root, or is empty; it is left
/// at the last ones. If the model is unbounded, the answer also has a point if that comes at no cost.
Trial solve_lowered(Lowered lowered, Solver& solver, Doubles& weights);

}  // namespace sep::runtime
