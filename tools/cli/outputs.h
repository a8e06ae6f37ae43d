// The output files of `render`.
#pragma once

#include <tessera/annotation.h>
#include <tessera/frame.h>
#include <tessera/settings.h>

#include <map>
#include <span>
#include <string>
#include <vector>

namespace cli {

struct FileOptions {
  std::map<std::string, std::string> names;  // the file name pattern of each output option
  std::string intermediate;                  // the pattern for --intermediate, or empty
  std::string annotations;                   // the pattern for --annotations, or empty
  tessera::Grouping grouping = tessera::Grouping::object;
  double depth_scale = 1000;
  bool previews = false;
  bool skip_existing = false;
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

// Returns the names of the files that a frame has, other than its intermediate image.
std::vector<std::string> files_of_frame(std::size_t number, const FileOptions& files);

void save_frame(const tessera::Frame& frame, std::size_t number, const FileOptions& files);

}  // namespace cli
