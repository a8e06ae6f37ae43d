// The `thumbnail` subcommand. Each model is a `render` with other defaults, in a worker process.
#include <malloc.h>

#include <algorithm>
#include <cmath>
#include <filesystem>
#include <nlohmann/json.hpp>

#include "batch_inputs.h"
#include "commands.h"
#include "failure.h"
#include "frame_sequence.h"
#include "model_list.h"
#include "progress.h"
#include "text_file.h"
#include "values.h"
#include "worker_pool.h"

namespace cli {
namespace {

using namespace tessera;
using Json = nlohmann::ordered_json;

// More models at a time would take more memory. The threads of each use the remaining cores.
constexpr int default_max_jobs = 8;

void make_folders_for(const std::vector<std::string>& files) {
  std::error_code ignored;  // Writing the file reports the cause.
  for (const std::filesystem::path file : files) create_directories(file.parent_path(), ignored);
}

// Returns the model's entry in the report. A finished model is skipped without being loaded, if the number of its
// frames does not depend on it.
Json render_model(Options options, const ListedModel& model, const InputFiles& inputs) {
  if (model.fault) throw FileError(model.file, *model.fault);
  options.models = {model.file};
  options.files.model_name = model.name;
  start_timeout(options);
  const auto checked_files = [&](std::size_t frames) {
    std::vector<std::string> files = files_of_sequence(options.files, frames);
    for (const std::string& file : files) inputs.check_output(file);
    return files;
  };
  if (const std::optional<std::size_t> frames = stated_frame_count(options); frames && options.files.skip_existing) {
    const std::vector<std::string> files = checked_files(*frames);
    if (std::ranges::all_of(files, is_saved)) return {{"status", "skipped"}, {"files", files}};
  }
  FrameSequence sequence(options);
  if (sequence.scene().bounds().isEmpty()) throw FileError(model.file, "it has nothing to show");
  const std::vector<std::string> files = checked_files(sequence.count());
  make_folders_for(files);
  return {{"status", render_sequence(sequence) > 0 ? "rendered" : "skipped"}, {"files", files}};
}

Json entry_of_failure(const Failure& failure) {
  return {{"status", "failed"}, {"error", failure.message}, {"exit_code", failure.exit_code}};
}

// This is what a worker does for each model.
Json try_model(const Options& options, const ListedModel& model, const InputFiles& inputs) {
  Json warnings = Json::array(), entry;
  try {
    const WarningCollector collector([&](const std::string& message) { warnings.push_back(message); });
    entry = render_model(options, model, inputs);
  } catch (...) {
    entry = entry_of_failure(current_failure());
  }
  entry["warnings"] = warnings;
  return entry;
}

// The part of the command that gathers the results, and prints a line for each warning and failure.
class Report {
 public:
  explicit Report(const std::vector<ListedModel>& models)
      : models_(models), entries_(models.size()), progress_(models.size(), Mode::raster) {
    progress_.show(0);
  }

  void add(const JobResult& result) {
    Json entry = result.loss.empty() ? Json::from_cbor(result.reply) : entry_of_failure({.message = result.loss});
    const std::string& file = models_[result.job].file;
    const auto naming_the_model = [&](const std::string& text) {
      return text.starts_with(file + ':') ? text : file + ": " + text;
    };
    progress_.erase();
    for (const Json& warning : entry.value("warnings", Json::array())) print_warning(naming_the_model(warning));
    if (entry.contains("error")) {
      const int own_code = report({entry["exit_code"], naming_the_model(entry["error"])});
      exit_code_ = models_.size() == 1 ? own_code : 1;
      entry.erase("exit_code");
    }
    progress_.show(++finished_);
    entries_[result.job] = {{"model", file},
                            {"status", nullptr},
                            {"files", Json::array()},
                            {"seconds", std::round(result.seconds * 1000) / 1000},
                            {"warnings", Json::array()}};
    entries_[result.job].update(entry);
  }

  void save(const std::string& file) const {
    Json report;
    for (const char* status : {"rendered", "skipped", "failed"})
      report[status] = std::ranges::count(entries_, status, [](const Json& entry) { return entry["status"]; });
    report["models"] = entries_;
    write_text(report.dump(1, ' ', false, Json::error_handler_t::replace), file);
  }

  [[nodiscard]] int exit_code() const { return exit_code_; }

 private:
  const std::vector<ListedModel>& models_;
  std::vector<Json> entries_;
  ProgressBar progress_;
  std::size_t finished_ = 0;
  int exit_code_ = 0;
};

void check_report(const std::string& file, const InputFiles& inputs) {
  if (extension(file) != ".json") throw UsageError("--report: '" + file + "' must end in .json");
  inputs.check_output(file);
  make_folders_for({file});
}

// A worker with one thread reuses the memory of each model for the next. That saves about 5% of its time.
void keep_freed_memory() {
#ifdef __GLIBC__
  constexpr int largest_block = 24 << 20, most_unused = 64 << 20;
  mallopt(M_ARENA_MAX, 1);
  mallopt(M_MMAP_THRESHOLD, largest_block);
  mallopt(M_TRIM_THRESHOLD, most_unused);
#endif
}

// Finds the mistakes that would fail every model, and loads what all share. A tiny frame of an empty scene prefilters
// the environment, once for all workers. This starts no thread, since the workers are forked afterwards.
void prepare_batch(Options& options, bool has_several_workers) {
  options.load.threads = 1;
  const Watchdog watchdog(options.load.deadline);
  load_surroundings(options);
  Renderer renderer({.threads = 1});
  renderer.render(std::span<const View>(), options.settings);
  if (!has_several_workers) return;
  std::ignore = renderer.render({}, Camera::framing({}), {.size = {1, 1}, .environment = environment_of(options, {})});
}

}  // namespace

int thumbnail(Options options) {
  check_without_files(options);
  if (const std::optional<std::size_t> frames = stated_frame_count(options)) check_numbering(options.files, *frames);
  const std::vector<ListedModel> models = list_models(options);
  const int threads = Renderer(options.renderer).threads();
  const int most_jobs = options.batch.jobs > 0 ? options.batch.jobs : default_max_jobs;
  const auto jobs = static_cast<int>(std::min<std::size_t>(std::min(most_jobs, threads), models.size()));
  prepare_batch(options, jobs > 1);
  options.load.threads = options.renderer.threads = (threads + jobs / 2) / jobs;
  if (options.renderer.threads == 1) keep_freed_memory();
  options.shows_progress = models.size() == 1;

  WorkerPool pool{.workers = jobs, .timeout = options.timeout};
  const InputFiles inputs = inputs_of_batch(options, models, pool);
  if (!options.batch.report.empty()) check_report(options.batch.report, inputs);
  Report report(models);
  pool.work = [&](std::size_t job) { return Json::to_cbor(try_model(options, models[job], inputs)); };
  pool.on_result = [&](const JobResult& result) { report.add(result); };
  pool.run(models.size());
  if (!options.batch.report.empty()) report.save(options.batch.report);
  return report.exit_code();
}

}  // namespace cli
