#include "parallel/spare_ranks.hpp"

#include <algorithm>
#include <chrono>
#include <thread>

#include "parallel/signals.hpp"

namespace spherenuc {

// Each spare rank sends rank 0 exactly one message: its signal, or 0 when the run is over.

SpareRanks::SpareRanks(const Team& world, int states)
    : world_(world), working_(std::min(states, world.size())) {
  MPI_Comm_split(world.communicator(), includes_me() ? 1 : 0, world.rank(), &group_);
}

int SpareRanks::signal() {
  if (count() == 0 || signal_ != 0) return signal_;
  int arrived = 0;
  MPI_Iprobe(MPI_ANY_SOURCE, 0, world_.communicator(), &arrived, MPI_STATUS_IGNORE);
  if (arrived != 0) {
    MPI_Recv(&signal_, 1, MPI_INT, MPI_ANY_SOURCE, 0, world_.communicator(), MPI_STATUS_IGNORE);
    ++messages_;
  }
  return signal_;
}

int SpareRanks::finish(int status) {
  MPI_Comm world = world_.communicator();
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Ibcast(&status, 1, MPI_INT, 0, world, &request);
  bool must_send = includes_me();
  for (int over = 0; over == 0;) {  // A blocking call would spin on a core.
    MPI_Test(&request, &over, MPI_STATUS_IGNORE);
    if (const int number = caught_signal(); must_send && (number != 0 || over != 0)) {
      MPI_Send(&number, 1, MPI_INT, 0, 0, world);
      must_send = false;
    }
    if (over == 0) std::this_thread::sleep_for(std::chrono::milliseconds(20));
  }
  for (; world_.leads() && messages_ < count(); ++messages_) {
    MPI_Recv(&signal_, 1, MPI_INT, MPI_ANY_SOURCE, 0, world, MPI_STATUS_IGNORE);
  }
  MPI_Comm_free(&group_);
  return status;
}

}  // namespace spherenuc
