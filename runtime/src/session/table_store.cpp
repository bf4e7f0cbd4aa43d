#include "session/table_store.hpp"

#include "support/limits.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

std::vector<std::string> texts_of(const Node& option) {
  std::vector<std::string> texts;
  texts.reserve(option.children.size());
  for (const Node& part : option.children) texts.push_back(part.text);
  return texts;
}

void take_option(const Entry& table, const Node& option, TableRequest& request) {
  constexpr double most_heading_lines = 10;
  const Node& value = option.children.front();
  if (option.text == "key" && request.key.empty()) {
    request.key = texts_of(option);
    request.key_at = {table.source(), {value.span.begin, option.span.end}};
  } else if (option.text == "decimal" && request.decimal == 0) {
    if (value.text != "." && value.text != ",")
      fail(table.at(value), "the decimal mark is a point or a comma", "write `decimal \".\"` or `decimal \",\"`");
    request.decimal = value.text[0];
  } else if (option.text == "split") {
    if (request.split) fail(table.at(option), "a table is split by one column", "keep one `split`");
    std::tie(request.split, request.split_at) = std::pair(value.text, table.at(value));
  } else if (option.text == "sheet") {
    request.sheet = value.text;
  } else if (option.text == "headers") {
    if (value.number < 1 || value.number > most_heading_lines || value.number != std::floor(value.number))
      fail(table.at(value), format("a heading has from 1 to {} lines", most_heading_lines), "for example: headers 2");
    request.heading_lines = static_cast<std::size_t>(value.number);
  } else if (option.text == "totals" && value.kind == Kind::string) {
    std::ranges::copy(texts_of(option), std::back_inserter(request.totals_labels));
  } else if (option.text == "totals") {
    request.totals = folded(value.text) == "skip" ? Totals::skip : Totals::keep;
  }
}

}  // namespace

TableStore::Stamps TableStore::stamps_of(const std::string& path) {
  Stamps stamps;
  std::error_code ignored;  // a file that has gone has a time of its own
  for (const std::string& file : is_pattern(path) ? matching_files(path) : std::vector{path})
    stamps.emplace_back(file, std::filesystem::last_write_time(file, ignored));
  return stamps;
}

Table TableStore::read_files(const TableRequest& request) {
  const ReadFile read_file = [&](const std::string& path) { return read(path, limits::table_bytes, request.asked_at); };
  if (own_parts_ && request.split) return own_parts_->read(request, read_file);
  return !reader_ && is_pattern(request.name) ? read_parts(request, read_file)
                                              : read_table(read_file(request.name), request);
}

Bytes TableStore::read(const std::string& path, std::size_t limit, const Place& asked_at) const {
  if (!reader_) return read_bytes(path, limit, threads_, asked_at);
  std::optional<std::string> content = reader_(path);
  if (!content)
    fail(asked_at, format("{} is not available to this model", path),
         "the program that runs the model decides which files it may read");
  check_file_size(path, content->size(), limit, asked_at);
  return Bytes::of(std::move(*content));
}

TablePtr TableStore::table_for(const Script& script, const Node& statement) {
  const auto& entry = *std::ranges::find(script.entries, &statement, [](const auto& each) { return each->node; });
  if (const auto known = cache_.find(entry); known != cache_.end()) return known->second.table;
  const auto given = script.tables.find(entry->name());
  const Node* file = statement.find(Kind::string);
  if (file == nullptr && given == script.tables.end()) {
    fail_for_now(entry->at(statement.children[0]), format("the table `{}` has no file", entry->name()),
                 format("name one with `--table {0}=FILE`, or write `table {0} = \"FILE\"`", entry->name()));
  }
  const Place place = entry->at(file != nullptr ? *file : statement.children[0]);
  const std::string path = script.table_path(*entry);
  const bool from_memory = given != script.tables.end() && given->second.rows;
  const auto written = from_memory || reader_ ? std::nullopt : std::optional(stamps_of(path));
  TableRequest request{from_memory ? given->second.rows->name : path, place, threads_};
  for (const Node& part : statement.children) {
    if (part.kind == Kind::option) take_option(*entry, part, request);
  }
  Table table =
      from_memory ? settled({with_decimal(*given->second.rows, request.decimal)}, request) : read_files(request);
  return (cache_[entry] = {std::make_shared<Table>(std::move(table)), written}).table;
}

std::vector<std::string> TableStore::forget_changed() {
  std::vector<std::string> names;
  std::erase_if(cache_, [&](const auto& entry) {
    const Known& known = entry.second;
    const bool changed = known.written && known.written != stamps_of(known.table->name);
    if (changed) names.push_back(known.table->name);
    return changed;
  });
  return names;
}

void TableStore::forget(std::string_view name) {
  std::erase_if(cache_, [&](const auto& known) { return known.first->name() == name; });
}

void TableStore::keep_only(const Script& script) {
  std::erase_if(cache_, [&](const auto& known) { return std::ranges::count(script.entries, known.first) == 0; });
}

}  // namespace sep::runtime
