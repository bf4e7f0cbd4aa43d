#include "model/environment.hpp"
#include "model/evaluate.hpp"
#include "model/tabulation.hpp"
#include "support/limits.hpp"
#include "support/words.hpp"
#include "tables/derived_fields.hpp"

namespace sep::runtime {
namespace {

/// One subscript, or one place of a subscript that is a tuple.
struct Subscript {
  Value value;
  const Node* node = nullptr;  ///< null for a place of a tuple

  [[nodiscard]] bool is_slice() const { return node != nullptr && node->kind == Kind::slice; }
  [[nodiscard]] bool is_range() const { return node != nullptr && ungrouped(*node).kind == Kind::range; }
  [[nodiscard]] std::size_t arity() const { return value.keys() != nullptr ? value.keys()->field->arity() : 1; }
  /// As opposed to a column or a list.
  [[nodiscard]] bool is_set() const {
    if (node == nullptr || value.keys() == nullptr || value.varies || !value.domain) return false;
    const Kind kind = ungrouped(*node).kind;
    return (kind == Kind::name || kind == Kind::range || kind == Kind::slice || kind == Kind::call) &&
           value.domain->sets().size() == 1 && value.keys()->field == value.domain->sets()[0].keys;
  }
};

class LookUp {
 public:
  LookUp(Value target, const Node& node, const Frame& frame, Absence* absence)
      : target_(std::move(target)), node_(node), frame_(frame), place_(frame.at(node)), absence_(absence) {}

  Value run() {
    if (!target_.domain)
      fail(place_, format("`{}` is a single value, so it takes no index", name()),
           format("for many variables, declare `var {}[1..n]`", name()));
    read_subscripts();
    if (target_.is_table() && places_ == target_.domain->arity() + 1)
      target_ = frame_.environment->matrix(target_.keys()->table, place_);
    if (places_ > target_.domain->arity()) fail_count();
    const auto open = std::ranges::find_if(given_, [](const Subscript& own) { return own.value.has_variables(); });
    return open != given_.end() ? table_over(static_cast<std::size_t>(open - given_.begin())) : elements();
  }

 private:
  Value elements() {
    const bool has_slice = std::ranges::any_of(given_, &Subscript::is_slice);
    if (has_slice && std::ranges::all_of(given_, &Subscript::is_slice) &&
        (given_.size() == target_.domain->sets().size() || places_ == target_.domain->arity()))
      return target_;
    if (has_slice && !target_.domain->is_product()) return sparse_slice();
    std::optional<std::vector<Subscript>> by_set = one_for_each_set();
    return by_set ? pick(std::move(*by_set)) : sparse_slice();
  }

  /// The numbers that the target has in the place of the k-th subscript, in rising order.
  [[nodiscard]] std::vector<double> keys_for(std::size_t k) const {
    std::size_t place = 0;
    for (std::size_t earlier = 0; earlier < k; ++earlier) place += given_[earlier].arity();
    std::vector<FieldPtr> fields;
    for (const Set& set : target_.domain->sets()) {
      if (set.keys->parts().empty()) fields.push_back(set.keys);
      for (const Keys& part : set.keys->parts()) fields.push_back(part.field);
    }
    std::vector<double> keys;
    const Column& numbers = fields[place]->numbers();
    for (std::size_t i = 0; i < fields[place]->size(); ++i) {
      if (!std::isnan(numbers[i])) keys.push_back(as_decimal(numbers[i]));
    }
    if (keys.empty())
      fail(place_, format("`{}` has no numbers for keys here, so a variable cannot pick from it", name()),
           "index it by numbers, as a list is");
    std::ranges::sort(keys);
    keys.erase(std::ranges::unique(keys).begin(), keys.end());
    return keys;
  }

  /// A look-up by a variable: the element for each key that it might be.
  Value table_over(std::size_t k) {
    const auto has_variables = [](const Subscript& own) { return own.value.has_variables(); };
    if (target_.has_variables() || std::ranges::count_if(given_, has_variables) > 1)
      fail_unsupported(place_, "a variable can pick only from data, and in only one subscript",
                       "declare a `binary` for each element that may be picked");
    const std::vector<double> keys = keys_for(k);
    std::vector<Column> numbers(keys.begin(), keys.end());
    Value key = given_[k].value;
    for (const double each : keys) {
      Absence absence;
      LookUp one = *this;
      std::tie(one.absence_, one.given_[k].value) = std::pair(&absence, given_[k].value.with(Column(each)));
      std::array found{one.elements(), Value{Column()}, key};
      found[1] = absence.mask;
      align(found, frame_, place_);
      if (found[0].cells() * keys.size() > limits::tabulated_terms)
        fail(place_, format("this is too large to tabulate: the limit is {} terms", limits::tabulated_terms),
             "pick from a shorter list");
      const Keys* cells = found[0].keys();
      const Column values =
          cells != nullptr ? cells->field->numbers().gather(cells->cells) : numbers_of(found[0], place_);
      numbers.push_back(map([](double value, double absent) { return absent != 0 ? not_a_number : value; }, values,
                            numbers_of(found[1], place_)));
      key = std::move(found[2]);
    }
    Value value = composed(Fn::table, {&key, 1}, std::move(numbers), frame_, place_);
    require_discrete(std::get<Separable>(value.data), frame_, place_, "a subscript");
    return value;
  }

  [[nodiscard]] std::string name() const { return shortened(frame_.at(node_.children[0]).text()); }

  [[noreturn]] void fail_count() const {
    const std::size_t arity = target_.domain->arity();
    fail(
        place_,
        format("`{}` takes {}, but has {} here", name(), arity == 1 ? "1 index" : format("{} indices", arity), places_),
        "give one index for each set that it is declared over, or `:` for all of one");
  }

  void read_subscripts() {
    for (const Node& index : std::span(node_.children).subspan(1)) {
      // A query may spell a member as reports do, p[Elm], without the quotes.
      const bool is_bare_key = index.kind == Kind::name && frame_.environment->is_after_solve() &&
                               frame_.find(index.text) == nullptr && !frame_.environment->knows(index.text);
      given_.push_back({index.kind == Kind::slice ? Value{Column()}
                        : is_bare_key             ? text_value(index.text)
                                                  : look_for(index, frame_, absence_),
                        &index});
      places_ += given_.back().arity();
    }
  }

  /// Replaces the subscript at `k`, if it is a tuple, by its places.
  void take_apart(std::size_t k) {
    if (given_[k].arity() == 1) return;
    const Value tuples = given_[k].value;
    auto at = given_.erase(given_.begin() + static_cast<std::ptrdiff_t>(k));
    for (const Keys& part : tuples.keys()->field->parts())
      at = given_.insert(at, {tuples.with(part.gather(tuples.keys()->cells))}) + 1;
  }

  /// Nothing if a `:` stands for only a part of a set's tuples.
  std::optional<std::vector<Subscript>> one_for_each_set() {
    std::vector<Subscript> by_set;
    std::size_t k = 0;
    for (const Set& set : target_.domain->sets()) {
      const std::size_t arity = set.keys->arity();
      if (k == given_.size()) break;
      if (given_[k].is_slice() && (arity == 1 || places_ < target_.domain->arity())) {
        by_set.push_back({value_of(set), given_[k++].node});
        continue;
      }
      if (given_[k].arity() != arity) take_apart(k);
      if (given_[k].arity() == arity) {
        by_set.push_back(given_[k++]);
        continue;
      }
      std::vector<Subscript> places;
      for (; places.size() < arity && k < given_.size(); ++k) {
        take_apart(k);
        places.push_back(given_[k]);
      }
      if (places.size() < arity) fail_count();
      if (std::ranges::any_of(places, &Subscript::is_slice)) return std::nullopt;
      by_set.push_back({tuples_of(std::move(places))});
    }
    if (k < given_.size()) fail_count();
    return by_set;
  }

  [[nodiscard]] Value tuples_of(std::vector<Subscript> places) const {
    const std::vector<Value> values = aligned(std::move(places));
    std::vector<Keys> parts;
    parts.reserve(values.size());
    for (const Value& value : values) parts.push_back(keys_of(value, place_));
    return values[0].with(Keys{tuple_field(parts), Indices::run(0, values[0].cells())});
  }

  Value sparse_slice() {
    for (std::size_t k = 0; k < given_.size(); ++k) take_apart(k);
    if (given_.size() != target_.domain->arity()) fail_count();
    std::vector<bool> fixed;
    fixed.reserve(given_.size());
    for (const Subscript& subscript : given_) fixed.push_back(!subscript.is_slice());
    std::erase_if(given_, [](const Subscript& subscript) { return subscript.is_slice(); });
    return frame_.environment->slice_index(target_.domain, fixed)
        .slice(target_, aligned(std::move(given_)), frame_, place_);
  }

  /// Subscripts that are sets give the whole block, so they are spread over the product of those sets. Others pair up,
  /// and each of their elements meets all of a `:`.
  void spread_sets(std::vector<Subscript>& subscripts) const {
    const auto is_vector = [](const Subscript& subscript) { return subscript.value.domain != nullptr; };
    const auto pairs_up = [&](const Subscript& subscript) { return is_vector(subscript) && !subscript.is_set(); };
    const bool has_slice = std::ranges::any_of(subscripts, &Subscript::is_slice);
    if (std::ranges::count_if(subscripts, is_vector) < 2 || (!has_slice && std::ranges::any_of(subscripts, pairs_up)))
      return;
    std::vector<Set> sets;
    double size = 1;
    bool positional = true;
    for (const Subscript& subscript : subscripts) {
      if (!is_vector(subscript)) continue;
      if (pairs_up(subscript) && (subscript.value.varies || subscript.value.domain->sets().size() > 1 ||
                                  std::ranges::count_if(subscripts, pairs_up) > 1))
        fail(place_, "beside `:`, a subscript must be a single value, a set or one list",
             "name an index for the rest, as in `for j in J`");
      sets.push_back(subscript.value.domain->sets()[0]);
      positional = positional && (subscript.is_range() || (subscript.is_slice() && target_.domain->is_positional()));
      size *= static_cast<double>(sets.back().size());
    }
    checked_count(size, place_, "elements");
    const auto block = std::make_shared<Domain>(std::move(sets), positional);
    std::size_t dimension = 0;
    for (Subscript& subscript : subscripts) {
      if (is_vector(subscript))
        subscript.value = {gather_cells(subscript.value, block->positions(dimension++), place_).data, block};
    }
  }

  [[nodiscard]] std::vector<Value> aligned(std::vector<Subscript> subscripts) const {
    spread_sets(subscripts);
    std::vector<Value> values;
    values.reserve(subscripts.size());
    for (Subscript& subscript : subscripts) values.push_back(std::move(subscript.value));
    if (target_.varies) values[0] = broadcast(values[0], values[0].domain, true, frame_, place_);
    align(values, frame_, place_);
    return values;
  }

  [[noreturn]] void fail_missing_key(const Set& set, const Value& index, const Keys& keys, std::size_t cell) const {
    constexpr std::size_t most_compared = 2000;
    const std::string key = shortened(keys.field->label(keys.cells[cell]));
    std::vector<std::string> known;
    for (std::size_t i = 0; set.keys->is_typed() && set.keys->arity() == 1 && i < std::min(set.size(), most_compared);
         ++i)
      known.push_back(set.keys->label(i));
    const std::string help = format(
        "it has {}; a filter such as `if {}` leaves an index out, and `default(..., 0)` stands in for what is absent",
        Domain({set}).describe(), set.keys->arity() > 1 ? "(i, j) in S" : "t > 1");
    throw Failure(keys.field->fault(keys.cells[cell],
                                    format("`{}` has no element {}{}", name(), key, frame_.locate(index, cell)),
                                    suggestion(key, known, help), place_));
  }

  [[nodiscard]] Indices members_for(const Set& set, const Value& index) const {
    const Keys keys = keys_of(index, place_);
    Indices members = find_keys(*set.keys, *keys.field, keys.cells);
    for (std::size_t cell = 0; absence_ == nullptr && keys.field != set.keys && cell < members.size(); ++cell) {
      if (members[cell] == no_index) fail_missing_key(set, index, keys, cell);
    }
    return members;
  }

  [[nodiscard]] Indices elements_at(const std::vector<Value>& indices) const {
    const Domain& domain = *target_.domain;
    std::vector<Indices> members;
    members.reserve(indices.size());
    for (std::size_t d = 0; d < indices.size(); ++d) members.push_back(members_for(domain.sets()[d], indices[d]));
    Indices elements = domain.find(members);
    for (std::size_t cell = 0; absence_ == nullptr && !domain.is_product() && cell < elements.size(); ++cell) {
      if (elements[cell] == no_index)
        fail(place_,
             format("this element is left out by the filter of its declaration{}", frame_.locate(indices[0], cell)),
             "repeat that filter here, or give a value for it with `default(..., 0)`");
    }
    return elements;
  }

  Value pick(std::vector<Subscript> subscripts) {
    const Domain& domain = *target_.domain;
    if (subscripts.size() < domain.sets().size() && !domain.is_product()) fail_count();
    // A stretch such as x[2..4] lines up by position, so that x[2..4] - x[1..3] works.
    const bool by_position = (subscripts.size() == 1 && subscripts[0].is_range()) ||
                             (domain.is_positional() && std::ranges::count_if(subscripts, &Subscript::is_slice) == 1);
    const std::vector<Value> indices = aligned(std::move(subscripts));
    const Value& shape = indices[0];
    // Too few indices leave a vector over the remaining sets.
    const std::vector<Set> remaining(domain.sets().begin() + std::ssize(indices), domain.sets().end());
    const DomainPtr rest = remaining.empty() ? nullptr : std::make_shared<Domain>(remaining, domain.is_positional());
    const DomainPtr outer = by_position && shape.domain && shape.domain->sets().size() == 1
                                ? domain_of(shape.domain->sets()[0], true)
                                : shape.domain;
    const Value result{Column(), product_of(outer, rest), shape.varies, shape.contexts};
    Indices cells = elements_at(indices);
    if (rest || target_.varies) {
      const std::size_t width = width_of(rest);
      const std::size_t stride = target_.varies ? target_.width() : 0;
      cells = list_of(checked_count(static_cast<double>(cells.size()) * static_cast<double>(width), place_, "elements"),
                      [&](std::size_t i) {
                        return cells[i / width] == no_index
                                   ? no_index
                                   : i / width / shape.width() * stride + cells[i / width] * width + i % width;
                      });
    }
    if (absence_ != nullptr) {
      absence_->add(result, cells, frame_, place_);
      absence_->is_total = absence_->is_total || target_.cells() == 0;
      if (absence_->is_total) return result.with(result.data);
      cells = list_of(cells.size(), [&](std::size_t i) { return cells[i] == no_index ? 0 : cells[i]; });
    }
    return result.with(gather_cells(target_, cells, place_).data);
  }

  Value target_;
  const Node& node_;
  const Frame& frame_;
  Place place_;
  Absence* absence_;
  std::vector<Subscript> given_;
  std::size_t places_ = 0;
};

}  // namespace

void Absence::add(const Value& shape, const Indices& found, const Frame& frame, const Place& place) {
  const Value own = shape.with(tabulate(found.size(), [&](std::size_t i) { return found[i] == no_index ? 1.0 : 0.0; }));
  // What was absent from a subscript is so for every element that a `:` beside it brings in.
  const bool fits = !mask.domain || (own.domain && correspondence(*mask.domain, *own.domain));
  if (!fits && !std::get<Column>(mask.data).is(0))
    fail(place, "`default` cannot tell which of these elements are absent", "name an index for each of its sets");
  mask = fits ? runtime::add(std::move(mask), own, false, frame, place) : own;
}

Value subscript(const Value& target, const Node& node, const Frame& frame, Absence* absence) {
  return LookUp(target, node, frame, absence).run();
}

}  // namespace sep::runtime
