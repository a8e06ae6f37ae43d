// The sequence of frames that the command line describes.
#pragma once

#include <tessera/renderer.h>

#include <optional>
#include <vector>

#include "camera_path.h"
#include "input_files.h"
#include "options.h"
#include "pending_frames.h"

namespace cli {

// Throws for the mistakes in the camera and the turntable that show before any file is read.
void check_without_files(const Options& options);

// Returns the inputs that the command line names.
InputFiles named_inputs(const Options& options);

// Reads the environment's file and the background image into the options, unless they are there already.
void load_surroundings(Options& options);

// Call it after `load_surroundings`.
tessera::Environment environment_of(const Options& options, const tessera::Scene& scene);

// Returns the number of frames, unless that depends on a file.
std::optional<std::size_t> stated_frame_count(const Options& options);

// The loaded scene, with the animation pose and the camera of each frame.
class FrameSequence {
 public:
  // Loads the scene and the environment, and prints their warnings.
  explicit FrameSequence(Options options);

  [[nodiscard]] const Options& options() const { return options_; }
  [[nodiscard]] std::size_t count() const { return count_; }
  [[nodiscard]] const tessera::Scene& scene() const { return scene_; }
  [[nodiscard]] const tessera::Settings& settings() const { return settings_; }

  // Returns the frames to render. It checks their files, and warns if stray geometry spoils the framing.
  PendingFrames plan();

  // Poses the scene for a frame, and returns the frame's camera.
  tessera::Camera prepare(std::size_t frame);

  // Submits a frame. Its motion vectors are relative to the previous frame of the sequence, even if this process did
  // not render that frame.
  tessera::FutureFrame submit(std::size_t frame, tessera::Settings settings, tessera::Renderer& renderer,
                              tessera::Frame spare);

  // Saves a frame's annotations, if the options ask for them.
  void annotate(std::size_t frame, const tessera::Settings& settings, tessera::Renderer& renderer);

 private:
  void pose(std::size_t frame);
  void load();
  void count_frames();
  void frame_model();
  void fit_textures();

  Options options_;
  InputFiles inputs_;
  std::vector<tessera::Camera> cameras_;  // one for each frame, one for all, or none if they follow from `bounds_`
  tessera::Scene scene_;
  tessera::Settings settings_;
  std::vector<std::size_t> animations_;  // the indices of those that are played
  std::optional<double> posed_at_;
  std::size_t count_ = 1;
  tessera::Bounds bounds_;
};

}  // namespace cli
