// Implements `Communicator`. This is the only file that calls MPI.
#include "communicator.h"

#include <mpi.h>

namespace farm {

Communicator::Communicator(int& argc, char**& argv) {
  int threading = 0;
  MPI_Init_thread(&argc, &argv, MPI_THREAD_FUNNELED, &threading);
  MPI_Comm_rank(MPI_COMM_WORLD, &rank_);
  MPI_Comm_size(MPI_COMM_WORLD, &ranks_);
}

Communicator::~Communicator() { MPI_Finalize(); }

void Communicator::send(int to, Tag tag, const Payload& payload) const {
  MPI_Send(payload.bytes.data(), static_cast<int>(payload.bytes.size()), MPI_BYTE, to, static_cast<int>(tag),
           MPI_COMM_WORLD);
}

void Communicator::notify(int to, Tag tag) const {
  MPI_Request request = MPI_REQUEST_NULL;
  MPI_Isend(nullptr, 0, MPI_BYTE, to, static_cast<int>(tag), MPI_COMM_WORLD, &request);
  MPI_Request_free(&request);
}

std::optional<Message> Communicator::receive() const {
  int arrived = 0, size = 0;
  MPI_Status status;
  // Probe twice, since Open MPI polls the network only after a probe that finds nothing.
  for (int tries = 0; tries < 2 && arrived == 0; ++tries)
    MPI_Iprobe(MPI_ANY_SOURCE, MPI_ANY_TAG, MPI_COMM_WORLD, &arrived, &status);
  if (arrived == 0) return std::nullopt;
  MPI_Get_count(&status, MPI_BYTE, &size);
  Message message{status.MPI_SOURCE, static_cast<Tag>(status.MPI_TAG), {}};
  message.payload.bytes.resize(size);
  MPI_Recv(message.payload.bytes.data(), size, MPI_BYTE, status.MPI_SOURCE, status.MPI_TAG, MPI_COMM_WORLD,
           MPI_STATUS_IGNORE);
  return message;
}

}  // namespace farm
