// The `tessera` command.
#include <tessera/error.h>

#include <iostream>
#include <new>

#include "commands.h"
#include "values.h"

namespace {

constexpr int failure = 1, wrong_usage = 2;

int fail(int code, const char* message) {
  std::cerr << "tessera: " << cli::printable(message) << (code == wrong_usage ? " (see --help)\n" : "\n");
  return code;
}

}  // namespace

int main(int argc, char** argv) {
  try {
    if (const auto options = cli::parse_options(argc, argv)) {
      if (options->verb == cli::Verb::render) cli::render(*options);
      if (options->verb == cli::Verb::bench) cli::bench(*options);
      if (options->verb == cli::Verb::info) cli::info(*options);
      if (options->verb == cli::Verb::compare) cli::compare(*options);
    }
    return std::cout.flush() ? 0 : fail(failure, "standard output cannot be written");
  } catch (const cli::UsageError& error) {
    return fail(wrong_usage, error.what());
  } catch (const tessera::ArgumentError& error) {
    return fail(wrong_usage, error.what());  // a value from a file would have become a FileError
  } catch (const std::bad_alloc&) {
    return fail(failure, "there is not enough memory");
  } catch (const std::exception& error) {
    return fail(failure, error.what());
  }
}
