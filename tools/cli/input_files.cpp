#include "input_files.h"

#include <sys/stat.h>
#include <tessera/error.h>

#include "options.h"

namespace cli {

void InputFiles::add(const std::filesystem::path& file, const char* role) {
  struct stat status {};
  if (stat(file.c_str(), &status) == 0) roles_.try_emplace({status.st_dev, status.st_ino}, role);
}

void InputFiles::check_output(const std::string& file) const {
  struct stat status {};
  if (stat(file.c_str(), &status) != 0) return;
  if (S_ISDIR(status.st_mode)) throw tessera::FileError(file, "cannot be written: it is a folder");
  if (!S_ISREG(status.st_mode)) throw tessera::FileError(file, "cannot be written: it is not a regular file");
  if (const auto input = roles_.find({status.st_dev, status.st_ino}); input != roles_.end())
    throw UsageError("the output " + file + " would overwrite an input: it is " + input->second);
}

}  // namespace cli
