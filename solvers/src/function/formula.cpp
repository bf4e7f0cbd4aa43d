#include "solvers/formula.hpp"

#include <utility>

#include "solvers/numbers.hpp"

namespace sep::solvers {
namespace {

void find_bend(const Formula& formula, std::size_t member, bool exponential, Bend& sharpest) {
  exponential = exponential || (formula.fn() == Fn::primitive && formula.primitive().is_exponential);
  for (const Formula& arg : formula.args()) {
    const std::optional<Line> line = formula.fn() != Fn::sum ? as_line(arg) : std::nullopt;
    if (!line) find_bend(arg, member, exponential, sharpest);
    const double slope = line ? line->slope[member] : 0;
    if (!std::isnormal(slope)) continue;
    const Bend bend{finite_or(-line->constant[member] / slope, 0) + 0.0, 1 / std::abs(slope), exponential};
    if (bend.is_sharper_than(sharpest)) sharpest = bend;
  }
}

}  // namespace

Bend bend_of(const Formula& formula, std::size_t member) {
  Bend sharpest;
  find_bend(formula, member, false, sharpest);
  return sharpest;
}

Formula::Formula(Operation operation, std::vector<Formula> args, std::vector<Column> numbers) {
  Node node{operation, std::move(args), std::move(numbers)};
  node.uniform = std::ranges::all_of(node.numbers, &Column::uniform);
  for (const Formula& arg : node.args) {
    node.size += arg.size();
    node.depth = std::max(node.depth, arg.depth() + 1);
    node.uniform = node.uniform && (!arg.node_ || arg.node_->uniform);
  }
  node_ = std::make_shared<const Node>(std::move(node));
}

Formula Formula::gather(const Indices& members) const {
  if (!node_ || node_->uniform) return *this;
  std::vector<Formula> args;
  std::vector<Column> numbers;
  for (const Formula& arg : node_->args) args.push_back(arg.gather(members));
  for (const Column& number : node_->numbers) numbers.push_back(number.gather(members));
  return {node_->operation, std::move(args), std::move(numbers)};
}

std::optional<Line> as_line(const Formula& formula) {
  if (formula.fn() == Fn::variable) return Line{1, 0};
  if (formula.is_constant()) return Line{0, formula.number(0)};
  if (formula.fn() != Fn::sum || formula.args().size() != 1 || formula.arg(0).fn() != Fn::variable) return std::nullopt;
  return Line{formula.number(1), formula.number(0)};
}

SumBuilder& SumBuilder::add(const Column& weight, const Formula& formula) {
  if (weight.is(0)) return *this;
  if (formula.fn() == Fn::variable) {
    line_.slope = line_.slope.is(0) ? weight : map(add_or_cancel, line_.slope, weight);
  } else if (formula.fn() == Fn::sum) {
    line_.constant = line_.constant + weight * formula.number(0);
    for (std::size_t i = 0; i < formula.args().size(); ++i) add(weight * formula.number(i + 1), formula.arg(i));
  } else {
    args_.push_back(formula);
    weights_.push_back(weight);
  }
  return *this;
}

Formula SumBuilder::build(const Line& line) const {
  std::vector<Formula> args = args_;
  std::vector<Column> numbers{line.constant};
  numbers.insert(numbers.end(), weights_.begin(), weights_.end());
  if (!line.slope.is(0)) {
    args.emplace_back();
    numbers.push_back(line.slope);
  }
  if (args.size() == 1 && numbers[0].is(0) && numbers[1].is(1)) return args[0];
  return {Fn::sum, std::move(args), std::move(numbers)};
}

}  // namespace sep::solvers
