#include "solvers/columns.hpp"

#include <functional>

namespace sep::solvers {
namespace {

template <class T>
std::shared_ptr<const T> share(Vec<T> values) {
  const auto owner = std::make_shared<const Vec<T>>(std::move(values));
  return {owner, owner->data()};
}

/// A vector with an allocator of its own would copy element by element.
Doubles copied(std::span<const double> values) {
  Doubles copy(values.size());
  std::ranges::copy(values, copy.data());
  return copy;
}

}  // namespace

Indices::Indices(Vec<Index> list) : first_(list.empty() ? 0 : list[0]), size_(list.size()) {
  if (size_ > 1) step_ = list[1] == list[0] ? 0 : 1;
  for (std::size_t i = 1; i < size_; ++i) {
    if (list[i] != list[i - 1] + step_ || (step_ == 1 && list[i] == 0)) {
      list_ = share(std::move(list));
      return;
    }
  }
}

Indices Indices::slice(std::size_t first, std::size_t size) const {
  if (size <= 1) return run(size == 0 ? 0 : (*this)[first], size);
  Indices part(first_ + step_ * first, step_, size);
  if (list_) part.list_ = {list_, list_.get() + first};
  return part;
}

Indices Indices::gather(const Indices& positions) const {
  if (positions.empty()) return {};
  if (positions.is_run()) return slice(positions[0], positions.size());
  if (positions.is_repeat() || is_repeat()) return repeat((*this)[positions[0]], positions.size());
  if (is_all(size_)) return positions;
  Vec<Index> list(positions.size());
  for (std::size_t i = 0; i < list.size(); ++i) list[i] = (*this)[positions[i]];
  return Indices(std::move(list));
}

Indices Indices::shifted(std::size_t offset) const {
  if (offset == 0) return *this;
  if (!list_) return {first_ + offset, step_, size_};
  Vec<Index> list(size_);
  for (std::size_t i = 0; i < size_; ++i) list[i] = (*this)[i] + to_index(offset);
  return Indices(std::move(list));
}

bool Indices::operator==(const Indices& other) const {
  if (size_ != other.size_) return false;
  const std::size_t deciding = list_ == other.list_ ? std::min<std::size_t>(size_, 2) : size_;
  for (std::size_t i = 0; i < deciding; ++i) {
    if ((*this)[i] != other[i]) return false;
  }
  return true;
}

Column::Column(Doubles values) : value_(values.empty() ? 0 : values[0]) {
  if (std::ranges::adjacent_find(values, std::not_equal_to()) == values.end()) return;
  stored_ = values.size();
  data_ = share(std::move(values));
}

Column Column::copy_of(std::span<const double> values) { return Column(copied(values)); }

Column Column::gather(const Indices& positions) const {
  if (positions.empty()) return 1;  // any number will do, and no check objects to this one
  if (uniform() || positions.is_repeat()) return (*this)[positions[0]];
  if (!positions.is_run()) {
    constexpr std::size_t ahead = 64;  // enough scattered reads under way to keep memory busy
    return tabulate(positions.size(), [&, values = data_.get(), last = positions.size() - 1](std::size_t i) {
      __builtin_prefetch(values + positions[std::min(i + ahead, last)]);
      return values[positions[i]];
    });
  }
  const double* first = data_.get() + positions[0];
  if (std::all_of(first + 1, first + positions.size(), [&](double value) { return value == *first; })) return *first;
  Column part;
  part.data_ = {data_, first};
  part.stored_ = positions.size();
  return part;
}

Doubles Column::expand(std::size_t size) const {
  return uniform() ? Doubles(size, value_) : copied({data_.get(), size});
}

Column operator+(const Column& a, const Column& b) { return a.is(0) ? b : b.is(0) ? a : map(std::plus(), a, b); }

Column operator-(const Column& a, const Column& b) { return b.is(0) ? a : map(std::minus(), a, b); }

Column operator-(const Column& a) { return Column(0) - a; }

Column operator*(const Column& a, const Column& b) {
  if (a.is(0) || b.is(0)) return 0;
  return a.is(1) ? b : b.is(1) ? a : map(std::multiplies(), a, b);
}

Column operator/(const Column& a, const Column& b) { return b.is(1) ? a : map(std::divides(), a, b); }

}  // namespace sep::solvers
