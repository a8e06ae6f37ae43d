// `tessera-mpi`: distributes the work of `tessera render` over the ranks of an MPI job.
#include <iostream>
#include <utility>

#include "frame_sequence.h"
#include "scheduler.h"

namespace {

// Rejects the options that need the previous frame, which a rank has usually not rendered.
void reject_temporal_options(const cli::Options& options) {
  const tessera::Settings& settings = options.settings;
  for (const auto& [used, option] : {std::pair{settings.reuse.has_value(), "--reuse"},
                                     {settings.dynamic_resolution, "--dynamic-resolution"},
                                     {options.frame_time.has_value(), "--frame-time"},
                                     {!options.files.intermediate.empty(), "--intermediate"},
                                     {settings.outputs.warped_depth, "--warped-depth"}}) {
    if (used)
      throw cli::UsageError(std::string(option) + " depends on earlier frames, so only `tessera render` has it");
  }
}

std::optional<cli::Options> options_of(int argc, char** argv) {
  auto options = cli::parse_render_options(
      "tessera-mpi", "Renders as `tessera render` does, on all ranks of an MPI job. Start it with mpirun.", argc, argv);
  if (options) reject_temporal_options(*options);
  if (options && options->files.is_collated(cli::stated_frame_count(*options).value_or(2)))
    throw cli::UsageError("only `tessera render` writes sheets and animated images; put %d into the name of -o");
  return options;
}

int run_coordinator(const farm::Communicator& comm, int argc, char** argv) {
  int exit_code = 0;
  try {
    if (const auto options = options_of(argc, argv)) {
      const cli::Watchdog watchdog(options->load.deadline);
      farm::coordinate(comm, *options);
    }
  } catch (...) {
    exit_code = cli::report(cli::current_failure());
  }
  farm::stop_workers(comm);
  return exit_code;
}

void run_worker(const farm::Communicator& comm, int argc, char** argv) {
  std::cout.setstate(std::ios::failbit);  // only the coordinator prints the help
  try {
    const std::optional<cli::Options> options = options_of(argc, argv);
    if (!options) throw cli::UsageError("it was asked for help, and not for frames");
    const cli::Watchdog watchdog(options->load.deadline);
    farm::serve_tasks(comm, *options);
  } catch (...) {
    farm::report_failure(comm, cli::current_failure());
  }
  comm.send(farm::Communicator::coordinator, farm::Tag::stopped);
}

}  // namespace

int main(int argc, char** argv) {
  const farm::Communicator comm(argc, argv);
  const bool is_coordinator = comm.rank() == farm::Communicator::coordinator;
  // mpirun sends the same signal when it is interrupted and when a rank is killed.
  cli::handle_signals(
      is_coordinator ? "tessera: interrupted, or a rank was killed; the files that were finished are whole\n" : "");
  if (is_coordinator) return run_coordinator(comm, argc, argv);
  run_worker(comm, argc, argv);
}
