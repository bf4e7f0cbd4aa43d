#pragma once

#include <map>

#include "tables/field.hpp"

namespace sep::runtime {

/// Why a row may be no item, and how to settle that.
struct Doubt {
  std::string reason;
  std::string help;
};
using Doubts = std::map<std::size_t, Doubt>;

/// The `rows` of a column that count as items. An error about a cell of a doubted row gives the doubt as its cause.
FieldPtr item_field(FieldPtr column, Indices rows, std::shared_ptr<const Doubts> doubts);

}  // namespace sep::runtime
