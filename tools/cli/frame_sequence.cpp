// Loads the scene, and computes each frame's animation time and camera.
#include "frame_sequence.h"

#include <malloc.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <nlohmann/json.hpp>
#include <numbers>
#include <set>
#include <utility>

#include "cameras.h"
#include "text_file.h"
#include "values.h"

namespace cli {
namespace {

using namespace tessera;

void apply_labels(const std::string& file, Scene& scene) {
  const auto labels = nlohmann::json::parse(read_text(file), nullptr, false);
  if (!labels.is_object())
    throw FileError(file, R"(this is not a JSON object of names and labels, such as {"cup": 3})");
  std::set<std::string> unused;
  for (const auto& [name, label] : labels.items()) {
    if (!label.is_number_unsigned() || label > std::numeric_limits<std::uint32_t>::max())
      throw FileError(file, "the label of '" + name + "' is not a whole number from 0 to 4294967295");
    unused.insert(name);
  }
  for (const InstanceId id : scene.instances()) {
    Instance instance = scene.get(id);
    instance.label = labels.value(instance.name, 0u);
    unused.erase(instance.name);
    scene.replace(id, instance);
  }
  if (!unused.empty())
    print_warning(file + ": " + std::to_string(unused.size()) + " of its names are no instance's, such as '" +
                  *unused.begin() + "'");
}

Scene load_scene(const Options& options) {
  LoadOptions settings = options.load;
  settings.on_warning = print_warning;
  Scene scene = load(options.scene, settings);
#ifdef __GLIBC__
  malloc_trim(0);  // release the memory that decoding images left in each thread's heap
#endif
  if (!options.label_map.empty()) apply_labels(options.label_map, scene);
  if (options.label_map.empty() && options.settings.outputs.labels)
    print_warning("without --label-map, all labels are 0");
  return scene;
}

Settings with_environment(Settings settings, const EnvironmentOptions& options, const Scene& scene) {
  const std::string source = options.source.value_or(scene.lights().empty() ? "studio" : "none");
  settings.environment = source == "none"     ? Environment::none()
                         : source == "studio" ? Environment::studio()
                                              : load_environment(source);
  settings.environment->strength = options.strength;
  settings.environment->rotation = options.rotation;
  if (!options.source && source == "none" &&
      (settings.background.shows_environment || options.strength != 1 || options.rotation != 0))
    print_warning("the scene has lights of its own, and so no environment unless --environment names one");
  return settings;
}

std::optional<std::size_t> chosen_animation(const AnimationOptions& motion, const std::vector<Animation>& animations) {
  if (motion.animation) return index_named(*motion.animation, animations, "animation");
  if (!motion.time && !motion.fps) return std::nullopt;
  if (!animations.empty()) return 0;
  print_warning("the scene has no animation, so time changes nothing");
  return std::nullopt;
}

}  // namespace

FrameSequence::FrameSequence(const Options& options)
    : options_(options),
      path_(path_cameras(options.camera)),
      scene_(load_scene(options)),
      settings_(with_environment(options.settings, options.environment, scene_)),
      animation_(chosen_animation(options.motion, scene_.animations())) {
  constexpr double max_frames = 1e6;
  const AnimationOptions& motion = options.motion;
  if (!path_.empty() || motion.turntable) {
    count_ = motion.turntable ? *motion.turntable : path_.size();
  } else if (animation_ && motion.fps) {
    const double frames = (scene_.animations()[*animation_].duration - motion.time.value_or(0)) * *motion.fps;
    if (frames > max_frames) throw UsageError("--fps: that would be more than a million frames");
    // The margin allows for the rounding of the last keyframe's time, which is a float.
    count_ = static_cast<std::size_t>(std::max(frames + 1e-3, 0.0)) + 1;
  }
  if (const Counts counts = scene_.counts(); counts.lines + counts.points > 0 && options.settings.mode > Mode::hybrid)
    print_warning("only --mode raster and hybrid draw the scene's points and lines");
  if (path_.empty()) bounds_ = bounds_over_time();
}

void FrameSequence::pose(std::size_t frame) {
  const AnimationOptions& motion = options_.motion;
  const double time = motion.time.value_or(0) + (motion.fps ? static_cast<double>(frame) / *motion.fps : 0);
  if (animation_ && std::exchange(posed_at_, time) != time) scene_.pose(*animation_, time, options_.renderer.threads);
}

// Returns the scene's bounds over the whole sequence, so that an automatically framed camera stays fixed and moving
// objects stay in view.
Bounds FrameSequence::bounds_over_time() {
  constexpr std::size_t max_poses = 32;
  const std::size_t poses = animation_ ? std::min(count_, max_poses) : 1;
  Bounds bounds;
  for (std::size_t i = 0; i < poses; ++i) {
    pose(i * (count_ - 1) / std::max<std::size_t>(poses - 1, 1));
    bounds.extend(scene_.bounds());
  }
  return bounds;
}

Camera FrameSequence::prepare(std::size_t frame) {
  pose(frame);
  if (!path_.empty()) return path_[frame];
  const CameraOptions& options = options_.camera;
  if (!options_.motion.turntable || bounds_.isEmpty()) return single_camera(options, scene_, bounds_);

  // On a turntable the model sweeps a cylinder, which must fit in the view from every side.
  const Vec3 up = options.framing.up.stableNormalized(), center = options.target.value_or(bounds_.center());
  const auto turn = [&](double fraction) {
    return Eigen::Translation3d(center) * Eigen::AngleAxisd(2 * std::numbers::pi * fraction, up) *
           Eigen::Translation3d(-center);
  };
  Bounds swept;
  for (int i = 0; i < 16; ++i) swept.extend(bounds_.transformed(turn(i / 16.0)));
  Camera camera = single_camera(options, scene_, swept);
  camera.set_pose(turn(static_cast<double>(frame) / static_cast<double>(count_)) * camera.pose());
  return camera;
}

FutureFrame FrameSequence::submit(std::size_t frame, Settings settings, Renderer& renderer, Frame spare) {
  if (settings.outputs.motion) {
    Moment& past = settings.motion_since.emplace();
    if (frame > 0) {
      past.cameras = {prepare(frame - 1)};
      past.scene = scene_;
    }
  }
  const Camera camera = prepare(frame);
  return renderer.submit(scene_, camera, settings, std::move(spare));
}

}  // namespace cli
