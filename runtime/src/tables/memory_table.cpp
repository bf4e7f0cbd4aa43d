#include "support/words.hpp"
#include "tables/readers.hpp"
#include "tables/text_numbers.hpp"

namespace sep::runtime {
namespace {

FieldPtr field_of(const std::string& /*table*/, const TableColumn& column) {
  if (const auto* numbers = std::get_if<std::vector<double>>(&column.cells))
    return number_field(Column::copy_of(*numbers), numbers->size());
  Texts texts;
  for (const std::string& cell : std::get<std::vector<std::string>>(column.cells)) texts.push_back(cell);
  return text_field(std::move(texts));
}

/// Text, or numbers with blanks, that read as they would in a file.
class HostField final : public Field {
 public:
  HostField(std::string table, std::string header, std::shared_ptr<const Texts> texts, char decimal = 0)
      : Field(texts->size()),
        table_(std::move(table)),
        header_(std::move(header)),
        given_texts_(std::move(texts)),
        decimal_(decimal) {}
  HostField(std::string table, std::string header, std::span<const double> numbers)
      : Field(numbers.size()),
        table_(std::move(table)),
        header_(std::move(header)),
        given_numbers_(Column::copy_of(numbers)) {}

  [[nodiscard]] FieldPtr with_decimal(char decimal) const {
    return given_texts_ ? std::make_shared<HostField>(table_, header_, given_texts_, decimal) : nullptr;
  }

  [[nodiscard]] const Column& numbers() const override { return reading().numbers; }
  [[nodiscard]] const Column* numbers_at_hand() const override { return given_texts_ ? nullptr : &given_numbers_; }
  [[nodiscard]] const Texts* texts() const override {
    return given_texts_ ? given_texts_.get() : &spelled_.get([&] {
      Texts texts;
      for (std::size_t i = 0; i < size(); ++i)
        texts.push_back(std::isnan(given_numbers_[i]) ? "" : exact(given_numbers_[i]));
      return texts;
    });
  }
  [[nodiscard]] bool is_typed() const override { return true; }
  [[nodiscard]] bool is_numeric() const override {
    return given_texts_ && size() > 0 && !starts_as_word((*given_texts_)[0]) && reading().numeric;
  }

  [[nodiscard]] Diagnostic fault(std::size_t cell, std::string message, std::string help,
                                 const Place& user) const override {
    return diagnostic_at(user, format("{} (column `{}` of {}, at position {} from 0)", message, header_, table_, cell),
                         std::move(help));
  }
  [[noreturn]] void fail_not_number(std::size_t cell, const Place& user) const override {
    auto [cause, help] = why_not_a_number((*texts())[cell], reading(), decimal_);
    throw Failure(fault(cell, std::move(cause), std::move(help), user));
  }

 private:
  [[nodiscard]] const TextNumbers& reading() const {
    return reading_.get([&] {
      return given_texts_ ? read_numbers(*given_texts_, decimal_, goes_with_points)
                          : TextNumbers{given_numbers_, false};
    });
  }

  std::string table_, header_;
  std::shared_ptr<const Texts> given_texts_;
  Column given_numbers_;
  char decimal_ = 0;
  Lazy<Texts> spelled_;
  Lazy<TextNumbers> reading_;
};

FieldPtr field_of(const std::string& table, const ColumnView& column) {
  if (const auto* texts = std::get_if<TextCells>(&column.cells))
    return std::make_shared<HostField>(table, column.name, std::make_shared<Texts>(*texts));
  const auto cells = std::get<std::span<const double>>(column.cells);
  Column numbers = Column::copy_of(cells);
  if (solvers::first_not_finite(numbers) != no_index && numbers.any(is_nan))
    return std::make_shared<HostField>(table, column.name, cells);
  return number_field(std::move(numbers), cells.size());
}

template <class Columns>
TablePtr table_of(const std::string& name, const Columns& columns) {
  Table table{name};
  for (const auto& column : columns) {
    table.columns.push_back(field_of(name, column));
    table.headers.push_back(column.name);
    table.rows = table.columns[0]->size();
    if (table.columns.back()->size() == table.rows) continue;
    fail(Place{},
         format("in table {}, column `{}` has {}, but `{}` has {}", name, table.headers.back(),
                counted(table.columns.back()->size(), "cell"), table.headers[0], table.rows),
         "give every column the same length");
  }
  if (table.rows == 0) fail(Place{}, format("table {} has no rows", name), "add a row for each item");
  table.keys = range_field(1, checked_count(static_cast<double>(table.rows), {}, "rows"));
  return std::make_shared<Table>(std::move(table));
}

}  // namespace

TablePtr make_table(const std::string& name, const std::vector<TableColumn>& columns) {
  return table_of(name, columns);
}
TablePtr make_table(const std::string& name, std::span<const ColumnView> columns) { return table_of(name, columns); }

Table with_decimal(Table table, char decimal) {
  for (FieldPtr& column : table.columns) {
    const auto* own = decimal != 0 ? dynamic_cast<const HostField*>(column.get()) : nullptr;
    if (FieldPtr reread = own != nullptr ? own->with_decimal(decimal) : nullptr) column = std::move(reread);
  }
  return table;
}

}  // namespace sep::runtime
