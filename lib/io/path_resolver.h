// Finding the files that a model refers to, within what a model may reach.
#pragma once

#include <tessera/io.h>

#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace tessera {

// The relative paths that a name in a model may stand for, the likeliest first. `from` is the folder of the file that
// has the name, relative to the model. An absolute path or a URL is never among them, but its last parts are.
std::vector<std::string> candidate_paths(std::string_view name, const std::filesystem::path& from);

class PathResolver {
 public:
  // Throws `FileError` if the model lies outside a `root` that is not empty.
  PathResolver(const std::filesystem::path& model, const std::filesystem::path& root);

  // The file at a relative path, in any letter case, or nothing. Throws `FileError` if it is there but out of reach.
  std::optional<std::filesystem::path> find(const std::string& path);

 private:
  std::optional<std::filesystem::path> find_entry(const std::filesystem::path& folder, const std::string& name);

  std::filesystem::path folder_, root_;                                           // with no symbolic links in them
  std::map<std::filesystem::path, std::map<std::string, std::string>> listings_;  // by names in lower case
};

}  // namespace tessera
