// Wide tables as matrices, and `@`.

#include "model/environment.hpp"
#include "model/evaluate.hpp"
#include "support/words.hpp"
#include "tables/derived_fields.hpp"

namespace sep::runtime {
namespace {

/// One operand of `@`, seen from the index that is summed over.
struct Operand {
  Value value;
  Domain inner;            ///< that index
  Indices inner_position;  ///< of each element
  DomainPtr outer;         ///< the other index, if it is a matrix
  Indices outer_position;

  Operand(Value given, bool is_left, const Frame& frame, const Place& place)
      : value(checked(std::move(given), frame, place)),
        inner({value.domain->sets()[inner_dimension(is_left)]}, value.domain->is_positional()) {
    const Domain& domain = *value.domain;
    const std::size_t other = 1 - inner_dimension(is_left);
    inner_position = domain.positions(inner_dimension(is_left));
    outer_position = domain.sets().size() == 2 ? domain.positions(other) : Indices::repeat(0, domain.size());
    if (domain.sets().size() == 2) outer = domain_of(domain.sets()[other], domain.is_positional());
  }

  [[nodiscard]] std::size_t inner_dimension(bool is_left) const {
    return is_left ? value.domain->sets().size() - 1 : 0;
  }

  static Value checked(Value given, const Frame& frame, const Place& place) {
    if (given.is_table()) return frame.environment->matrix(given.keys()->table, place);
    if (!given.domain || given.domain->sets().size() > 2)
      fail(place, "`@` takes vectors and matrices",
           given.domain ? "pick the other indices first, as in `x[k, :, :]`" : "multiply by a single number with `*`");
    return given;
  }
};

[[noreturn]] void fail_unlike(const Domain& left, const Domain& right, const Place& place) {
  std::string help = "the columns on the left must be the rows, or the elements, on the right";
  for (const auto& [own, other] : {std::pair(&left, &right), std::pair(&right, &left)}) {
    const Indices found = find_keys(*other->sets()[0].keys, *own->sets()[0].keys, Indices::run(0, own->size()));
    const Indices lone = where(found.size(), [&](std::size_t k) { return found[k] == no_index; });
    if (lone.empty() || left.is_positional() || right.is_positional()) continue;
    help = format("keys are matched by name, and only the {} has `{}`; a subscript such as `A[I, J]` picks a part",
                  own == &left ? "left" : "right", shortened(own->label(lone[0])));
    break;
  }
  fail(place,
       format("the two sides of `@` do not match: the left sums over {}, the right over {}", left.describe(),
              right.describe()),
       help);
}

/// The cells of each side that are multiplied, and the cell of the result that each product goes to.
struct Products {
  Vec<Index> left, right, owner;
};

/// A coefficient of 0 adds nothing to a linear term, and most matrices are mostly zeros.
Column coefficients_of(const Value& own, const Value& other, const Place& place) {
  const auto* expression = std::get_if<Separable>(&other.data);
  return !own.has_variables() && expression != nullptr && expression->is_linear() ? numbers_of(own, place) : 1;
}

Products products_of(const Operand& a, const Operand& b, const Indices& match, std::size_t contexts,
                     const Place& place) {
  const Buckets partners(b.inner_position, b.inner.size());
  double count = 0;
  for (std::size_t e = 0; e < a.value.width(); ++e)
    count += static_cast<double>(partners[match[a.inner_position[e]]].size());
  checked_count(count * static_cast<double>(contexts), place, "products");
  const Column left_weights = coefficients_of(a.value, b.value, place);
  const Column right_weights = coefficients_of(b.value, a.value, place);
  Products products;
  for (std::size_t context = 0; context < contexts; ++context) {
    for (std::size_t e = 0; e < a.value.width(); ++e) {
      const std::size_t left = (a.value.varies ? context * a.value.width() : 0) + e;
      for (const Index f : left_weights[left] != 0 ? partners[match[a.inner_position[e]]] : std::span<const Index>()) {
        const std::size_t right = (b.value.varies ? context * b.value.width() : 0) + f;
        if (right_weights[right] == 0) continue;
        products.left.push_back(to_index(left));
        products.right.push_back(to_index(right));
        products.owner.push_back(
            to_index((context * width_of(a.outer) + a.outer_position[e]) * width_of(b.outer) + b.outer_position[f]));
      }
    }
  }
  return products;
}

}  // namespace

Value matrix_of(const TablePtr& table, const Place& place) {
  const Indices columns = table->value_columns();
  Texts headers;
  std::vector<Keys> pieces;
  for (std::size_t c = 0; c < columns.size(); ++c) {
    headers.push_back(table->headers[columns[c]]);
    pieces.push_back({table->column(table->headers[columns[c]], place), Indices::run(0, table->rows)});
  }
  const std::size_t size =
      checked_count(static_cast<double>(table->rows) * static_cast<double>(columns.size()), place, "cells");
  const Indices by_row =
      list_of(size, [&](std::size_t i) { return i % columns.size() * table->rows + i / columns.size(); });
  return {Keys{joined_field(std::move(pieces)), by_row},
          std::make_shared<Domain>(std::vector<Set>{{table->keys, table}, {text_field(std::move(headers)), nullptr}})};
}

Value matrix_product(Value a, Value b, const Frame& frame, const Place& place) {
  const Operand left(std::move(a), true, frame, place);
  const Operand right(std::move(b), false, frame, place);
  const std::optional<Indices> match = correspondence(right.inner, left.inner);
  if (!match) fail_unlike(left.inner, right.inner, place);
  const bool varies = left.value.varies || right.value.varies;
  const Value shape{Column(), product_of(left.outer, right.outer), varies, varies ? frame.size : 1};
  checked_count(static_cast<double>(shape.contexts) * static_cast<double>(shape.width()), place, "elements");
  Products products = products_of(left, right, *match, shape.contexts, place);
  const DomainPtr flat = list_domain(products.owner.size());
  const auto factors = [&](const Operand& side, Vec<Index>& cells) {
    return Value{gather_cells(side.value, Indices(std::move(cells)), place).data, flat};
  };
  const Value terms = multiply(factors(left, products.left), factors(right, products.right), frame, place);
  return summed(terms, Indices(std::move(products.owner)), shape, frame, place);
}

}  // namespace sep::runtime
