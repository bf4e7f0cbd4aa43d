#pragma once

// Values as bytes, to be sent between ranks that run the same program.

#include <string>
#include <string_view>

#include "solvers/columns.hpp"

namespace sep::solvers {

template <class T>
concept Plain = std::is_trivially_copyable_v<T> && !std::is_pointer_v<T>;

class ParcelWriter {
 public:
  template <Plain... T>
  void put(const T&... values) {
    (append(&values, sizeof values), ...);
  }
  template <Plain T>
  void put_list(std::span<const T> values) {
    put(values.size());
    append(values.data(), values.size_bytes());
  }
  void put_text(std::string_view text) { put_list<char>(text); }
  [[nodiscard]] std::string take() { return std::move(bytes_); }

 private:
  void append(const void* data, std::size_t size) {
    if (size > 0) bytes_.append(static_cast<const char*>(data), size);
  }

  std::string bytes_;
};

/// The bytes must outlive it, and the texts that it gives.
class ParcelReader {
 public:
  explicit ParcelReader(std::string_view bytes) : rest_(bytes) {}

  [[nodiscard]] bool done() const { return rest_.empty(); }
  template <Plain... T>
  void get(T&... values) {
    (next(sizeof values).copy(reinterpret_cast<char*>(&values), sizeof values), ...);
  }
  template <Plain T>
  T value() {
    T read{};
    get(read);
    return read;
  }
  template <Plain T>
  Vec<T> list() {
    Vec<T> values(value<std::size_t>());
    next(values.size() * sizeof(T)).copy(reinterpret_cast<char*>(values.data()), values.size() * sizeof(T));
    return values;
  }
  std::string_view text() { return next(value<std::size_t>()); }

 private:
  std::string_view next(std::size_t size) { return std::exchange(rest_, rest_.substr(size)).substr(0, size); }

  std::string_view rest_;
};

}  // namespace sep::solvers
