#pragma once

#include <optional>

#include "presolve/transformation.hpp"

namespace sep::solvers {

/// An instance without the rows that cannot bind, and with each set of parallel rows as one. Such rows leave the
/// prices free to grow without limit, as long as they cancel.
class RowReduction final : public Transformation {
 public:
  explicit RowReduction(const Instance& original);

  [[nodiscard]] const Instance& instance() const override { return reduced_ ? *reduced_ : original_; }
  [[nodiscard]] Point apply(Point point) const override;
  /// Each price goes to the row whose side it presses on.
  [[nodiscard]] Point undo(Point point) const override;

 private:
  /// An original row, which is `factor` times the one that is kept.
  struct Source {
    Index row = 0;
    double factor = 1;
  };
  struct Kept {
    Index row;
    double lower, upper;
    Source lower_source, upper_source;
  };

  bool merge(Kept& kept, Index i) const;

  const Instance& original_;
  std::optional<Instance> reduced_;
  std::vector<Kept> kept_;
};

}  // namespace sep::solvers
