// The state that the model readers share.
#pragma once

#include <tessera/io.h>

#include <filesystem>
#include <map>
#include <memory>
#include <optional>
#include <set>
#include <string>

#include "core/check.h"
#include "core/interrupt.h"
#include "io/file.h"
#include "io/path_resolver.h"
#include "scene/scene_data.h"

namespace tessera {

// The context of one load: the scene being built, external files, resource limits, warnings and errors. It is not
// thread-safe.
class Loader {
 public:
  // If `files` is null, external files are read from the disk.
  Loader(std::filesystem::path file, const FileSource* files, const LoadOptions& options);

  [[nodiscard]] const std::filesystem::path& file() const { return file_; }
  [[nodiscard]] const LoadOptions& options() const { return options_; }
  [[nodiscard]] Interrupt interrupt() const {
    return {file_.string() + ": the load", options_.deadline, options_.stop_token};
  }

  template <class... Parts>
  [[noreturn]] void fail(const Parts&... cause) const {
    throw FileError(file_, text(cause...));
  }

  // Reports each distinct warning once. In strict mode, throws instead.
  void warn(const std::string& message);

  // Adds `amount` to the usage of a limit, and throws if the limit is exceeded. Call it before allocating the memory.
  void count_against(std::uint64_t LoadLimits::*limit, std::uint64_t amount);
  // Throws if `count_against` would, but leaves the usage as it is.
  void check_limit(std::uint64_t LoadLimits::*limit, std::uint64_t amount) const;

  struct ExternalFile {
    std::filesystem::path path;  // relative to the model
    std::vector<std::uint8_t> bytes;
  };

  // Reads a file that the model refers to, trying each of `names`. On failure, returns nothing and sets `cause`. `from`
  // is as in `candidate_paths`.
  std::optional<ExternalFile> read_external(std::span<const std::string> names, const std::filesystem::path& from,
                                            std::string& cause);

  // Passes a file that the model refers to, but that may never be read, to `LoadOptions::on_file`.
  void report_reference(std::span<const std::string> names, const std::filesystem::path& from);

  // These return null, with a warning, for an image that is missing, has an unsupported format or has a damaged header.
  // `location` identifies the image in messages.
  std::shared_ptr<const SourceImage> external_image(std::span<const std::string> names,
                                                    const std::filesystem::path& from, const std::string& location);
  std::shared_ptr<const SourceImage> image_from_bytes(std::vector<std::uint8_t> bytes, const std::string& location);
  [[nodiscard]] const std::vector<std::shared_ptr<const SourceImage>>& encoded_images() const {
    return encoded_images_;
  }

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
  LoadLimits used_{0, 0, 0, 0, 0, 0, 0};
  // One file has one image, however its path is spelled. The key is its name in lower case, and a hash of its bytes.
  std::map<std::pair<std::string, std::size_t>, std::shared_ptr<const SourceImage>> image_files_;
  std::set<std::string> warnings_;
  std::size_t references_ = 0;
  std::map<std::filesystem::path, std::shared_ptr<const SourceImage>> images_;
  std::vector<std::shared_ptr<const SourceImage>> encoded_images_;
};

}  // namespace tessera
