#include "tables/readers.hpp"

#include <array>

namespace sep::runtime {
namespace {

struct TableReader {
  std::string_view signature;  ///< the bytes that its files begin with
  Table (*read)(Bytes, const TableRequest&);
};

/// The first that fits is taken. Text has no signature, and so comes last.
constexpr std::array table_readers{
    TableReader{"", read_csv},
};

}  // namespace

Table read_table(Bytes bytes, const TableRequest& request) {
  const auto fits = [&](const TableReader& reader) { return bytes.view.starts_with(reader.signature); };
  const TableReader& reader = *std::ranges::find_if(table_readers, fits);
  return reader.read(std::move(bytes), request);
}

}  // namespace sep::runtime
