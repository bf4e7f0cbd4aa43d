#include "methods/blocks/structure.hpp"

#include <bit>
#include <numeric>
#include <stdexcept>

#include "methods/blocks/blocks.hpp"

namespace sep::solvers {
namespace {

/// Below these sizes the general methods take milliseconds.
constexpr std::size_t fewest_blocks = 100;
constexpr std::size_t fewest_block_variables = 1'000;
constexpr std::size_t fewest_blocks_a_shared_row = 3;

/// A row that becomes a block's own stands in the way of those that it meets, and of each the more the shorter that is.
/// So rows are taken by that sum, the least first, and their order in the model hardly matters.
Vec<Index> rows_by_hindrance(const Instance& instance) {
  const std::vector<Row>& rows = instance.rows;
  Vec<float> shares(rows.size());
  for (std::size_t i = 0; i < rows.size(); ++i)
    shares[i] = 1 / static_cast<float>(std::max<std::size_t>(rows[i].variables.size(), 1));
  const auto visit_all = [&](auto visit) {
    visit_coefficients(
        instance.size, rows.size(), [&](std::size_t i) { return &rows[i]; }, visit);
  };
  Vec<float> claims(instance.size, 0.0F);
  Vec<float> sums(rows.size(), 0.0F);
  visit_all([&](std::size_t i, Index j, double) { claims[j] += shares[i]; });
  visit_all([&](std::size_t i, Index j, double) { sums[i] += claims[j] - shares[i]; });
  // The exponent and the first three bits are fine enough to sort by counting.
  constexpr unsigned dropped_bits = 20;
  // Rows that hinder less keep the model's order, which is mostly that of memory.
  constexpr float harmless = 0.125F;
  Vec<Index> grades(rows.size());
  Vec<Index> start((std::size_t{1} << (31U - dropped_bits)) + 1, 0);
  for (std::size_t i = 0; i < rows.size(); ++i) {
    grades[i] = std::bit_cast<Index>(std::max(sums[i], harmless)) >> dropped_bits;
    ++start[grades[i] + 1];
  }
  std::partial_sum(start.begin(), start.end(), start.begin());
  Vec<Index> order(rows.size());
  for (Index i = 0; i < rows.size(); ++i) order[start[grades[i]]++] = i;
  return order;
}

/// The block that can take the row: the only one that it touches, or else a new one. `no_index` if there is none.
Index block_for(const Row& row, const BlockRows& found) {
  Index block = no_index;
  for (std::size_t k = 0; k < row.variables.size(); ++k) {
    const Index own = found.block_of[row.variables[k]];
    if (own == no_index || own == block) continue;
    if (block != no_index || found.own_rows[own][1] != no_index) return no_index;
    block = own;
  }
  return block != no_index ? block : to_index(found.own_rows.size());
}

/// Numbers the blocks as their variables come, so that a pass reads memory in order and a sample is a fair one.
void renumber_blocks(BlockRows& found) {
  Vec<Index> number(found.own_rows.size(), no_index);
  Vec<std::array<Index, 2>> own_rows;
  own_rows.reserve(number.size());
  for (Index& block : found.block_of) {
    if (block == no_index) continue;
    if (number[block] == no_index) {
      number[block] = to_index(own_rows.size());
      own_rows.push_back(found.own_rows[block]);
    }
    block = number[block];
  }
  found.own_rows = std::move(own_rows);
}

SharedColumns shared_columns(const Instance& instance, const Vec<Index>& shared, const Vec<Index>& entry) {
  std::size_t count = 0;
  for (const Index i : shared) count += instance.rows[i].variables.size();
  if (count >= no_index) throw std::length_error("the shared rows have over 4 billion coefficients; use `sep-mpi`");
  Vec<Index> start(instance.size + 2, 0);
  const auto row_at = [&](std::size_t i) { return &instance.rows[shared[i]]; };
  visit_coefficients(instance.size, shared.size(), row_at,
                     [&](std::size_t, Index j, double) { ++start[entry[j] + 2]; });
  std::partial_sum(start.begin(), start.end(), start.begin());
  Vec<Index> index(start.back());
  Doubles value(start.back());
  visit_coefficients(instance.size, shared.size(), row_at, [&](std::size_t i, Index j, double a) {
    const Index place = start[entry[j] + 1]++;
    std::tie(index[place], value[place]) = std::pair(to_index(i), a);
  });
  start.pop_back();
  return {Indices(std::move(start)), std::move(index), Column(std::move(value))};
}

/// In each block's row `r`.
Column own_weights(const Instance& instance, const BlockRows& rows, const Vec<Index>& entry, std::size_t r) {
  Doubles weights(instance.size, 0.0);
  for (const std::array<Index, 2>& own : rows.own_rows) {
    if (own[r] == no_index) continue;
    const Row& row = instance.rows[own[r]];
    for (std::size_t k = 0; k < row.variables.size(); ++k) weights[entry[row.variables[k]]] = row.coefficients[k];
  }
  return Column(std::move(weights));
}

/// The rows come in no order, and each leads through two more fetches.
void prefetch_ahead(const Instance& instance, const BlockRows& found, std::span<const Index> order, std::size_t k) {
  constexpr std::size_t ahead = 8;
  if (k + 2 * ahead >= order.size()) return;
  __builtin_prefetch(&instance.rows[order[k + 2 * ahead]]);
  const Indices& variables = instance.rows[order[k + ahead]].variables;
  if (!variables.empty()) __builtin_prefetch(&found.block_of[variables[0]]);
}

/// Returns whether a block could take row `i`.
bool take_row(const Instance& instance, Index i, BlockRows& found) {
  const Row& row = instance.rows[i];
  const Index block = row.variables.empty() ? no_index : block_for(row, found);
  if (block == no_index) return false;
  if (block == found.own_rows.size()) {
    found.own_rows.push_back({i, no_index});
  } else {
    found.own_rows[block][1] = i;
  }
  for (std::size_t k = 0; k < row.variables.size(); ++k) found.block_of[row.variables[k]] = block;
  return true;
}

}  // namespace

std::shared_ptr<const BlockRows> find_blocks(const Instance& instance, bool last_resort) {
  const std::size_t fewest = last_resort ? 1 : fewest_blocks;
  if (instance.rows.size() < fewest || (!last_resort && instance.size < fewest_block_variables) ||
      instance.has_curved_rows())
    return nullptr;
  const auto found = std::make_shared<BlockRows>(BlockRows{Vec<Index>(instance.size, no_index), {}, {}});
  const Vec<Index> order = rows_by_hindrance(instance);
  for (std::size_t k = 0; k < order.size(); ++k) {
    prefetch_ahead(instance, *found, order, k);
    const Index i = order[k];
    if (!take_row(instance, i, *found)) found->shared.push_back(i);
    if (found->shared.size() * (fewest_blocks_a_shared_row + 1) > instance.rows.size()) return nullptr;
  }
  if (found->own_rows.size() < std::max(fewest, fewest_blocks_a_shared_row * found->shared.size())) return nullptr;
  renumber_blocks(*found);
  return found;
}

std::shared_ptr<const BlockRows> blocks_of_part(const Instance& instance, Index& misfit) {
  const auto found = std::make_shared<BlockRows>(BlockRows{Vec<Index>(instance.size, no_index), {}, {}});
  for (misfit = 0; misfit < instance.rows.size(); ++misfit) {
    const Row& row = instance.rows[misfit];
    if (row.curved() || (!row.is_shared && !take_row(instance, misfit, *found))) return nullptr;
    if (row.is_shared) found->shared.push_back(misfit);
  }
  misfit = no_index;
  renumber_blocks(*found);
  return found;
}

BlockLayout::BlockLayout(const Instance& instance, const BlockRows& rows) : entry(instance.size) {
  start.assign(rows.own_rows.size() + 2, 0);
  for (const Index block : rows.block_of) start[block != no_index ? block + 2 : 0] += block != no_index ? 1U : 0U;
  std::partial_sum(start.begin(), start.end(), start.begin());
  Index loose = start.back();
  start.pop_back();
  Vec<Index> order(instance.size);
  for (Index j = 0; j < instance.size; ++j) {
    entry[j] = rows.block_of[j] != no_index ? start[rows.block_of[j] + 1]++ : loose++;
    order[entry[j]] = j;
  }
  while (start.back() < instance.size) start.push_back(start.back() + 1);
  variable = Indices(std::move(order));
  std::tie(lower, upper) = std::pair(instance.lower.gather(variable), instance.upper.gather(variable));
  if (std::ranges::any_of(rows.own_rows, [](const auto& own) { return own[1] != no_index; })) most_own_rows = 2;
  for (std::size_t r = 0; r < most_own_rows; ++r) weights[r] = own_weights(instance, rows, entry, r);
  for (const Index i : rows.shared) lengths.push_back(static_cast<double>(instance.rows[i].variables.size()));
  instance.ranks().sum(lengths);
  columns = shared_columns(instance, rows.shared, entry);
}

}  // namespace sep::solvers
