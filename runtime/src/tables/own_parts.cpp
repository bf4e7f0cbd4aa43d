#include "tables/own_parts.hpp"

#include <numeric>

#include "solvers/parcel.hpp"
#include "support/words.hpp"
#include "tables/derived_fields.hpp"

namespace sep::runtime {
namespace {

using solvers::ParcelReader;
using solvers::ParcelWriter;

std::vector<std::string> parcels_of(std::vector<ParcelWriter> writers) {
  std::vector<std::string> parcels(writers.size());
  std::ranges::transform(writers, parcels.begin(), &ParcelWriter::take);
  return parcels;
}

}  // namespace

std::optional<KeyRegister::Clash> KeyRegister::enter(solvers::Ranks& ranks, const TableParts& parts,
                                                     const Indices& rows,
                                                     const std::function<std::string(std::size_t)>& key_of) {
  std::vector<ParcelWriter> out(ranks.size());
  for (ParcelWriter& parcel : out) {
    parcel.put(parts.files.size());
    for (const std::string& file : parts.files) parcel.put_text(file);
  }
  for (std::size_t k = 0; k < rows.size(); ++k) {
    const std::string key = key_of(rows[k]);
    ParcelWriter& parcel = out[hash_of(key) % out.size()];
    parcel.put(Holder{to_index(ranks.rank()), rows[k], to_index(parts.file_of(rows[k]))});
    parcel.put_text(key);
  }
  for (const std::string& parcel : ranks.exchange(parcels_of(std::move(out)))) {
    ParcelReader in(parcel);
    const Index first_file = to_index(files_.size());
    for (auto count = in.value<std::size_t>(); count > 0; --count) files_.emplace_back(in.text());
    while (!in.done()) {
      holders_.emplace_back(in.value<Holder>()).file += first_file;
      keys_.push_back(in.text());
    }
  }
  const Indices first = first_positions(keys_.size(), [&](std::size_t k) { return keys_[k]; });
  std::vector<ParcelWriter> clashes(ranks.size());
  for (std::size_t k = 0; k < first.size(); ++k) {
    if (holders_[first[k]].rank == holders_[k].rank) continue;
    clashes[holders_[k].rank].put(holders_[k].row);
    clashes[holders_[k].rank].put_text(files_[holders_[first[k]].file]);
    break;
  }
  std::optional<Clash> earliest;
  for (const std::string& parcel : ranks.exchange(parcels_of(std::move(clashes)))) {
    if (parcel.empty()) continue;
    ParcelReader in(parcel);
    const Clash clash{in.value<Index>(), std::string(in.text())};
    if (!earliest || clash.row < earliest->row) earliest = clash;
  }
  return earliest;
}

std::vector<std::string> OwnParts::own_files(const std::vector<std::string>& all, const TableRequest& request) const {
  const std::string names = listed(all, all.size());
  if (ranks_.broadcast(names) != names)
    fail(request.asked_at, format("{} matches other files on rank {} than on rank 0", request.name, ranks_.rank()),
         "put the files in a folder that every machine sees");
  if (all.size() < ranks_.size())
    fail(request.asked_at,
         format("{} is {} for {} ranks, so some rank has no file", request.name, counted(all.size(), "file"),
                ranks_.size()),
         format("run at most {}, or cut the table into more files", counted(all.size(), "rank")));
  const auto start_of = [&](std::size_t rank) {
    return all.begin() + static_cast<std::ptrdiff_t>(rank * all.size() / ranks_.size());
  };
  return {start_of(ranks_.rank()), start_of(ranks_.rank() + 1)};
}

/// A column that has text anywhere is compared as text everywhere.
void OwnParts::agree_on_columns(TableParts& parts, const std::string& first_file, const TableRequest& request) const {
  const std::string heading = heading_of(parts.table);
  if (const std::string first = ranks_.broadcast(heading); first != heading)
    fail_other_headers(parts.files[0], heading, first_file, first, request.asked_at);
  std::vector<FieldPtr>& columns = parts.table.columns;
  Doubles has_text(columns.size());
  for (std::size_t c = 0; c < columns.size(); ++c) has_text[c] = columns[c]->is_numeric() ? 0 : 1;
  ranks_.sum(has_text);
  for (std::size_t c = 0; c < columns.size(); ++c) {
    if (has_text[c] > 0 && columns[c]->is_numeric()) columns[c] = as_text(columns[c]);
  }
}

void OwnParts::enter_owners(const TableParts& parts, const std::vector<std::string>& all_files,
                            const TableRequest& request) {
  const std::string header = request.split.value_or("");
  const auto is_alike = [&](const std::string& other) { return is_same_header(other, header); };
  if (std::ranges::count_if(parts.table.headers, is_alike) > 1)
    fail(request.split_at, format("{} has several columns whose headers are like `{}`", request.name, header),
         "rename one");
  const Field& column = *parts.table.column(header, request.split_at);
  if (std::exchange(are_owners_numeric_, column.is_numeric()) == !column.is_numeric())
    fail(request.split_at, "one split table is split by numbers, and another by text", "split all by the same keys");
  const auto key_of = [&](std::size_t row) {
    return column.is_numeric() ? exact(column.numbers()[row] + 0.0) : column.label(row);
  };
  const std::optional<KeyRegister::Clash> clash = owners_.enter(ranks_, parts, parts.owners(request), key_of);
  if (!clash) return;
  if (std::ranges::binary_search(all_files, clash->other_file))
    throw Failure(broken_promise(parts, clash->row, clash->other_file, request));
  throw Failure(column.fault(
      clash->row,
      format("{} `{}` is in {} and in {}, which different ranks read", header, shortened(column.label(clash->row)),
             clash->other_file, parts.files[parts.file_of(clash->row)]),
      "cut the split tables alike: into as many files, with the same keys in the files of the same number",
      request.split_at));
}

void OwnParts::set_keys(TableParts& parts, const TableRequest& request) const {
  Table& table = parts.table;
  Doubles rows(ranks_.size(), 0.0);
  rows[ranks_.rank()] = static_cast<double>(table.rows);
  ranks_.sum(rows);
  table.keys = range_field(std::accumulate(rows.data(), rows.data() + ranks_.rank(), 1.0), table.rows);
  if (request.key.empty()) return;
  table.set_key(request.key, request.key_at);
  if (std::ranges::count(table.key_headers,
                         table.headers[table.position_of(request.split.value_or(""), request.split_at)]) > 0)
    return;
  const auto key_of = [&](std::size_t row) { return table.keys->label(row); };
  if (const auto clash = KeyRegister().enter(ranks_, parts, Indices::run(0, table.rows), key_of)) {
    throw Failure(table.column(request.key[0], request.key_at)
                      ->fault(clash->row,
                              format("the key `{}` appears twice in {}; it is also in {}",
                                     shortened(key_of(clash->row)), table.name, clash->other_file),
                              repeated_key_help, request.key_at));
  }
}

Table OwnParts::read(const TableRequest& request, const ReadFile& read_file) {
  const std::vector<std::string> all = files_of_table(request);
  TableParts parts(own_files(all, request), request, read_file);
  agree_on_columns(parts, all[0], request);
  enter_owners(parts, all, request);
  set_keys(parts, request);
  return std::move(parts.table);
}

}  // namespace sep::runtime
