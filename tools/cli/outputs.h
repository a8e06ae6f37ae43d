// The output files of `render`.
#pragma once

#include <tessera/annotation.h>
#include <tessera/frame.h>
#include <tessera/settings.h>

#include <map>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <vector>

namespace cli {

inline constexpr const char* color_option = "-o,--output";
inline constexpr std::string_view name_placeholder = "{name}";

struct FileOptions {
  // Fills in the placeholders of a pattern. Nothing in the model's name is taken for a placeholder.
  [[nodiscard]] std::string name_for(const std::string& pattern, std::size_t frame) const;
  // Returns the patterns of all outputs that are asked for.
  [[nodiscard]] std::vector<std::string> patterns() const;
  // Returns whether the colours of all frames go into one file: a sheet, or an animated image.
  [[nodiscard]] bool is_collated(std::size_t frames) const;

  std::map<std::string, std::string> names;  // the file name pattern of each output option
  std::string intermediate;                  // the pattern for --intermediate, or empty
  std::string annotations;                   // the pattern for --annotations, or empty
  tessera::Grouping grouping = tessera::Grouping::object;
  double depth_scale = 1000;
  bool previews = false;
  bool skip_existing = false;
  bool sheet = false;
  std::optional<std::string> model_name;  // it replaces {name}, in `thumbnail` only
};

struct OutputKind {
  const char* option;
  const char* formats;  // space-separated extensions
  const char* help;
  bool tessera::Outputs::*wanted;
  void (*save)(const tessera::Frame& frame, const std::string& file, const FileOptions& options);
};

std::span<const OutputKind> output_kinds();

// Returns the outputs that the files need. It also validates the file names, before any work is done.
tessera::Outputs outputs_for(const FileOptions& files);

// Returns the names of the files that a frame has, other than its intermediate image. The colour comes first.
std::vector<std::string> files_of_frame(std::size_t number, const FileOptions& files);

// Returns the files of all frames, each once.
std::vector<std::string> files_of_sequence(const FileOptions& files, std::size_t frames);

void save_frame(const tessera::Frame& frame, std::size_t number, const FileOptions& files);

}  // namespace cli
