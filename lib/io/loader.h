#pragma once

#include <tessera/io.h>

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "core/check.h"
#include "io/file.h"
#include "io/path_resolver.h"
#include "scene/scene_data.h"

namespace tessera {

// What every reader needs during one load: the scene so far, other files, limits and messages. It is for one thread.
class Loader {
 public:
  // With no `files`, they come from the disk.
  Loader(std::filesystem::path file, const FileSource* files, const LoadOptions& options);

  [[nodiscard]] const std::filesystem::path& file() const { return file_; }
  [[nodiscard]] const LoadOptions& options() const { return options_; }

  template <class... Parts>
  [[noreturn]] void fail(const Parts&... cause) const {
    throw FileError(file_, text(cause...));
  }

  // The caller hears each once.
  void warn(const std::string& message);

  // Counts towards a limit. Call it before the memory is taken.
  void count_against(std::uint64_t LoadLimits::*limit, std::uint64_t amount);

  struct ExternalFile {
    std::filesystem::path path;  // relative to the model
    std::vector<std::uint8_t> bytes;
  };

  // A file that the model refers to, or else why not. `from` is as in `candidate_paths`.
  std::optional<ExternalFile> read_external(std::span<const std::string> names, const std::filesystem::path& from,
                                            std::string& cause);

  // Null, with a warning, for an image that is missing or in a format that cannot be read. `location` is for messages.
  std::shared_ptr<const SourceImage> external_image(std::span<const std::string> names,
                                                    const std::filesystem::path& from, const std::string& location);
  std::shared_ptr<const SourceImage> image_from_bytes(std::vector<std::uint8_t> bytes, const std::string& location);

  TextureId add(const TextureData& texture) { return detail::Access::edit(scene).textures.add(texture); }
  MeshId add(std::shared_ptr<const MeshData> mesh);
  InstanceId add(const Instance& instance);

  Scene scene;

 private:
  std::optional<std::vector<std::uint8_t>> read_candidate(const std::string& path, std::string& cause);

  std::filesystem::path file_;
  const FileSource* files_;
  const LoadOptions& options_;
  std::optional<PathResolver> resolver_;
  LoadLimits used_{0, 0, 0, 0, 0, 0};
  std::set<std::string> warnings_;
  std::map<std::filesystem::path, std::shared_ptr<const SourceImage>> images_;
};

}  // namespace tessera
