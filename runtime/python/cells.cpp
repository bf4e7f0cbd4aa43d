#include "cells.hpp"

#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>

namespace sep::python {

template <class T>
std::span<const T> Views::span_of(nb::handle array) {
  const auto typed = nb::cast<nb::ndarray<const T, nb::ndim<1>, nb::c_contig, nb::device::cpu>>(array);
  arrays_.emplace_back(typed);
  return {typed.data(), typed.size()};
}

runtime::TextCells Views::joined(const nb::list& texts) {
  std::string& letters = letters_.emplace_back();
  std::vector<std::size_t>& starts = starts_.emplace_back(1, 0);
  starts.reserve(texts.size() + 1);
  for (const nb::handle text : texts) {
    Py_ssize_t size = 0;
    const char* bytes = PyUnicode_AsUTF8AndSize(text.ptr(), &size);
    if (bytes == nullptr) throw nb::python_error();
    starts.push_back(letters.append(bytes, static_cast<std::size_t>(size)).size());
  }
  return {letters, starts};
}

runtime::ColumnView Views::of(std::string name, nb::handle cells) {
  if (nb::isinstance<nb::list>(cells)) return {std::move(name), joined(nb::borrow<nb::list>(cells))};
  if (!nb::isinstance<nb::tuple>(cells)) return {std::move(name), span_of<double>(cells)};
  const std::span bytes = span_of<std::uint8_t>(cells[0]);
  return {std::move(name), runtime::TextCells{{reinterpret_cast<const char*>(bytes.data()), bytes.size()},
                                              span_of<std::size_t>(cells[1])}};
}

std::vector<runtime::ColumnView> Views::of_all(nb::handle columns) {
  std::vector<runtime::ColumnView> views;
  for (const nb::handle column : columns) views.push_back(of(nb::cast<std::string>(column[0]), column[1]));
  return views;
}

nb::str text_of(std::string_view text) {
  PyObject* decoded = PyUnicode_DecodeUTF8(text.data(), static_cast<Py_ssize_t>(text.size()), "backslashreplace");
  if (decoded == nullptr) throw nb::python_error();
  return nb::steal<nb::str>(decoded);
}

namespace {

nb::object keys_of(const runtime::TextCells& cells, bool as_arrow) {
  if (as_arrow)
    return nb::make_tuple(nb::bytes(cells.letters.data(), cells.letters.size()),
                          nb::bytes(cells.starts.data(), cells.starts.size_bytes()));
  nb::list texts;
  for (std::size_t i = 0; i + 1 < cells.starts.size(); ++i)
    texts.append(text_of(cells.letters.substr(cells.starts[i], cells.starts[i + 1] - cells.starts[i])));
  return texts;
}

}  // namespace

nb::tuple tuple_of(runtime::Series series, bool as_arrow) {
  nb::list places;
  for (runtime::KeyColumn& column : series.keys) {
    auto* numbers = std::get_if<std::vector<double>>(&column.keys);
    const nb::object keys = numbers != nullptr ? array_of(std::move(*numbers))
                                               : keys_of(std::get<runtime::TextCells>(column.keys), as_arrow);
    places.append(nb::make_tuple(text_of(column.name), keys,
                                 column.members.empty() ? nb::none() : array_of(std::move(column.members))));
  }
  return nb::make_tuple(array_of(std::move(series.values)), places);
}

}  // namespace sep::python
