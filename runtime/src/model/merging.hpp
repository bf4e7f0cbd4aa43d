#pragma once

// Values that are put together from pieces: lists, branches, and the members of a recursive `let`.

#include <functional>

#include "model/value.hpp"

namespace sep::runtime {

/// A value, and the cell of a larger one that each of its cells goes to.
struct Placed {
  Value value;
  Indices cells;
};

/// The data of `size` cells, which the `pieces` cover.
Value::Data merged(std::vector<Placed> pieces, std::size_t size, const Place& place);

/// `value_in(k, part)` in the part of the frame that has the k-th list of `contexts`. The lists cover the frame, and
/// the values must fit one shape.
Value by_contexts(std::span<const Indices> contexts, const std::function<Value(std::size_t, const Frame&)>& value_in,
                  const Frame& frame, const Place& place);

/// A vector whose elements differ between the contexts of a frame. A function of it can still be taken, for each class
/// of contexts on its own.
struct Ragged : Failure {
  Ragged(Diagnostic what, const Frame& within, Indices class_of_each)
      : Failure(std::move(what)), frame(&within), classes(std::move(class_of_each)) {}

  const Frame* frame;  ///< only to be compared
  Indices classes;
};

/// `value_in(frame)`, or if that meets a ragged vector, the same class by class.
Value allowing_ragged(const std::function<Value(const Frame&)>& value_in, const Frame& frame, const Place& place);

/// The positions below `size` that are not among the rising `chosen`.
Indices complement(const Indices& chosen, std::size_t size);

}  // namespace sep::runtime
