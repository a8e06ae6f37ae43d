// Implements the loader's warnings, limits and access to external files.
#include "io/loader.h"

#include <utility>

#include "core/interrupt.h"
#include "io/decode.h"
#include "io/source.h"
#include "io/text_encoding.h"
#include "io/tokenizer.h"

namespace tessera {
namespace {

// More warnings than this would only bury the first ones.
constexpr std::size_t max_warnings = 100;

// A search for a missing file counts as this many bytes for each path, so that the limit bounds its time too.
constexpr std::uint64_t bytes_per_miss = 256;

const char* name_of(std::uint64_t LoadLimits::*limit) {
  if (limit == &LoadLimits::bytes) return "bytes";
  if (limit == &LoadLimits::vertices) return "vertices";
  if (limit == &LoadLimits::triangles) return "triangles";
  if (limit == &LoadLimits::instanced_triangles) return "instanced triangles";
  return limit == &LoadLimits::instances ? "instances" : "texels";
}

}  // namespace

Loader::Loader(std::filesystem::path file, const FileSource* files, const LoadOptions& options)
    : file_(std::move(file)), files_(files), options_(options) {
  if (files == nullptr) resolver_.emplace(file_, options.root);
}

void Loader::warn(const std::string& message) {
  if (options_.strict) fail(message, " (an error, since loading is strict)");
  if (!options_.on_warning || warnings_.size() > max_warnings || !warnings_.insert(message).second) return;
  options_.on_warning(file_.string() + ": " + (warnings_.size() > max_warnings ? "there are more warnings" : message));
}

void Loader::check_limit(std::uint64_t LoadLimits::*limit, std::uint64_t amount) const {
  if (amount > options_.limits.*limit - used_.*limit)
    fail("it has more ", name_of(limit), " than the limit of ", options_.limits.*limit);
}

void Loader::count_against(std::uint64_t LoadLimits::*limit, std::uint64_t amount) {
  check_limit(limit, amount);
  used_.*limit += amount;
}

std::optional<std::vector<std::uint8_t>> Loader::read_candidate(const std::string& path, std::string& cause) {
  if (!resolver_) {
    auto bytes = *files_ ? (*files_)(path) : std::nullopt;
    if (bytes) count_against(&LoadLimits::bytes, bytes->size());
    return bytes;
  }
  std::optional<Source> source;
  try {
    if (const auto found = resolver_->find(path)) {
      if (options_.on_file) options_.on_file(*found);
      source.emplace(*found);
    }
  } catch (const FileError& error) {
    if (cause.empty()) cause = error.what();
  }
  if (!source) return std::nullopt;
  count_against(&LoadLimits::bytes, source->size());
  return source->bytes();
}

std::optional<Loader::ExternalFile> Loader::read_external(std::span<const std::string> names,
                                                          const std::filesystem::path& from, std::string& cause) {
  std::uint64_t misses = 0;
  for (const std::string& name : names) {
    for (const std::string& candidate : candidate_paths(name, from)) {
      ++misses;
      if (auto bytes = read_candidate(candidate, cause)) return ExternalFile{candidate, std::move(*bytes)};
    }
  }
  count_against(&LoadLimits::bytes, misses * bytes_per_miss);
  const bool absolute = names[0].starts_with('/') || names[0].find(":/") != std::string::npos ||
                        names[0].find(":\\") != std::string::npos;
  if (cause.empty())
    cause = in_quotes(names[0]) +
            (absolute ? " is not a relative path, and no file of its name lies by the model" : " was not found");
  return std::nullopt;
}

void Loader::report_reference(std::span<const std::string> names, const std::filesystem::path& from) {
  constexpr std::size_t max_references = 1000;  // Each costs several calls to the file system.
  if (!options_.on_file || !resolver_ || ++references_ > max_references) return;
  check_interrupt();
  for (const std::string& name : names) {
    for (const std::string& candidate : candidate_paths(name, from)) {
      try {
        if (const auto found = resolver_->find(candidate)) return options_.on_file(*found);
      } catch (const FileError&) {
        continue;  // The model may not read this candidate.
      }
    }
  }
}

std::shared_ptr<const SourceImage> Loader::external_image(std::span<const std::string> names,
                                                          const std::filesystem::path& from,
                                                          const std::string& location) {
  const auto [known, is_new] = images_.try_emplace(from / ("./" + names[0]));
  if (!is_new) return known->second;
  std::string cause;
  if (auto external = read_external(names, from, cause)) {
    const auto [file, is_new_file] =
        image_files_.try_emplace({lower_case(as_utf8(external->path.filename().string())),
                                  std::hash<std::string_view>()(as_text(external->bytes))});
    if (is_new_file)
      file->second = image_from_bytes(std::move(external->bytes), location + " (" + external->path.string() + ")");
    return known->second = file->second;
  }
  warn(location + " is left out: " + cause);
  return nullptr;
}

std::shared_ptr<const SourceImage> Loader::image_from_bytes(std::vector<std::uint8_t> bytes,
                                                            const std::string& location) {
  if (const char* library = missing_image_library(bytes)) {
    warn(location + " is left out: Tessera was built without " + library);
    return nullptr;
  }
  if (const char* format = unsupported_format(bytes)) {
    warn(location + " is left out: " + format + " images are not supported");
    return nullptr;
  }
  const std::string preface = location + " is left out: the image cannot be decoded: ";
  Size size;
  try {
    size = image_size(bytes);
  } catch (const Error& error) {
    warn(preface + error.what());
    return nullptr;
  }
  count_against(&LoadLimits::texels, std::uint64_t{1} * size.width * size.height);
  try {
    return encoded_images_.emplace_back(make_lazy_image(std::move(bytes), size, file_, preface));
  } catch (const ArgumentError& error) {
    fail(location, ": ", error.what());
  }
}

MeshId Loader::add(std::shared_ptr<const MeshData> mesh) {
  return detail::Access::edit(scene).meshes.add(std::move(mesh));
}

InstanceId Loader::add(const Instance& instance) {
  check_interrupt();
  count_against(&LoadLimits::instances, 1);
  count_against(&LoadLimits::instanced_triangles, detail::Access::read(scene).mesh_of(instance).triangle_count());
  return scene.add(instance);
}

}  // namespace tessera
