// The `tessera` command.
#include <iostream>

#include "commands.h"
#include "failure.h"

int main(int argc, char** argv) try {
  cli::handle_signals("tessera: interrupted; the files that were finished are whole\n");
  if (const auto options = cli::parse_options(argc, argv)) {
    if (options->subcommand == cli::Subcommand::thumbnail) return cli::thumbnail(*options);
    const cli::Watchdog watchdog(options->load.deadline);
    if (options->subcommand == cli::Subcommand::render) cli::render(*options);
    if (options->subcommand == cli::Subcommand::bench) cli::bench(*options);
    if (options->subcommand == cli::Subcommand::info) cli::info(*options);
    if (options->subcommand == cli::Subcommand::compare) cli::compare(*options);
  }
  return std::cout.flush() ? 0 : cli::report({.message = "standard output cannot be written"});
} catch (...) {
  return cli::report(cli::current_failure());
}
