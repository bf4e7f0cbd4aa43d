#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "core/column.hpp"

namespace sep::solvers {

enum class Fn : std::uint8_t {
  variable,
  sum,  ///< numbers[0] + numbers[1]*args[0] + numbers[2]*args[1] + ...
  product,
  quotient,
  power,  ///< args[0] ^ numbers[0]
  exp,
  log,
  log1p,
  tanh,
  // The rest have kinks. Recognition cuts them into smooth pieces, and only those are ever evaluated.
  abs,
  max,
  piecewise,  ///< numbers holds the abscissas, then as many ordinates
};

/// A function of one variable whose numbers are columns, so that one tree serves a whole family of members.
class Formula {
 public:
  /// The variable itself.
  Formula() = default;
  Formula(Fn fn, std::vector<Formula> args, std::vector<Column> numbers = {});

  [[nodiscard]] Fn fn() const { return node_ ? node_->fn : Fn::variable; }
  [[nodiscard]] std::span<const Formula> args() const { return node_ ? node_->args : std::span<const Formula>(); }
  [[nodiscard]] std::span<const Column> numbers() const { return node_ ? node_->numbers : std::span<const Column>(); }
  [[nodiscard]] const Formula& arg(std::size_t i) const { return node_->args[i]; }
  [[nodiscard]] const Column& number(std::size_t i) const { return node_->numbers[i]; }
  /// The number of nodes, counting a shared one each time it is used.
  [[nodiscard]] std::size_t size() const { return node_ ? node_->size : 1; }
  [[nodiscard]] std::size_t depth() const { return node_ ? node_->depth : 1; }
  [[nodiscard]] bool is_constant() const { return fn() == Fn::sum && args().empty(); }

  /// The same formula for some of the members.
  [[nodiscard]] Formula gather(const Indices& members) const;

 private:
  struct Node {
    Fn fn = Fn::variable;
    std::vector<Formula> args;
    std::vector<Column> numbers;
    std::size_t size = 1;
    std::size_t depth = 1;
    bool uniform = true;  ///< every member has the same numbers
  };

  std::shared_ptr<const Node> node_;
};

/// slope*x + constant
struct Line {
  Column slope;
  Column constant;
};

std::optional<Line> as_line(const Formula& formula);

/// Builds a flat sum with at most one linear term, and none of weight zero.
class SumBuilder {
 public:
  explicit SumBuilder(Column constant = 0) : line_{0, std::move(constant)} {}

  SumBuilder& add(const Column& weight, const Formula& formula);
  [[nodiscard]] const Line& line() const { return line_; }
  [[nodiscard]] bool is_line() const { return args_.empty(); }
  [[nodiscard]] Formula build() const { return build(line_); }
  /// The terms other than the line.
  [[nodiscard]] Formula curved_part() const { return build({0, 0}); }

 private:
  [[nodiscard]] Formula build(const Line& line) const;

  Line line_;
  std::vector<Formula> args_;
  std::vector<Column> weights_;
};

inline Formula constant(Column value) { return SumBuilder(std::move(value)).build(); }

/// One member at one point, in extended precision, which has the range for what overflows a double on the way.
struct Jet {
  long double value = 0;
  long double slope = 0;
  long double curvature = 0;
  long double value_size = 0;  ///< the size of the terms that make up the value
  long double slope_size = 0;
};

/// At a pole or the edge of a domain, this is the limit from above, or with `side` -1 from below.
Jet evaluate(const Formula& formula, std::size_t member, long double x, double side = 1);

/// Where a function bends, and over what distance.
struct Bend {
  double origin = 0;
  double width = 0;  ///< 0 if the function does not tell
  bool exponential = false;

  [[nodiscard]] bool is_sharper_than(const Bend& other) const {
    return width > 0 &&
           (other.width == 0 || std::pair(exponential, -width) > std::pair(other.exponential, -other.width));
  }
};

/// The sharpest, going by the lines inside its functions.
Bend bend_of(const Formula& formula, std::size_t member);

/// Where a batch's values and derivatives go.
struct Jets {
  double* value;
  double* slope;
  double* curvature;
};

/// Members [first, first + count) at `x`, by vector code. False if some result is not finite, and so needs more care.
bool evaluate(const Formula& formula, std::size_t first, std::size_t count, const double* x, const Jets& out);

}  // namespace sep::solvers
