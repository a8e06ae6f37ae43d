// Protects the command's inputs from being overwritten by its outputs.
#pragma once

#include <sys/types.h>

#include <filesystem>
#include <map>
#include <string>
#include <utility>

namespace cli {

// The files that a command reads. They are identified by device and inode, so links and other spellings match too.
class InputFiles {
 public:
  // `role` names the file in messages, such as "the model". A file that does not exist is ignored.
  void add(const std::filesystem::path& file, const char* role);

  // Throws `UsageError` if `file` is an input, and `FileError` if it is a folder or another file that is not regular.
  void check_output(const std::string& file) const;

 private:
  std::map<std::pair<dev_t, ino_t>, const char*> roles_;
};

}  // namespace cli
