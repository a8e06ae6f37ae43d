#include "batch_inputs.h"

#include <algorithm>
#include <filesystem>
#include <nlohmann/json.hpp>
#include <set>

#include "frame_sequence.h"

namespace cli {
namespace {

namespace fs = std::filesystem;

fs::path real_path(const fs::path& file) {
  std::error_code ignored;
  return fs::weakly_canonical(fs::absolute(file, ignored), ignored);
}

bool lies_in_any(const std::set<fs::path>& folders, const fs::path& file) {
  for (fs::path folder = real_path(file); folder.has_relative_path();) {
    folder = folder.parent_path();
    if (folders.contains(folder)) return true;
  }
  return false;
}

bool may_overwrite_references(const Options& options, const std::vector<ListedModel>& models) {
  std::set<fs::path> folders;
  for (const std::string& argument : options.models) folders.insert(real_path(argument));
  for (const ListedModel& model : models) folders.insert(real_path(model.file).parent_path());
  FileOptions files = options.files;
  return std::ranges::any_of(models, [&](const ListedModel& model) {
    files.model_name = model.name;
    return std::ranges::any_of(files_of_sequence(files, stated_frame_count(options).value_or(1)),
                               [&](const std::string& file) { return is_saved(file) && lies_in_any(folders, file); });
  });
}

// A model that cannot be loaded is reported when its turn comes. The files that it has named by then are kept.
std::vector<std::string> references_of(Options options, const ListedModel& model) {
  std::vector<std::string> files;
  start_timeout(options);
  options.load.on_warning = nullptr;
  options.load.on_file = [&](const fs::path& file) { files.push_back(file); };
  try {
    std::ignore = tessera::load(model.file, options.load);
  } catch (const std::exception&) {
    return files;
  }
  return files;
}

}  // namespace

InputFiles inputs_of_batch(const Options& options, const std::vector<ListedModel>& models, WorkerPool pool) {
  InputFiles inputs = named_inputs(options);
  for (const ListedModel& model : models) inputs.add(model.file, "a model");
  if (!may_overwrite_references(options, models) || (models.size() == 1 && !options.files.skip_existing)) return inputs;
  pool.work = [&](std::size_t job) { return nlohmann::json::to_cbor(references_of(options, models[job])); };
  pool.on_result = [&](const JobResult& result) {
    if (!result.loss.empty()) return;
    for (const auto& file : nlohmann::json::from_cbor(result.reply))
      inputs.add(file.get<std::string>(), "a file that a model refers to");
  };
  pool.run(models.size());
  return inputs;
}

}  // namespace cli
