#pragma once

#include "model/indexing.hpp"
#include "model/lets.hpp"
#include "model/recurrence.hpp"

namespace sep::runtime {

/// Lets that use each other's members, or their own.
class Lets::Recursion {
 public:
  Recursion(Lets& lets, std::vector<Let*> circle);
  Recursion(const Recursion&) = delete;
  Recursion& operator=(const Recursion&) = delete;
  ~Recursion();

  /// A value for each of the lets.
  std::vector<Value> run();
  Value known_members(const Value& value, const Place& place);

 private:
  Separable on_columns();
  Value member_by_member();
  Value step(Index member);

  Lets& lets_;
  Variables& variables_;
  std::vector<Let*> circle_;
  std::vector<Item> items_;
  std::vector<Members> names_;
  std::size_t size_ = 0;
  std::vector<std::optional<Value>> members_;
  Recursion* outer_;
  bool was_in_recursion_;
};

}  // namespace sep::runtime
