#include "cameras.h"

#include <tessera/error.h>

#include <algorithm>
#include <cmath>
#include <numbers>
#include <sstream>

#include "text_file.h"
#include "values.h"

namespace cli {
namespace {

using namespace tessera;

Camera clipped(Camera camera, const CameraOptions& options) {
  camera.set_clip(options.near_depth ? options.near_depth : camera.near_depth(),
                  options.far_depth ? options.far_depth : camera.far_depth());
  return camera;
}

// It gives a camera the lens that the options have, if they have one of their own.
Camera with_lens(const Camera& camera, const CameraOptions& options) {
  if (options.projection) return clipped(Camera::opengl(*options.projection, camera.pose().inverse()), options);
  if (!options.intrinsics) return clipped(camera, options);
  Intrinsics lens = *options.intrinsics;
  lens.distortion = options.distortion;
  return clipped(Camera::opencv(lens, camera.extrinsics()), options);
}

Camera aimed(const Vec3& eye, const Vec3& target, const CameraOptions& options) {
  const Camera camera = Camera::perspective(look_at(eye, target, options.framing.up), options.framing.fov);
  const double height = (target - eye).norm() / camera.intrinsics({1, 1}).fy;
  return with_lens(
      options.framing.projection == Projection::perspective ? camera : Camera::orthographic(camera.pose(), height),
      options);
}

// Spaces, tabs, commas and semicolons separate the numbers, and # starts a comment.
std::vector<double> numbers_in(std::string line) {
  line = line.substr(0, line.find('#'));
  std::ranges::replace_if(
      line, [](char c) { return c == ',' || c == ';'; }, ' ');
  std::istringstream words(line);
  std::vector<double> numbers;
  for (std::string word; words >> word;) {
    const auto number = to_number(word);
    if (!number) throw ArgumentError("'" + word.substr(0, 40) + "' is not a number");
    numbers.push_back(*number);
  }
  if (!numbers.empty() && numbers.size() != 6) {
    throw ArgumentError("a pose is six numbers, eye x y z and target x y z, but there are " +
                        std::to_string(numbers.size()));
  }
  return numbers;
}

}  // namespace

void fit_framing(Size size, CameraOptions& options) {
  options.framing.aspect = static_cast<double>(size.width) / size.height;
  if (!options.intrinsics && !options.projection) return;
  const Camera camera = with_lens(Camera::perspective(Transform::Identity()), options);
  const Intrinsics lens = camera.intrinsics(size);
  const double across = std::min(lens.cx + 0.5, size.width - lens.cx - 0.5) / lens.fx,
               down = std::min(lens.cy + 0.5, size.height - lens.cy - 0.5) / lens.fy;
  if (camera.projection() == Projection::orthographic || across <= 0 || down <= 0) return;
  options.framing.aspect = across / down;
  options.framing.fov = std::atan(down) * 360 / std::numbers::pi;
}

std::vector<Camera> path_cameras(const CameraOptions& options) {
  if (!options.from_scene) aimed(Vec3::UnitZ(), Vec3::Zero(), options);  // so that no line is blamed for a wrong option
  if (!options.path) return {};

  std::vector<Camera> cameras;
  std::istringstream lines(read_text(*options.path));
  int number = 1;
  for (std::string line; std::getline(lines, line); ++number) {
    try {
      const std::vector<double> pose = numbers_in(line);
      if (!pose.empty()) cameras.push_back(aimed(Vec3(pose.data()), Vec3(&pose[3]), options));
    } catch (const ArgumentError& error) {
      throw FileError(*options.path, "line " + std::to_string(number) + ": " + error.what());
    }
  }
  if (cameras.empty()) throw FileError(*options.path, "the camera path has no poses");
  return cameras;
}

Camera single_camera(const CameraOptions& options, const Scene& scene, const Bounds& bounds) {
  const std::vector<NamedCamera> own = scene.cameras();
  if (options.from_scene) return clipped(own[index_named(*options.from_scene, own, "camera")].camera, options);
  const Vec3 center = bounds.isEmpty() ? Vec3::Zero() : Vec3(bounds.center());
  if (options.extrinsics)
    return with_lens(Camera::perspective(Camera::opencv({1, 1}, *options.extrinsics).pose(), options.framing.fov),
                     options);
  if (options.eye) return aimed(*options.eye, options.target.value_or(center), options);

  // Framing looks from the front, right and above. Turn that with the model's up direction.
  Framing framing = options.framing;
  const Eigen::Matrix3d from_above = look_at(framing.up, Vec3::Zero(), framing.up).linear();
  framing.direction = from_above * Vec3(framing.direction.x(), -framing.direction.z(), framing.direction.y());
  const Camera camera = Camera::framing(bounds, framing);
  return options.target ? aimed(camera.pose().translation(), *options.target, options) : with_lens(camera, options);
}

}  // namespace cli
