#pragma once

// Fields that are made of other fields' cells.

#include "tables/field.hpp"

namespace sep::runtime {

/// Cell i is the tuple of each part's cell i. A part that is a tuple itself is spliced in.
FieldPtr tuple_field(std::span<const Keys> parts);
/// The first cell of a tuple field with each tuple of members of its parts, or `no_index`.
Indices find_tuples(const Field& tuples, const std::vector<Indices>& members);

/// The cells of the `pieces`, one after another. Each keeps its spelling, and its place for messages.
FieldPtr joined_field(std::vector<Keys> pieces);
/// The same cells, but equal only if they are spelled alike.
FieldPtr as_text(const FieldPtr& field);

}  // namespace sep::runtime
