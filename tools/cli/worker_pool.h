// Runs jobs in child processes, so that a job that hangs, crashes or is killed for its memory stops no other.
#pragma once

#include <cstdint>
#include <functional>
#include <optional>
#include <string>
#include <vector>

namespace cli {

struct JobResult {
  std::size_t job;
  std::vector<std::uint8_t> reply{};
  std::string loss{};  // If the job's process has ended without a reply, this says why.
  double seconds = 0;
};

struct WorkerPool {
  // Starts the jobs in order, and returns when all have ended. The calling process must have only one thread.
  void run(std::size_t jobs) const;

  int workers;
  std::optional<double> timeout;  // In seconds for each job, which normally stops by itself in time.
  // This runs in a worker. A worker takes one job after another, and is replaced if it dies.
  std::function<std::vector<std::uint8_t>(std::size_t job)> work{};
  std::function<void(const JobResult& result)> on_result{};  // This runs in the calling process.
};

}  // namespace cli
