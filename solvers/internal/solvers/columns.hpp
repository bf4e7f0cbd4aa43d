#pragma once

#include <algorithm>
#include <cstddef>
#include <cstdint>
#include <memory>
#include <new>
#include <span>
#include <utility>
#include <vector>

namespace sep::solvers {

void* allocate_bulk(std::size_t bytes);
void free_bulk(void* memory, std::size_t bytes) noexcept;

/// Leaves new elements uninitialised. Long arrays start on a cache line, so that no vector load spans two. Very long
/// ones are put on huge pages: at a million variables, the first touch of small pages costs as much as the solve.
template <class T>
struct BulkAllocator {
  using value_type = T;

  BulkAllocator() = default;
  template <class U>
  explicit BulkAllocator(const BulkAllocator<U>& /*other*/) {}

  T* allocate(std::size_t count) { return static_cast<T*>(allocate_bulk(count * sizeof(T))); }
  void deallocate(T* memory, std::size_t count) noexcept { free_bulk(memory, count * sizeof(T)); }
  template <class U>
  void construct(U* place) {
    ::new (static_cast<void*>(place)) U;
  }
  bool operator==(const BulkAllocator&) const = default;
};

/// `Vec<T>(n)` is uninitialised; `Vec<T>(n, value)` is filled.
template <class T>
using Vec = std::vector<T, BulkAllocator<T>>;
using Doubles = Vec<double>;

using Index = std::uint32_t;
inline constexpr Index no_index = UINT32_MAX;

inline Index to_index(std::size_t value) { return static_cast<Index>(value); }

/// An immutable list of positions, cheap to copy. A run or a repeated position takes no memory.
class Indices {
 public:
  Indices() = default;
  explicit Indices(Vec<Index> list);
  static Indices run(std::size_t first, std::size_t size) { return {first, 1, size}; }
  static Indices repeat(std::size_t position, std::size_t size) { return {position, size == 1 ? 1U : 0U, size}; }

  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool empty() const { return size_ == 0; }
  Index operator[](std::size_t i) const { return list_ ? list_.get()[i] : first_ + step_ * to_index(i); }
  /// Null for a run or a repeated position.
  [[nodiscard]] const Index* list() const { return list_.get(); }
  [[nodiscard]] bool is_run() const { return !list_ && step_ == 1; }
  [[nodiscard]] bool is_repeat() const { return !list_ && (step_ == 0 || size_ == 1); }
  /// Whether this is 0, 1, ..., size - 1.
  [[nodiscard]] bool is_all(std::size_t size) const {
    return size_ == size && (size == 0 || (is_run() && first_ == 0));
  }

  [[nodiscard]] Indices gather(const Indices& positions) const;
  [[nodiscard]] Indices slice(std::size_t first, std::size_t size) const;
  [[nodiscard]] Indices shifted(std::size_t offset) const;
  bool operator==(const Indices& other) const;

 private:
  Indices(std::size_t first, Index step, std::size_t size) : first_(to_index(first)), step_(step), size_(size) {}

  std::shared_ptr<const Index> list_;
  Index first_ = 0;
  Index step_ = 1;
  std::size_t size_ = 0;
};

/// What a vector kernel reads: an array, or with `data` null the same `value` everywhere.
struct View {
  const double* data = nullptr;
  double value = 0;

  double operator[](std::size_t i) const { return data != nullptr ? data[i] : value; }
};

/// Immutable numbers, cheap to copy. A uniform column is one number that stands for any length.
class Column {
 public:
  Column() = default;
  Column(double value) : value_(value) {}  // a number is a column
  explicit Column(Doubles values);
  static Column copy_of(std::span<const double> values);

  [[nodiscard]] bool uniform() const { return !data_; }
  /// Whether this is the uniform column of `value`.
  [[nodiscard]] bool is(double value) const { return uniform() && value_ == value; }
  /// The number of values stored: 1 for a uniform column.
  [[nodiscard]] std::size_t stored() const { return stored_; }
  double operator[](std::size_t i) const { return data_ ? data_.get()[i] : value_; }
  [[nodiscard]] View from(std::size_t first) const { return {data_ ? data_.get() + first : nullptr, value_}; }

  [[nodiscard]] Column gather(const Indices& positions) const;
  [[nodiscard]] Column slice(std::size_t first, std::size_t size) const { return gather(Indices::run(first, size)); }
  [[nodiscard]] Doubles expand(std::size_t size) const;

  /// The first position whose value passes `test`, or `no_index`.
  template <class Test>
  [[nodiscard]] Index find(Test test) const {
    const double* values = data_ ? data_.get() : &value_;
    const double* found = std::find_if(values, values + stored_, test);
    return found != values + stored_ ? to_index(static_cast<std::size_t>(found - values)) : no_index;
  }
  template <class Test>
  [[nodiscard]] bool any(Test test) const {
    return find(test) != no_index;
  }

 private:
  std::shared_ptr<const double> data_;
  double value_ = 0;
  std::size_t stored_ = 1;
};

/// The column of `function(i)` for i below `size`.
template <class Function>
Column tabulate(std::size_t size, Function function) {
  if (size == 1) return function(std::size_t{0});
  Doubles values(size);
  for (std::size_t i = 0; i < size; ++i) values[i] = function(i);
  return Column(std::move(values));
}

/// `function` applied element by element.
template <class Function, class... Columns>
Column map(Function function, const Columns&... columns) {
  const std::size_t size = std::max({columns.stored()...});
  return tabulate(size, [function, ... views = columns.from(0)](std::size_t i) { return function(views[i]...); });
}

/// The positions below `size` that pass `test`.
template <class Test>
Indices where(std::size_t size, Test test) {
  std::size_t i = 0;
  while (i < size && test(i)) ++i;
  if (i == size) return Indices::run(0, size);
  Vec<Index> positions(i);
  for (std::size_t k = 0; k < i; ++k) positions[k] = to_index(k);
  // A stretch at a time and without a branch, as the processor often cannot predict the test.
  for (++i; i < size;) {
    const std::size_t end = std::min(size, i + 1024);
    std::size_t count = positions.size();
    positions.resize(count + end - i);
    for (; i < end; ++i) {
      positions[count] = to_index(i);
      count += test(i) ? 1U : 0U;
    }
    positions.resize(count);
  }
  return Indices(std::move(positions));
}

/// Drops the elements that fail a `test` whose outcome the processor could not predict, so without a branch.
template <class T, class Test>
void keep_if(std::vector<T>& elements, Test test) {
  std::size_t count = 0;
  for (const T element : elements) {
    elements[count] = element;
    count += test(element) ? 1U : 0U;
  }
  elements.resize(count);
}

// Adding 0 or multiplying by 1 shares the other column, which keeps a large model's memory near its data's.
Column operator+(const Column& a, const Column& b);
Column operator-(const Column& a, const Column& b);
Column operator-(const Column& a);
/// A uniform 0 times anything is 0.
Column operator*(const Column& a, const Column& b);
Column operator/(const Column& a, const Column& b);

/// Whether each pair of bounds has a finite number between them.
bool all_ordered(std::size_t count, View lower, View upper);

/// As Column::find, at the speed of memory.
Index first_not_finite(const Column& column);

}  // namespace sep::solvers
