#include "model_list.h"

#include <algorithm>
#include <array>
#include <cctype>
#include <filesystem>
#include <map>
#include <regex>
#include <set>

#include "values.h"

namespace cli {
namespace {

namespace fs = std::filesystem;

bool has_model_extension(const fs::path& file) {
  constexpr std::array known{".gltf", ".glb", ".obj", ".ply", ".stl"};
  return std::ranges::count(known, extension(file)) > 0;
}

// Hidden files and folders are skipped, and so are links to folders, which may form a loop.
void add_folder(const fs::path& folder, std::vector<ListedModel>& models) {
  std::error_code error, ignored;
  std::set<fs::directory_entry> entries;
  for (fs::directory_iterator entry(folder, error); !error && entry != fs::directory_iterator(); entry.increment(error))
    entries.insert(*entry);
  if (error) models.push_back({.file = folder, .fault = "the folder cannot be read: " + error.message()});
  for (const fs::directory_entry& entry : entries) {
    if (entry.path().filename().string().starts_with('.')) continue;
    if (entry.is_directory(ignored)) {
      if (!entry.is_symlink(ignored)) add_folder(entry, models);
    } else if (has_model_extension(entry) && !entry.is_other(ignored)) {
      models.push_back({entry.path()});
    }
  }
}

fs::path absolute_path(const std::string& file) {
  std::error_code ignored;
  return fs::absolute(file, ignored).lexically_normal();
}

// Returns the stem of a file at `detail` 0, and its whole name at 1. Each further step puts one more folder before it.
// When the folders run out, the model's number tells it apart.
std::string model_name(const std::string& file, int detail, std::size_t number) {
  fs::path path = absolute_path(file);
  const std::string stem = path.stem();
  std::string name = detail == 0 && stem != "." && stem != ".." ? stem : path.filename().string();
  for (int step = 1; step < detail; ++step) {
    path = path.parent_path();
    name.insert(0, (path.has_filename() ? path.filename().string() : std::to_string(number)) + '-');
  }
  return name;
}

// Returns the models that share an output with another. Some file systems ignore case.
std::set<std::size_t> clashing_models(const std::vector<ListedModel>& models, FileOptions files) {
  std::set<std::size_t> clashing;
  std::map<std::string, std::size_t> writers;
  for (std::size_t i = 0; i < models.size(); ++i) {
    if (models[i].fault) continue;
    files.model_name = models[i].name;
    for (std::string file : files_of_frame(0, files)) {
      std::ranges::transform(file, file.begin(), [](unsigned char c) { return std::tolower(c); });
      if (const std::size_t first = writers.emplace(file, i).first->second; first != i) clashing.insert({first, i});
    }
  }
  return clashing;
}

void choose_names(const FileOptions& files, std::vector<ListedModel>& models) {
  std::vector<int> details(models.size());
  for (std::size_t i = 0; i < models.size(); ++i) models[i].name = model_name(models[i].file, 0, i + 1);
  for (auto clashing = clashing_models(models, files); !clashing.empty(); clashing = clashing_models(models, files)) {
    for (const std::size_t i : clashing) models[i].name = model_name(models[i].file, ++details[i], i + 1);
  }
}

void check_placeholders(const FileOptions& files) {
  for (const std::string& pattern : files.patterns()) {
    if (pattern.find(name_placeholder) == std::string::npos)
      throw UsageError("there are several models, so '" + pattern + "' needs {name} for their names");
    // Otherwise frame 10 of the model "a" would have the name of frame 0 of "a1".
    if (std::regex_search(pattern, std::regex(R"(\{name\}\d*%d|%d\d*\{name\})")))
      throw UsageError("'" + pattern + "' needs a separator between {name} and %d, or a padded number such as %04d");
  }
}

}  // namespace

std::vector<ListedModel> list_models(const Options& options) {
  std::vector<ListedModel> models;
  for (const std::string& argument : options.models) {
    const std::size_t before = models.size();
    std::error_code ignored;
    fs::is_directory(argument, ignored) ? add_folder(argument, models) : models.push_back({argument});
    if (models.size() == before)
      models.push_back({.file = argument, .fault = "the folder has no glTF, GLB, OBJ, PLY or STL file"});
  }
  std::set<fs::path> known;
  std::erase_if(models, [&](const ListedModel& model) { return !known.insert(absolute_path(model.file)).second; });
  if (models.size() > 1) check_placeholders(options.files);
  choose_names(options.files, models);
  return models;
}

}  // namespace cli
