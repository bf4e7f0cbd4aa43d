#pragma once

// Every stated limit, besides lang::max_nesting. docs/limits.md lists them.

#include <cstddef>

namespace sep::runtime::limits {

/// The members of a set, the variables of a model, and the terms of one expression.
inline constexpr std::size_t members = 250'000'000;
/// The calls of `def` functions that one outermost call may unfold into.
inline constexpr std::size_t def_calls = 100'000;
/// How deeply evaluation may nest, through brackets, `def` calls and names defined further down.
inline constexpr std::size_t evaluation_depth = 800;
/// The operations in one function of one variable.
inline constexpr std::size_t formula_size = 2'000;
/// The values of one variable at which a formula is tabulated, and the terms that are worked out for all the tables.
inline constexpr std::size_t tabulated_values = 100'000;
inline constexpr std::size_t tabulated_terms = 20'000'000;
inline constexpr std::size_t model_bytes = std::size_t{1} << 30U;
inline constexpr std::size_t table_bytes = std::size_t{1} << 34U;
/// What a .gz file, or one part of a workbook, may unpack to.
inline constexpr std::size_t unpacked_bytes = std::size_t{1} << 30U;
inline constexpr std::size_t sweep_steps = 100'000;
inline constexpr std::size_t scenarios = 10'000;

}  // namespace sep::runtime::limits
