#include "split/gathering.hpp"

#include "split/packing.hpp"

namespace sep::solvers {
namespace {

/// What every rank is told of an answer, listed once for both ends of the parcel.
auto verdict_of(auto& answer) {
  return std::tie(answer.status, answer.kind, answer.method, answer.steps, answer.objective, answer.bound,
                  answer.certificate, answer.limit_is_finite, answer.conflict.shortfall);
}

/// The parts of a split instance as one, and where each part's variables and rows are in it.
class Gathering {
 public:
  void add(const std::string& parcel) {
    ParcelReader in(parcel);
    const Instance part = unpack_instance(in);
    const Indices number = places_.emplace_back(Places{Indices::run(whole_.size, part.size), {}}).variables;
    whole_.size += part.size;
    whole_.constant = part.constant;
    for (std::size_t j = 0; j < part.size; ++j) {
      lower_.push_back(part.lower[j]);
      upper_.push_back(part.upper[j]);
    }
    std::ranges::move(renumbered(part.costs, number), std::back_inserter(whole_.costs));
    std::size_t shared = 0;
    Vec<Index> rows;
    for (const Row& row : part.rows)
      rows.push_back(row.is_shared ? add_shared(renumbered(row, number), shared++) : add_own(renumbered(row, number)));
    places_.back().rows = Indices(std::move(rows));
    add_near(in);
  }

  const Instance& finish() {
    std::tie(whole_.lower, whole_.upper) = std::pair(Column(std::move(lower_)), Column(std::move(upper_)));
    for (SharedRow& shared : shared_) {
      Row& row = whole_.rows[shared.place];
      std::tie(row.variables, row.coefficients) =
          std::pair(Indices(std::move(shared.variables)), Column(std::move(shared.coefficients)));
    }
    return whole_;
  }
  [[nodiscard]] const Point& near() const { return near_; }

  [[nodiscard]] std::string parcel_for(std::size_t rank, const Answer& answer) const {
    ParcelWriter out;
    const auto put_part = [&](const Doubles& whole, const Indices& places) {
      out.put(whole.empty() ? 0 : places.size());
      for (std::size_t k = 0; k < places.size() && !whole.empty(); ++k) out.put(whole[places[k]]);
    };
    const auto& [variables, rows] = places_[rank];
    put_part(answer.x, variables);
    put_part(answer.prices, rows);
    put_part(answer.proof, answer.status == Status::infeasible ? rows : variables);
    std::apply([&](const auto&... fields) { out.put(fields...); }, verdict_of(answer));
    return out.take();
  }

 private:
  struct Places {
    Indices variables, rows;
  };
  struct SharedRow {
    Index place;
    Vec<Index> variables;
    Doubles coefficients;
  };

  Index add_own(Row row) {
    whole_.rows.push_back(std::move(row));
    return to_index(whole_.rows.size() - 1);
  }

  Index add_shared(Row row, std::size_t number) {
    if (number == shared_.size()) shared_.push_back({add_own({{}, {}, row.lower, row.upper, {}, row.constants})});
    SharedRow& shared = shared_[number];
    for (std::size_t k = 0; k < row.variables.size(); ++k) {
      shared.variables.push_back(row.variables[k]);
      shared.coefficients.push_back(row.coefficients[k]);
    }
    std::ranges::move(row.terms, std::back_inserter(whole_.rows[shared.place].terms));
    return shared.place;
  }

  void add_near(ParcelReader& in) {
    std::ranges::copy(in.list<double>(), std::back_inserter(near_.x));
    const Doubles prices = in.list<double>();
    if (!prices.empty()) near_.prices.resize(whole_.rows.size());
    for (std::size_t i = 0; i < prices.size(); ++i) near_.prices[places_.back().rows[i]] = prices[i];
  }

  Instance whole_;
  Point near_;
  Doubles lower_, upper_;
  std::vector<SharedRow> shared_;
  std::vector<Places> places_;  ///< by rank
};

std::vector<std::string> solve_parcels(const std::vector<std::string>& parcels, const SolveCore& solve) {
  Gathering gathering;
  for (const std::string& parcel : parcels) gathering.add(parcel);
  const Answer answer = solve(gathering.finish(), gathering.near());
  std::vector<std::string> replies;
  replies.reserve(parcels.size());
  for (std::size_t rank = 0; rank < parcels.size(); ++rank) replies.push_back(gathering.parcel_for(rank, answer));
  return replies;
}

}  // namespace

Answer solve_gathered(const Instance& part, const Point& near, const SolveCore& solve) {
  Ranks& ranks = part.ranks();
  ParcelWriter out;
  pack(out, part);
  out.put_list<double>(near.x);
  out.put_list<double>(near.prices);
  const std::vector<std::string> parcels = ranks.exchange({out.take()});
  const std::string reply =
      ranks.exchange(ranks.is_first() ? solve_parcels(parcels, solve) : std::vector<std::string>())[0];
  ParcelReader in(reply);
  Answer answer;
  for (Doubles* list : {&answer.x, &answer.prices, &answer.proof}) *list = in.list<double>();
  std::apply([&](auto&... fields) { in.get(fields...); }, verdict_of(answer));
  return answer;
}

}  // namespace sep::solvers
