#include "model/display.hpp"

#include "sep/lang/format.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

/// Elements [first, first + size) as nested lists over the sets from `dimension` on.
std::string nested_lists(const Domain& domain, std::size_t dimension, std::size_t first, std::size_t size,
                         const std::function<std::string(std::size_t)>& cell) {
  if (dimension == domain.sets().size()) return cell(first);
  const std::size_t count = domain.sets()[dimension].size();
  std::string text = "[";
  for (std::size_t i = 0; i < count; ++i)
    text += (i > 0 ? ", " : "") + nested_lists(domain, dimension + 1, first + i * (size / count), size / count, cell);
  return text + "]";
}

bool is_text_cell(const Keys* keys, std::size_t cell) {
  return keys != nullptr && keys->field->is_typed() &&
         (!keys->field->is_numeric() || std::isnan(keys->field->numbers()[keys->cells[cell]]));
}

double number_at(const Value& value, std::size_t cell) {
  const Keys* keys = value.keys();
  return keys != nullptr ? keys->field->numbers()[keys->cells[cell]] : std::get<Column>(value.data)[cell];
}

}  // namespace

std::string quoted_literal(std::string_view text) {
  return lang::to_text({.kind = Kind::string, .text = std::string(text)});
}

std::string display(const Value& value, std::size_t most) {
  const Keys* keys = value.keys();
  const auto cell = [&](std::size_t i) {
    if (is_text_cell(keys, i)) return keys->field->label(keys->cells[i]);
    return std::isnan(number_at(value, i)) ? std::string("none") : show(number_at(value, i), 12);
  };
  if (!value.domain) return cell(0);
  const Domain& domain = *value.domain;
  const bool is_set = keys != nullptr && keys->field == domain.sets()[0].keys && domain.sets().size() == 1;
  const bool counts_from_one =
      std::ranges::all_of(domain.sets(), [](const Set& set) { return set.keys->range_start() == 1; });
  const bool plain = is_set || domain.is_positional() || (counts_from_one && domain.is_product());
  if (plain && domain.is_product() && domain.size() <= most) return nested_lists(domain, 0, 0, domain.size(), cell);
  std::string text = "[";
  for (std::size_t i = 0; i < std::min(domain.size(), most); ++i)
    text += format("{}{}{}", i > 0 ? ", " : "", plain ? "" : domain.label(i) + ": ", cell(i));
  return text + (domain.size() > most ? format(", ... {} more]", domain.size() - most) : "]");
}

std::string literal_of(const Value& value) {
  const Keys* keys = value.keys();
  const auto cell = [&](std::size_t i) {
    return is_text_cell(keys, i) ? quoted_literal(keys->field->label(keys->cells[i])) : exact(number_at(value, i));
  };
  if (!value.domain) return cell(0);
  const Domain& domain = *value.domain;
  if (keys != nullptr && keys->field->range_start() && domain.size() > 0 && !domain.is_positional())
    return cell(0) + ".." + cell(domain.size() - 1);
  return nested_lists(domain, 0, 0, domain.size(), cell);
}

}  // namespace sep::runtime
