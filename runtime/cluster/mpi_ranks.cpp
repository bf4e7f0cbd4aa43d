#include "mpi_ranks.hpp"

#include <mpi.h>

#include <algorithm>
#include <cstdlib>
#include <iostream>

namespace sep::cluster {
namespace {

/// MPI counts in `int`.
constexpr std::size_t longest_message = std::size_t{1} << 27U;

template <class T, class Send>
void in_messages(std::span<T> values, Send send) {
  for (std::size_t first = 0; first < values.size(); first += longest_message)
    send(&values[first], static_cast<int>(std::min(longest_message, values.size() - first)));
}

std::size_t ask(int (*question)(MPI_Comm, int*)) {
  int answer = 0;
  question(MPI_COMM_WORLD, &answer);
  return static_cast<std::size_t>(answer);
}

}  // namespace

// An error in any call ends the run, which is MPI's default.
MpiSession::MpiSession(int& argc, char**& argv) {
  int provided = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &provided);
}
MpiSession::~MpiSession() { MPI_Finalize(); }

void MpiSession::abort(int code) {
  MPI_Abort(MPI_COMM_WORLD, code);
  std::_Exit(code);
}

MpiRanks::MpiRanks(const MpiSession& /*session*/) : Ranks(ask(MPI_Comm_rank), ask(MPI_Comm_size)) {}

void MpiRanks::all_reduce(std::span<double> values, Fold fold) {
  in_messages(values, [&](double* part, int count) {
    if (fold == Fold::max) {
      MPI_Allreduce(MPI_IN_PLACE, part, count, MPI_DOUBLE, MPI_MAX, MPI_COMM_WORLD);
      return;
    }
    // MPI only advises that MPI_Allreduce round a sum alike on every rank.
    MPI_Reduce(is_first() ? MPI_IN_PLACE : part, is_first() ? part : nullptr, count, MPI_DOUBLE, MPI_SUM, 0,
               MPI_COMM_WORLD);
    MPI_Bcast(part, count, MPI_DOUBLE, 0, MPI_COMM_WORLD);
  });
}

std::vector<std::string> MpiRanks::all_to_all(std::vector<std::string> parcels) {
  std::vector<std::uint64_t> lengths(size());
  std::ranges::transform(parcels, lengths.begin(), [](const std::string& parcel) { return parcel.size(); });
  MPI_Alltoall(MPI_IN_PLACE, 1, MPI_UINT64_T, lengths.data(), 1, MPI_UINT64_T, MPI_COMM_WORLD);
  std::vector<std::string> received(size());
  std::vector<MPI_Request> requests;
  for (std::size_t r = 0; r < size(); ++r) {
    const auto other = static_cast<int>(r);
    try {
      received[r].resize(lengths[r]);
    } catch (const std::bad_alloc&) {  // the others are past the point at which they could be told
      std::cerr << "error: there is not enough memory on rank " << rank() << '\n';
      MpiSession::abort(1);
    }
    in_messages(std::span(received[r]), [&](char* part, int count) {
      MPI_Irecv(part, count, MPI_BYTE, other, 0, MPI_COMM_WORLD, &requests.emplace_back());
    });
    in_messages(std::span(parcels[r]), [&](char* part, int count) {
      MPI_Isend(part, count, MPI_BYTE, other, 0, MPI_COMM_WORLD, &requests.emplace_back());
    });
  }
  MPI_Waitall(static_cast<int>(requests.size()), requests.data(), MPI_STATUSES_IGNORE);
  return received;
}

}  // namespace sep::cluster
