#pragma once

// Columns on their way between NumPy and the Interpreter.

#include <nanobind/nanobind.h>
#include <nanobind/ndarray.h>

#include <deque>
#include <memory>

#include "sep/runtime/columns.hpp"

namespace sep::python {

namespace nb = nanobind;

/// Gives views of Python's columns, and keeps alive what they show.
class Views {
 public:
  /// `cells` is an array of doubles, a list of str, or the pair of Arrow's bytes and offsets.
  runtime::ColumnView of(std::string name, nb::handle cells);
  /// From pairs of a name and cells.
  std::vector<runtime::ColumnView> of_all(nb::handle columns);

 private:
  template <class T>
  std::span<const T> span_of(nb::handle array);
  runtime::TextCells joined(const nb::list& texts);

  std::vector<nb::ndarray<nb::ro>> arrays_;
  std::deque<std::string> letters_;
  std::deque<std::vector<std::size_t>> starts_;
};

/// The array takes the vector over.
template <class T>
nb::object array_of(std::vector<T> values) {
  auto owned = std::make_unique<std::vector<T>>(std::move(values));
  const nb::capsule owner(owned.get(), [](void* vector) noexcept { delete static_cast<std::vector<T>*>(vector); });
  std::vector<T>& kept = *owned.release();
  return nb::cast(nb::ndarray<nb::numpy, T, nb::ndim<1>>(kept.data(), {kept.size()}, owner));
}

/// Bytes that are no UTF-8 are spelled out.
nb::str text_of(std::string_view text);

/// (values, [(name, keys, members)]). Text keys are a list of str, or if `as_arrow` the pair of bytes and offsets.
nb::tuple tuple_of(runtime::Series series, bool as_arrow);

}  // namespace sep::python
