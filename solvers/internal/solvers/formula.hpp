#pragma once

#include <cstdint>
#include <memory>
#include <optional>
#include <vector>

#include "solvers/columns.hpp"
#include "solvers/primitive.hpp"

namespace sep::solvers {

enum class Fn : std::uint8_t {
  variable,
  sum,  ///< numbers[0] + numbers[1]*args[0] + numbers[2]*args[1] + ...
  product,
  quotient,
  power,  ///< args[0] ^ numbers[0]
  primitive,
  // The rest have kinks. Recognition cuts them into smooth pieces, and only those are ever evaluated.
  abs,
  max,
  piecewise,  ///< numbers holds the abscissas, then as many ordinates
  select,     ///< args[1] where the line args[0] is at least 0, and else args[2]; it may jump
  // These have values only at some points, and recognition tabulates them.
  table,  ///< numbers holds rising keys, then as many values; args[0] is the key
  data,   ///< a function of data, such as `ceil`, of args[0] and args[1]; numbers[0] says which
};

/// What a node of a formula does.
struct Operation {
  Operation(Fn structural) : fn(structural) {}
  Operation(const Primitive& function) : fn(Fn::primitive), primitive(&function) {}
  bool operator==(const Operation&) const = default;

  Fn fn;
  const Primitive* primitive = nullptr;
};

/// A function of one variable whose numbers are columns, so that one tree serves a whole family of members.
class Formula {
 public:
  /// The variable itself.
  Formula() = default;
  Formula(Operation operation, std::vector<Formula> args, std::vector<Column> numbers = {});

  [[nodiscard]] Operation operation() const { return node_ ? node_->operation : Fn::variable; }
  [[nodiscard]] Fn fn() const { return operation().fn; }
  [[nodiscard]] const Primitive& primitive() const { return *node_->operation.primitive; }
  [[nodiscard]] bool is(Operation other) const { return operation() == other; }
  [[nodiscard]] bool is_kink() const {
    return fn() == Fn::abs || fn() == Fn::max || fn() == Fn::piecewise || fn() == Fn::select;
  }
  [[nodiscard]] bool is_pointwise() const { return fn() == Fn::table || fn() == Fn::data; }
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
    Operation operation = Fn::variable;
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
inline Formula plus(const Formula& formula, const Column& shift) { return SumBuilder(shift).add(1, formula).build(); }
inline Formula scaled(const Column& weight, const Formula& formula) {
  return SumBuilder().add(weight, formula).build();
}
/// For a primitive that has a domain: what must not be negative.
inline Formula room_in_domain(const Formula& formula) {
  return plus(formula.arg(0), 0 - formula.primitive().least_argument);
}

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
