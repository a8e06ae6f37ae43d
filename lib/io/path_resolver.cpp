// Resolves the file references of untrusted models.
#include "io/path_resolver.h"

#include <algorithm>
#include <array>

#include "io/file.h"
#include "io/text_encoding.h"

namespace tessera {
namespace {

namespace fs = std::filesystem;

// Outside its own folder, a model may read only files with these extensions.
constexpr std::array<std::string_view, 8> extensions_allowed_outside{".png", ".jpg", ".jpeg", ".webp",
                                                                     ".tga", ".bmp", ".mtl",  ".bin"};

// A name that is not UTF-8 is decoded with each of these code pages, until one result matches a file.
constexpr std::array code_pages{"CP1252", "CP1250", "CP1251", "CP932", "GBK",      "CP949",
                                "BIG5",   "CP1253", "CP1254", "CP850", "MACINTOSH"};

constexpr std::size_t max_path_length = 4096;

bool is_within(const fs::path& file, const fs::path& folder) {
  return std::ranges::mismatch(folder, file).in1 == folder.end();
}

fs::path real_path(const fs::path& path) {
  std::error_code error;
  fs::path real = fs::canonical(path.empty() ? "." : path, error);
  if (error) throw FileError(path, "cannot be read: " + error.message());
  return real;
}

void add_candidates(std::string name, const fs::path& from, std::vector<std::string>& candidates) {
  std::ranges::replace(name, '\\', '/');
  const auto add = [&](const fs::path& path) {
    const std::string candidate = path.lexically_normal().generic_string();
    if (std::ranges::find(candidates, candidate) == candidates.end()) candidates.push_back(candidate);
  };
  const std::size_t separator = name.find_first_of(":/");
  const bool absolute =
      name.starts_with('/') || (separator != std::string::npos && name.substr(separator).starts_with(":/"));
  if (!absolute) add(from / name), add(name);

  // The path may be valid only on the author's machine, so also try its last components, and a "textures" folder.
  const fs::path file = fs::path(name).filename(), folder = fs::path(name).parent_path().filename();
  for (const fs::path& subfolder : {folder == ".." ? fs::path() : folder, fs::path(), fs::path("textures")})
    add(from / subfolder / file);
}

}  // namespace

std::vector<std::string> candidate_paths(std::string_view name, const fs::path& from) {
  std::vector<std::string> candidates;
  if (name.empty() || name.size() > max_path_length || name.find('\0') != std::string_view::npos) return candidates;
  add_candidates(std::string(name), from, candidates);
  for (const char* code_page : is_utf8(name) ? std::span<const char* const>() : code_pages) {
    if (auto converted = convert_to_utf8(name, code_page)) add_candidates(std::move(*converted), from, candidates);
  }
  return candidates;
}

PathResolver::PathResolver(const fs::path& model, const fs::path& root)
    : folder_(real_path(model.parent_path())), root_(root.empty() ? root : real_path(root)) {
  if (!is_within(real_path(model), root_)) throw FileError(model, "lies outside the root folder " + root.string());
}

std::optional<fs::path> PathResolver::find_entry(const fs::path& folder, const std::string& name) {
  std::error_code error;
  if (fs::exists(folder / name, error)) return folder / name;
  const auto [listing, is_new] = listings_.try_emplace(folder);
  for (fs::directory_iterator entry = is_new ? fs::directory_iterator(folder, error) : fs::directory_iterator();
       entry != fs::directory_iterator(); entry.increment(error)) {
    const std::string entry_name = entry->path().filename().string();
    std::string& known = listing->second[lower_case(as_utf8(entry_name))];
    known = std::max(known, entry_name);  // the result must not depend on the listing's order
  }
  const auto match = listing->second.find(lower_case(as_utf8(name)));
  return match == listing->second.end() ? std::nullopt : std::optional(folder / match->second);
}

std::optional<fs::path> PathResolver::find(const std::string& path) {
  fs::path file = folder_;
  for (const fs::path& part : fs::path(path)) {
    const std::optional<fs::path> entry = find_entry(file, part.string());
    if (!entry) return std::nullopt;
    file = *entry;
  }
  file = real_path(file);
  if (!is_within(file, root_)) throw FileError(path, "lies outside the root folder");
  if (!is_within(file, folder_) &&
      std::ranges::find(extensions_allowed_outside, extension_of(file)) == extensions_allowed_outside.end()) {
    throw FileError(path, "lies outside the model's folder, where only images, .mtl and .bin files are read");
  }
  return file;
}

}  // namespace tessera
