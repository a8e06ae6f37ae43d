// `tessera-mpi`: the work of `tessera render`, dealt out to the ranks of an MPI job.
#include <iostream>
#include <utility>

#include "roles.h"

namespace {

// A rank does not draw the frame before.
void refuse_history(const cli::Options& options) {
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
  if (options) refuse_history(*options);
  return options;
}

int run_dealer(const farm::Post& post, int argc, char** argv) {
  int exit_code = 0;
  try {
    if (const auto options = options_of(argc, argv)) farm::deal(post, *options);
  } catch (...) {
    exit_code = cli::report(cli::current_failure());
  }
  farm::dismiss(post);
  return exit_code;
}

void run_other(const farm::Post& post, int argc, char** argv) {
  std::cout.setstate(std::ios::failbit);  // the dealer prints the help
  try {
    const std::optional<cli::Options> options = options_of(argc, argv);
    if (!options) throw cli::UsageError("it was asked for help, and not for frames");
    farm::draw_for_dealer(post, *options);
  } catch (...) {
    farm::give_up(post, cli::current_failure());
  }
  post.send(farm::Post::dealer, farm::Subject::gone);
}

}  // namespace

int main(int argc, char** argv) {
  const farm::Post post(argc, argv);
  const bool deals = post.rank() == farm::Post::dealer;
  // mpirun sends the same signal for both causes.
  cli::handle_signals(deals ? "tessera: interrupted, or a rank was killed; the files that were finished are whole\n"
                            : "");
  if (deals) return run_dealer(post, argc, argv);
  run_other(post, argc, argv);
}
