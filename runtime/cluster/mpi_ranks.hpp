#pragma once

#include "solvers/ranks.hpp"

namespace sep::cluster {

/// MPI runs for as long as this lives.
class MpiSession {
 public:
  MpiSession(int& argc, char**& argv);
  MpiSession(const MpiSession&) = delete;
  MpiSession& operator=(const MpiSession&) = delete;
  ~MpiSession();

  /// Ends every rank at once.
  [[noreturn]] static void abort(int code);
};

/// All the processes of the run.
class MpiRanks final : public solvers::Ranks {
 public:
  explicit MpiRanks(const MpiSession& session);

 private:
  void all_reduce(std::span<double> values, Fold fold) override;
  std::vector<std::string> all_to_all(std::vector<std::string> parcels) override;
};

}  // namespace sep::cluster
