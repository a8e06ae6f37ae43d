// Finds the external files that a model refers to, and restricts which files a model may read.
#pragma once

#include <tessera/io.h>

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tessera {

// Returns the relative paths that a file name in a model may mean, the most likely first. `from` is the folder of the
// referring file, relative to the model. An absolute path or a URL is never returned, but its last components are.
std::vector<std::string> candidate_paths(std::string_view name, const std::filesystem::path& from);

class PathResolver {
 public:
  // Throws `FileError` if `root` is not empty and the model lies outside it.
  PathResolver(const std::filesystem::path& model, const std::filesystem::path& root);

  // Finds the file at a path relative to the model, ignoring letter case. Returns nothing if there is no such file.
  // Throws `FileError` if the file exists but the model may not read it.
  std::optional<std::filesystem::path> find(const std::string& path);

 private:
  std::optional<std::filesystem::path> find_entry(const std::filesystem::path& folder, const std::string& name);

  std::filesystem::path folder_, root_;                                           // canonical paths
  std::map<std::filesystem::path, std::map<std::string, std::string>> listings_;  // by folder and lower-case name
};

}  // namespace tessera
