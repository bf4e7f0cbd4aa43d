#include "session/host_arrays.hpp"

#include "support/words.hpp"
#include "tables/readers.hpp"

namespace sep::runtime {
namespace {

Set set_of_axis(const std::string& name, const Axis& axis) {
  if (axis.keys.empty()) return {range_field(1, axis.size), nullptr};
  std::vector<ColumnView> columns = axis.keys;
  for (std::size_t c = 0; c < columns.size(); ++c) columns[c].name = c == 0 ? "key" : format("key {}", c + 1);
  Table table = *make_table(format("the parameter `{}`", name), std::span<const ColumnView>(columns));
  try {
    table.set_key(table.headers, {});
  } catch (Failure& failure) {
    failure.diagnostic.help = "give each value one key of its own";
    throw;
  }
  return {table.keys, nullptr};
}

}  // namespace

Value array_value(const std::string& name, const ColumnView& values, std::span<const Axis> axes) {
  const auto* numbers = std::get_if<std::span<const double>>(&values.cells);
  const FieldPtr texts = numbers != nullptr ? nullptr : text_field(Texts(std::get<TextCells>(values.cells)));
  const std::size_t size = texts ? texts->size() : numbers->size();
  std::vector<Set> sets;
  double expected = 1;
  for (const Axis& axis : axes) expected *= static_cast<double>(sets.emplace_back(set_of_axis(name, axis)).size());
  if (expected != static_cast<double>(size))
    fail(Place{},
         format("the parameter `{}` has {}, but its axes have room for {}", name, counted(size, "value"),
                show(expected)),
         "give one value for each key");
  const bool is_positional = std::ranges::all_of(axes, [](const Axis& axis) { return axis.keys.empty(); });
  const DomainPtr domain = sets.empty() ? nullptr : std::make_shared<Domain>(std::move(sets), is_positional);
  if (texts) return {Keys{texts, Indices::run(0, size)}, domain};
  const Column column = Column::copy_of(*numbers);
  if (const Index blank = size > 0 ? column.find(is_nan) : no_index; blank != no_index)
    fail(Place{},
         format("the parameter `{}` has no number{}", name,
                domain ? format(" at [{}]", shortened(domain->label(blank))) : ""),
         "fill it in: 0 for nothing, or inf for no limit");
  return {column, domain};
}

}  // namespace sep::runtime
