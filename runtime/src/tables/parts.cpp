#include "tables/parts.hpp"

#include <glob.h>

#include <filesystem>

#include "support/words.hpp"
#include "tables/derived_fields.hpp"

namespace sep::runtime {
namespace {

/// Values that are equal as numbers meet in a join, so they count as one.
Indices first_with_same_value(const Field& field) {
  if (!field.is_numeric()) return first_occurrences(field, Indices::run(0, field.size()));
  return first_positions(field.size(), [&numbers = field.numbers()](std::size_t row) { return numbers[row]; });
}

}  // namespace

bool is_pattern(const std::string& path) {
  std::error_code ignored;
  return path.find('*') != std::string::npos && !std::filesystem::exists(path, ignored);
}

std::vector<std::string> matching_files(const std::string& pattern) {
  std::string escaped;
  for (const char c : pattern) (escaped += c == '?' || c == '[' || c == '\\' ? "\\" : "") += c;
  glob_t found{};
  std::vector<std::string> files;
  if (::glob(escaped.c_str(), GLOB_NOSORT | GLOB_MARK, nullptr, &found) == 0)
    files.assign(found.gl_pathv, found.gl_pathv + found.gl_pathc);
  ::globfree(&found);
  std::erase_if(files, [](const std::string& name) { return name.ends_with('/'); });
  std::ranges::sort(files);
  return files;
}

std::vector<std::string> files_of_table(const TableRequest& request) {
  std::vector<std::string> files = is_pattern(request.name) ? matching_files(request.name) : std::vector{request.name};
  if (files.empty())
    fail(request.asked_at, format("no file matches {}", request.name),
         "check the path; in a model it starts at the model's folder");
  return files;
}

bool is_same_header(std::string_view a, std::string_view b) { return folded(trimmed(a)) == folded(trimmed(b)); }

std::string heading_of(const Table& table) {
  std::string text;
  for (const std::string& header : table.headers) text += format("{}`{}`", text.empty() ? "" : ", ", header);
  return text;
}

void fail_other_headers(const std::string& file, const std::string& heading, const std::string& first_file,
                        const std::string& first_heading, const Place& asked_at) {
  constexpr std::size_t longest = 300;
  fail(asked_at,
       format("{} has the headers {}, but {} has {}", file, shortened(heading, longest), first_file,
              shortened(first_heading, longest)),
       "give all parts the same headers in the same order, or narrow the pattern");
}

TableParts::TableParts(std::vector<std::string> paths, const TableRequest& request, const ReadFile& read)
    : files(std::move(paths)) {
  std::vector<std::vector<Keys>> pieces;
  TableRequest own = request;
  for (const std::string& file : files) {
    own.name = file;
    const Table part = read_part(read(file), own);
    if (ends.empty()) table = {request.name, 0, part.headers, {}, {}, {}, {}, part.heading};
    if (part.headers != table.headers)
      fail_other_headers(file, heading_of(part), files[0], heading_of(table), request.asked_at);
    pieces.resize(part.columns.size());
    for (std::size_t c = 0; c < pieces.size() && part.rows > 0; ++c)
      pieces[c].push_back({part.columns[c], Indices::run(0, part.rows)});
    table.warnings.insert(table.warnings.end(), part.warnings.begin(), part.warnings.end());
    table.rows = checked_count(static_cast<double>(table.rows + part.rows), request.asked_at, "rows");
    ends.push_back(table.rows);
  }
  if (table.rows == 0)
    fail(request.asked_at, format("{} {} a header but no rows", listed(files), files.size() == 1 ? "has" : "have"),
         "add a row for each item; under sep-mpi, some file of every rank needs one");
  for (std::vector<Keys>& column : pieces)
    table.columns.push_back(column.size() == 1 ? column[0].field : joined_field(std::move(column)));
  table.keys = range_field(1, table.rows);
}

Diagnostic broken_promise(const TableParts& parts, std::size_t row, std::string_view other_file,
                          const TableRequest& request) {
  const std::string header = request.split.value_or("");
  const Field& column = *parts.table.column(header, request.split_at);
  return column.fault(row,
                      format("{} `{}` has rows in both {} and {}, though `split` promises one file", header,
                             shortened(column.label(row)), other_file, parts.files[parts.file_of(row)]),
                      format("move all rows of one {} into one file", header), request.split_at);
}

Indices TableParts::owners(const TableRequest& request) const {
  const Field& column = *table.column(request.split.value_or(""), request.split_at);
  require_filled(column, Indices::run(0, table.rows), request.split_at);
  const Indices first = first_with_same_value(column);
  for (std::size_t file = 1; file < files.size(); ++file) {
    for (std::size_t row = ends[file - 1]; row < ends[file]; ++row) {
      if (first[row] >= ends[file - 1]) continue;
      Diagnostic fault = broken_promise(*this, row, files[file_of(first[row])], request);
      fault.related.insert(fault.related.begin(), column.fault(first[row], "", "", {}).place)->label = "first here";
      throw Failure(std::move(fault));
    }
  }
  return where(table.rows, [&](std::size_t row) { return first[row] == row; });
}

Table read_parts(const TableRequest& request, const ReadFile& read) {
  TableParts parts(files_of_table(request), request, read);
  if (request.split) static_cast<void>(parts.owners(request));
  if (!request.key.empty()) parts.table.set_key(request.key, request.key_at);
  return std::move(parts.table);
}

}  // namespace sep::runtime
