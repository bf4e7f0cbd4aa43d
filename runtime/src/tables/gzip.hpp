#pragma once

#include "tables/bytes.hpp"

namespace sep::runtime {

/// The content of a gzip file; any other file as it is.
Bytes unpacked(Bytes bytes, const std::string& name, const Place& asked_at);

/// Fails if `size` is past limits::unpacked_bytes.
void check_unpacked_size(const std::string& name, std::size_t size, const Place& asked_at);

}  // namespace sep::runtime
