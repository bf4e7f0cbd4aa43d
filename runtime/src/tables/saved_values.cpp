#include "tables/saved_values.hpp"

#include <nlohmann/json.hpp>

#include "support/words.hpp"
#include "tables/gzip.hpp"

namespace sep::runtime {
namespace {

using TakeValue = std::function<void(std::string_view, double)>;

/// Picks the `name` and `value` of each object in the top level's `variables`, without building a tree.
class SavedJson final : public nlohmann::json::json_sax_t {
 public:
  SavedJson(const TableRequest& request, const TakeValue& take) : request_(request), take_(take) {}

  bool null() override { return true; }
  bool boolean(bool /*value*/) override { return true; }
  bool binary(binary_t& /*value*/) override { return true; }
  bool number_integer(number_integer_t value) override { return number(static_cast<double>(value)); }
  bool number_unsigned(number_unsigned_t value) override { return number(static_cast<double>(value)); }
  bool number_float(number_float_t value, const string_t& /*text*/) override { return number(value); }
  bool string(string_t& value) override {
    if (is_at("name")) name_ = value;
    return true;
  }
  bool key(string_t& value) override {
    (depth_ == 1 ? list_ : key_) = value;
    return true;
  }
  bool start_object(std::size_t /*size*/) override { return ++depth_ > 0; }
  bool start_array(std::size_t /*size*/) override { return ++depth_ > 0; }
  bool end_array() override { return depth_-- > 0; }
  bool end_object() override {
    if (depth_-- != item_depth) return true;
    if (!name_.empty() && !std::isnan(value_)) take_(name_, value_);
    std::tie(name_, value_) = std::pair("", not_a_number);
    return true;
  }
  bool parse_error(std::size_t position, const std::string& /*token*/,
                   const nlohmann::json::exception& /*error*/) override {
    fail(request_.asked_at, format("{} is not whole JSON: it breaks off at byte {}", request_.name, position),
         "name a result as `-o` or `--json` wrote it");
  }

 private:
  static constexpr std::size_t item_depth = 3;

  [[nodiscard]] bool is_at(std::string_view key) const {
    return depth_ == item_depth && list_ == "variables" && key_ == key;
  }
  bool number(double value) {
    if (is_at("value")) value_ = value;
    return true;
  }

  const TableRequest& request_;
  const TakeValue& take_;
  std::size_t depth_ = 0;
  std::string list_, key_, name_;
  double value_ = not_a_number;
};

void take_rows(const Table& table, const TakeValue& take) {
  const auto column = [&](std::string_view header) {
    const auto found = std::ranges::find(table.headers, header, folded);
    return found != table.headers.end() ? table.columns[static_cast<std::size_t>(found - table.headers.begin())]
                                        : nullptr;
  };
  const FieldPtr names = column("variable");
  const FieldPtr values = column("value");
  for (std::size_t row = 0; names && values && row < table.rows; ++row) {
    if (names->label(row).empty()) continue;
    if (std::isnan(values->numbers()[row]))
      values->fail_not_number_with(row, "write a plain number, or delete the row");
    take(names->label(row), values->numbers()[row]);
  }
}

}  // namespace

void read_saved_values(Bytes bytes, const TableRequest& request, const TakeValue& take) {
  bytes = unpacked(std::move(bytes), request.name, request.asked_at);
  if (is_workbook(bytes.view)) {
    for (const RawTable& sheet : read_sheets(std::move(bytes), request)) take_rows(sheet.table, take);
    return;
  }
  const Bytes text = decode(bytes, request.name, request.asked_at);
  if (!trimmed(text.view).starts_with('{')) return take_rows(read_csv(std::move(bytes), request).table, take);
  SavedJson reader(request, take);
  nlohmann::json::sax_parse(text.view.begin(), text.view.end(), &reader);
}

}  // namespace sep::runtime
