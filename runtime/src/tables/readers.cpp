#include "tables/readers.hpp"

#include <array>

#include "support/words.hpp"
#include "tables/gzip.hpp"
#include "tables/totals/totals.hpp"

namespace sep::runtime {
namespace {

struct TableReader {
  std::string_view signature;  ///< the bytes that its files begin with
  RawTable (*read)(Bytes, const TableRequest&);
};

/// The first that fits is taken. Text has no signature, and so comes last.
constexpr std::array table_readers{
    TableReader{workbook_signature, read_workbook},
    TableReader{"", read_csv},
};

RawTable read_rows(Bytes bytes, const TableRequest& request) {
  bytes = unpacked(std::move(bytes), request.name, request.asked_at);
  const auto fits = [&](const TableReader& reader) { return bytes.view.starts_with(reader.signature); };
  const TableReader& reader = *std::ranges::find_if(table_readers, fits);
  return reader.read(std::move(bytes), request);
}

}  // namespace

Table settled(RawTable raw, const TableRequest& request) {
  Table table = without_totals(std::move(raw), request);
  if (!request.key.empty()) table.set_key(request.key, request.key_at);
  if (request.split)
    require_filled(*table.column(*request.split, request.split_at), Indices::run(0, table.rows), request.split_at);
  return table;
}

Table read_part(Bytes bytes, const TableRequest& request) {
  RawTable raw = read_rows(std::move(bytes), request);
  return raw.table.rows == 0 ? std::move(raw.table) : without_totals(std::move(raw), request);
}

Table read_table(Bytes bytes, const TableRequest& request) {
  RawTable raw = read_rows(std::move(bytes), request);
  if (raw.table.rows == 0)
    fail(request.asked_at, format("{} has a header but no rows", request.name), "add a row for each item");
  return settled(std::move(raw), request);
}

}  // namespace sep::runtime
