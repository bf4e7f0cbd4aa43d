#include "session/table_store.hpp"

#include "support/limits.hpp"
#include "support/words.hpp"

namespace sep::runtime {
namespace {

const Node* option_of(const Node& statement, std::string_view name) {
  const auto option = std::ranges::find_if(
      statement.children, [&](const Node& part) { return part.kind == Kind::option && part.text == name; });
  return option != statement.children.end() ? &*option : nullptr;
}

char decimal_mark(const Entry& table) {
  const Node* option = option_of(*table.node, "decimal");
  if (option == nullptr) return 0;
  const Node* mark = option->children.data();
  if (mark->text != "." && mark->text != ",")
    fail(table.at(*mark), "the decimal mark is a point or a comma", "write `decimal \".\"` or `decimal \",\"`");
  return mark->text[0];
}

std::filesystem::file_time_type written_at(const std::string& path) {
  std::error_code ignored;  // a file that has gone has a time of its own
  return std::filesystem::last_write_time(path, ignored);
}

}  // namespace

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
  const auto written = from_memory || reader_ ? std::nullopt : std::optional(written_at(path));
  Table table = from_memory
                    ? *given->second.rows
                    : read_table(read(path, limits::table_bytes, place), {path, decimal_mark(*entry), place, threads_});
  if (const Node* key = option_of(statement, "key")) {
    std::vector<std::string> headers;
    headers.reserve(key->children.size());
    for (const Node& header : key->children) headers.push_back(header.text);
    table.set_key(headers, {entry->source(), {key->children.front().span.begin, key->span.end}});
  }
  return (cache_[entry] = {std::make_shared<Table>(std::move(table)), written}).table;
}

std::vector<std::string> TableStore::forget_changed() {
  std::vector<std::string> names;
  std::erase_if(cache_, [&](const auto& entry) {
    const Known& known = entry.second;
    const bool changed = known.written && known.written != written_at(known.table->name);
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
