#pragma once

// The processes that share one model, and all that methods and certificates ask of each other.

#include <array>
#include <cstdint>
#include <exception>
#include <span>
#include <string>
#include <vector>

namespace sep::solvers {

/// Thrown on every rank once one has given up.
struct RankFailed : std::exception {};
/// Thrown on every rank if they did not all ask the same.
struct RanksOutOfStep : std::exception {};

/// The bytes that one rank has put into reductions, and sent to other ranks in parcels.
struct Traffic {
  std::size_t reduced = 0, sent = 0;
};

/// Every call is made by all the ranks together, and gives each the same bits, so that they all take the same branches.
/// A call first checks that the others are making it too, so a rank that fails or strays hangs none of them.
///
/// This class itself is one process on its own, for which the calls do nothing.
class Ranks {
 public:
  enum class Fold : std::uint8_t { sum, max };

  Ranks() = default;
  Ranks(const Ranks&) = delete;
  Ranks& operator=(const Ranks&) = delete;
  virtual ~Ranks() = default;
  static Ranks& lone();

  [[nodiscard]] std::size_t rank() const { return rank_; }
  [[nodiscard]] std::size_t size() const { return size_; }
  [[nodiscard]] bool is_first() const { return rank_ == 0; }
  [[nodiscard]] Traffic traffic() const { return traffic_; }

  /// In place. For a maximum, NaN counts as infinite. `label` tells this call from others of its size.
  void reduce(std::span<double> values, Fold fold, std::size_t label = 0) {
    if (size_ > 1) reduce_checked(values, fold, label);
  }
  void sum(std::span<double> values) { reduce(values, Fold::sum); }
  /// Several numbers in one call.
  template <class... Numbers>
  void sum_each(Numbers&... numbers) {
    std::array values{numbers...};
    sum(values);
    const double* next = values.data();
    ((numbers = *next++), ...);
  }
  double total(double value) { return folded(value, Fold::sum); }
  std::size_t count(std::size_t value) { return static_cast<std::size_t>(total(static_cast<double>(value))); }
  double max(double value) { return folded(value, Fold::max); }
  double min(double value) { return -max(-value); }
  /// Of those that are not NaN.
  double median(double value);
  bool any(bool holds) { return max(holds ? 1 : 0) > 0; }
  bool all(bool holds) { return !any(!holds); }
  /// The first rank on which it holds, or else `size()`.
  std::size_t first_where(bool holds) {
    return static_cast<std::size_t>(min(static_cast<double>(holds ? rank_ : size_)));
  }

  /// Sends `parcels[r]` to rank r, and returns what each rank sent to this one. Missing parcels are empty.
  std::vector<std::string> exchange(std::vector<std::string> parcels);
  std::vector<std::string> all_gather(const std::string& parcel) { return exchange(std::vector(size_, parcel)); }
  std::string broadcast(const std::string& parcel, std::size_t from = 0);

  /// Takes the place of whichever call the others make next, in which they then throw RankFailed.
  void give_up();

 protected:
  Ranks(std::size_t rank, std::size_t size) : rank_(rank), size_(size) {}

 private:
  // The transport.
  virtual void all_reduce(std::span<double> /*values*/, Fold /*fold*/) {}
  virtual std::vector<std::string> all_to_all(std::vector<std::string> parcels) { return parcels; }

  double folded(double value, Fold fold) {
    reduce({&value, 1}, fold);
    return value;
  }
  void reduce_checked(std::span<double> values, Fold fold, std::size_t label);
  void check_step(std::size_t mark);

  std::size_t rank_ = 0;
  std::size_t size_ = 1;
  Traffic traffic_;
};

}  // namespace sep::solvers
