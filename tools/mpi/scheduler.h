// What the ranks do. Rank 0 deals, and draws too; the others draw what they are dealt.
#pragma once

#include "communicator.h"
#include "failure.h"
#include "options.h"

namespace farm {

// Returns when all frames are saved. Throws a failure of any rank, as a `cli::Failure` if it is another's.
void coordinate(const Communicator& comm, const cli::Options& options);

// Whether or not dealing went well: tells the others to stop, and waits until they have.
void stop_workers(const Communicator& comm);

// Returns when the dealer says stop.
void serve_tasks(const Communicator& comm, const cli::Options& options);

// Tells the dealer, and waits for it to say stop.
void report_failure(const Communicator& comm, const cli::Failure& failure);

}  // namespace farm
