#include "solvers/ranks.hpp"

#include "solvers/numbers.hpp"

namespace sep::solvers {

Ranks& Ranks::lone() {
  static Ranks ranks;
  return ranks;
}

void Ranks::check_step(std::size_t mark) {
  const auto own = static_cast<double>(mark % (std::size_t{1} << 52U));
  std::array seen{0.0, own, -own};
  all_reduce(seen, Fold::max);
  traffic_.reduced += sizeof seen;
  if (seen[0] > 0) throw RankFailed();
  if (seen[1] != -seen[2]) throw RanksOutOfStep();
}

void Ranks::give_up() {
  std::array seen{1.0, 0.0, 0.0};
  all_reduce(seen, Fold::max);
}

void Ranks::reduce_checked(std::span<double> values, Fold fold, std::size_t label) {
  constexpr std::size_t stir = 0x9E3779B97F4A7C15U;
  check_step(label * stir + 4 * values.size() + (fold == Fold::sum ? 1 : 2));
  if (fold == Fold::max)
    std::ranges::replace_if(
        values, [](double value) { return std::isnan(value); }, infinity);
  if (!values.empty()) all_reduce(values, fold);
  traffic_.reduced += values.size_bytes();
}

double Ranks::median(double value) {
  std::vector<double> values(size_, 0.0);
  values[rank_] = value;
  sum(values);
  std::erase_if(values, [](double each) { return std::isnan(each); });
  std::ranges::sort(values);
  return values.empty() ? not_a_number : values[values.size() / 2];
}

std::vector<std::string> Ranks::exchange(std::vector<std::string> parcels) {
  parcels.resize(size_);
  if (size_ == 1) return parcels;
  check_step(0);
  for (std::size_t r = 0; r < size_; ++r) traffic_.sent += r != rank_ ? parcels[r].size() : 0;
  return all_to_all(std::move(parcels));
}

std::string Ranks::broadcast(const std::string& parcel, std::size_t from) {
  return std::move(exchange(std::vector(rank_ == from ? size_ : 0, parcel))[from]);
}

}  // namespace sep::solvers
