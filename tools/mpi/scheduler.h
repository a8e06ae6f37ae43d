// Dynamic load balancing. The coordinator (rank 0) assigns tasks and also renders; the workers render their tasks.
#pragma once

#include "communicator.h"
#include "failure.h"
#include "options.h"

namespace farm {

// Runs the coordinator until all frames are saved. Throws if any rank fails; a worker's error is thrown as a
// `cli::Failure`.
void coordinate(const Communicator& comm, const cli::Options& options);

// Tells the workers to stop, and waits until they have stopped. Call it whether or not `coordinate` succeeded.
void stop_workers(const Communicator& comm);

// Runs a worker until the coordinator sends `stop`.
void serve_tasks(const Communicator& comm, const cli::Options& options);

// Sends a worker's failure to the coordinator, and waits for `stop`.
void report_failure(const Communicator& comm, const cli::Failure& failure);

}  // namespace farm
