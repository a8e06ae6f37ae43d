// The files that `render` writes.
#pragma once

#include <tessera/frame.h>
#include <tessera/settings.h>

#include <map>
#include <span>
#include <string>
#include <vector>

namespace cli {

struct FileOptions {
  std::map<std::string, std::string> names;  // for each option
  std::string intermediate;                  // may be empty
  double depth_scale = 1000;
  bool previews = false;
  bool skip_existing = false;
};

struct OutputKind {
  const char* option;
  const char* formats;  // extensions, with spaces between them
  const char* help;
  bool tessera::Outputs::*wanted;
  void (*save)(const tessera::Frame& frame, const std::string& file, const FileOptions& options);
};

std::span<const OutputKind> output_kinds();

// The pictures that the files need. It checks their names, before any work is done.
tessera::Outputs outputs_for(const FileOptions& files);

// The numbers of those of the frames that are not to be skipped. It checks that the names have a place for them,
// and that their folders can be written to.
std::vector<std::size_t> frames_to_render(const FileOptions& files, std::size_t frames);

void save_frame(const tessera::Frame& frame, std::size_t number, const FileOptions& files);

}  // namespace cli
