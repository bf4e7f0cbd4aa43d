#include "model/declaration.hpp"

#include "model/evaluate.hpp"
#include "model/indexing.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// Two listed numbers further apart than this may have been meant as an interval.
constexpr double far_apart = 2;

/// Bounds and options hold for the items since the last of them.
std::span<const Node> clauses_for(const Statement& statement, const Node& item) {
  const auto is_item = [](const Node& part) { return part.kind == Kind::item; };
  const Node* end = statement.node->children.data() + statement.node->children.size();
  const Node* first = std::find_if_not(&item, end, is_item);
  return {first, std::find_if(first, end, is_item)};
}

class Declarer {
 public:
  Declarer(const Statement& statement, const Node& item, const Frame& frame)
      : statement_(statement), item_(item, frame), result_{{{item.text, item_.domain, nullptr, statement.at(item)}}} {
    if (folded(item.text) == "binary" && &item != statement.node->children.data() && item.children.empty()) {
      remark(statement.at(item), "after a comma, `binary` is the name of another variable",
             "to make the one before it 0 or 1, leave the comma out", Severity::warning);
    }
    for (const Node& clause : clauses_for(statement, item)) read(clause);
  }

  Declaration run() && {
    if (zero_ != nullptr) join_bounds();
    if (list_ != nullptr) list_values();
    if (zero_ != nullptr && list_ == nullptr) allow_zero(result_.family, result_.bounds[0]);
    return std::move(result_);
  }

 private:
  void remark(const Place& place, std::string message, std::string help, Severity severity) {
    result_.remarks.push_back(diagnostic_at(place, std::move(message), std::move(help), severity));
  }

  [[nodiscard]] Column numbers_for(const Node& expression) const {
    const Place place = statement_.at(expression);
    return numbers_of(item_.fit(evaluate(expression, item_.frame), place), place);
  }

  void read(const Node& clause) {
    const Place place = statement_.at(clause);
    if (clause.kind == Kind::bound) {
      Bounds& side = result_.bounds.emplace_back(Bounds{{}, -infinity, infinity, place});
      (clause.children[0].op == Op::at_least ? side.lower : side.upper) = numbers_for(clause.children[0]);
    } else if (clause.text == "or") {
      zero_ = &clause;
      if (clause.children[0].kind != Kind::number || clause.children[0].number != 0)
        fail(place, "only 0 can follow `or` in a declaration",
             "write `>= least, <= most or 0`; for other values, `in [a, b, c]`");
    } else if (clause.text == "in" && ungrouped(clause.children[0]).kind != Kind::range) {
      if (std::exchange(list_, &clause) != nullptr) fail(place, "this variable already has a list", "keep one of them");
    } else {
      result_.family.integer = true;
      if (clause.text == "binary") result_.bounds.push_back({{}, 0, 1, place});
      if (clause.text != "in") return;
      const std::array ends = range_ends(ungrouped(clause.children[0]), item_.frame);
      result_.bounds.push_back(
          {{}, numbers_of(item_.fit(ends[0], place), place), numbers_of(item_.fit(ends[1], place), place), place});
    }
  }

  void join_bounds() {
    Bounds all{{}, -infinity, infinity, statement_.at(*zero_)};
    for (const Bounds& side : result_.bounds) {
      all.lower = map([](double a, double b) { return std::max(a, b); }, all.lower, side.lower);
      all.upper = map([](double a, double b) { return std::min(a, b); }, all.upper, side.upper);
      all.place.span.begin = std::min(all.place.span.begin, side.place.span.begin);
    }
    result_.bounds = {std::move(all)};
  }

  /// One member's list, in rising order. Beside `or 0` the declared bounds hold only for the other values.
  [[nodiscard]] std::vector<double> list_of_member(const Value& list, const Column& numbers, std::size_t member) const {
    std::vector<double> values;
    for (std::size_t k = 0; k < list.width(); ++k) {
      const double value = as_decimal(numbers[(list.varies ? member * list.width() : 0) + k]) + 0.0;
      if (!std::isfinite(value)) fail(statement_.at(*list_), "a number in this list is not finite", "leave it out");
      if (zero_ == nullptr || (value >= result_.bounds[0].lower[member] && value <= result_.bounds[0].upper[member]))
        values.push_back(value);
    }
    if (zero_ != nullptr) values.push_back(0);
    if (values.empty())
      fail(statement_.at(*list_), "this list is empty, so the variable has no value to take", "check its filter");
    std::ranges::sort(values);
    values.erase(std::ranges::unique(values).begin(), values.end());
    return values;
  }

  void list_values() {
    const Place place = statement_.at(*list_);
    const Value list = evaluate(list_->children[0], item_.frame);
    const Column numbers = numbers_of(list, place);
    const std::size_t size = result_.family.size();
    checked_count(static_cast<double>(size) * static_cast<double>(list.width()), place, "listed values");
    auto gaps = std::make_shared<std::vector<solvers::Break>>();
    Doubles least(size);
    Doubles most(size);
    for (Index member = 0; member < size; ++member) {
      const std::vector<double> values = list_of_member(list, numbers, member);
      std::tie(least[member], most[member]) = std::pair(values.front(), values.back());
      for (std::size_t k = 1; k < values.size(); ++k) gaps->push_back({member, values[k - 1], values[k]});
    }
    if (size > 0 && list.width() == 2 && list_->children[0].kind == Kind::list &&
        std::abs(numbers[1] - numbers[0]) >= far_apart) {
      remark(place,
             format("`{}` is {} or {}, and nothing between: a list is not an interval", result_.family.name,
                    show(numbers[0]), show(numbers[1])),
             format("for an interval, write `>= {}, <= {}`", show(least[0]), show(most[0])), Severity::note);
    }
    if (zero_ != nullptr) result_.bounds.clear();
    result_.bounds.push_back({{}, Column(std::move(least)), Column(std::move(most)), place});
    std::tie(result_.family.listed, result_.family.gaps) = std::pair(true, std::move(gaps));
  }

  const Statement& statement_;
  Item item_;
  Declaration result_;
  const Node* zero_ = nullptr;
  const Node* list_ = nullptr;
};

}  // namespace

Declaration declaration_of(const Statement& statement, const Node& item, const Frame& frame) {
  return Declarer(statement, item, frame).run();
}

void allow_zero(Family& family, Bounds& bounds) {
  const std::size_t size = family.size();
  auto gaps = std::make_shared<std::vector<solvers::Break>>();
  Doubles lower = bounds.lower.expand(size);
  Doubles upper = bounds.upper.expand(size);
  for (Index k = 0; k < size; ++k) {
    if (family.integer)
      std::tie(lower[k], upper[k]) = std::pair(solvers::whole_toward(lower[k], 1), solvers::whole_toward(upper[k], -1));
    if (lower[k] > upper[k] || lower[k] == infinity || upper[k] == -infinity) lower[k] = upper[k] = 0;
    if (lower[k] > 0) gaps->push_back({k, 0, std::exchange(lower[k], 0)});
    if (upper[k] < 0) gaps->push_back({k, std::exchange(upper[k], 0), 0});
  }
  std::tie(bounds.lower, bounds.upper) = std::pair(Column(std::move(lower)), Column(std::move(upper)));
  if (!gaps->empty()) family.gaps = std::move(gaps);
}

}  // namespace sep::runtime
