#include "cameras.h"

#include <tessera/error.h>

#include <algorithm>
#include <cerrno>
#include <fstream>
#include <sstream>
#include <system_error>

#include "values.h"

namespace cli {
namespace {

using namespace tessera;

Camera clipped(Camera camera, const CameraOptions& options) {
  camera.set_clip(options.near_depth ? options.near_depth : camera.near_depth(),
                  options.far_depth ? options.far_depth : camera.far_depth());
  return camera;
}

Camera aimed(const Vec3& eye, const Vec3& target, const CameraOptions& options) {
  const Camera camera = Camera::perspective(look_at(eye, target, options.framing.up), options.framing.fov);
  const bool perspective = options.framing.projection == Projection::perspective;
  return clipped(perspective ? camera : Camera::orthographic(camera.pose(), camera.height_at((target - eye).norm())),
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

// The text of a file, with one \n for any kind of line end. Digits read alike in UTF-8 and in UTF-16 without its zeros.
std::string read_text(const std::string& file) {
  std::ifstream stream(file, std::ios::binary);
  if (!stream) throw FileError(file, "cannot be read: " + std::generic_category().message(errno));
  if (std::filesystem::is_directory(file)) throw FileError(file, "is a folder");
  std::string text = (std::ostringstream() << stream.rdbuf()).str();
  if (text.starts_with("\xff\xfe") || text.starts_with("\xfe\xff")) std::erase(text.erase(0, 2), '\0');
  if (text.starts_with("\xef\xbb\xbf")) text.erase(0, 3);
  if (text.find('\n') == std::string::npos) std::ranges::replace(text, '\r', '\n');
  return text;
}

}  // namespace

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
  if (options.eye) return aimed(*options.eye, options.target.value_or(center), options);

  // Framing looks from the front, right and above. Turn that with the model's up direction.
  Framing framing = options.framing;
  const Eigen::Matrix3d from_above = look_at(framing.up, Vec3::Zero(), framing.up).linear();
  framing.direction = from_above * Vec3(framing.direction.x(), -framing.direction.z(), framing.direction.y());
  const Camera camera = Camera::framing(bounds, framing);
  return options.target ? aimed(camera.pose().translation(), *options.target, options) : clipped(camera, options);
}

}  // namespace cli
