// Converts glTF cameras and punctual lights to Tessera's types.
#include "io/gltf/cameras_lights.h"

#include <algorithm>
#include <numbers>
#include <optional>

#include "core/angle.h"

namespace tessera::gltf {
namespace {

// Converts to degrees. A right angle stored as a float, or with few digits, can be slightly over 90, so it is clamped.
float spot_angle(const Value& source, double fallback) {
  const double angle = degrees(source.number(fallback));
  return static_cast<float>(angle < 90.01 ? std::min(angle, 90.0) : angle);
}

// Returns the aspect ratio of the camera's view. Some exporters write 0 for an unspecified one.
std::optional<double> aspect_of(const Value& lens, bool perspective) {
  const double aspect =
      perspective ? lens["aspectRatio"].number(0) : std::abs(lens["xmag"].number(0) / lens["ymag"].number());
  return aspect > 0 ? std::optional(aspect) : std::nullopt;
}

}  // namespace

Camera read_camera(const Value& source, const Transform& pose) {
  const std::string& type = source["type"].string();
  if (type != "perspective" && type != "orthographic")
    source["type"].fail("must be perspective or orthographic, but is ", type);
  const Value lens = source[type.c_str()];
  return source.with_error_context([&] {
    Camera camera = type == "perspective" ? Camera::perspective(pose, degrees(lens["yfov"].number()))
                                          : Camera::orthographic(pose, 2 * std::abs(lens["ymag"].number()));
    // Some exporters write 0 for an unspecified near plane.
    const double near_depth = lens["znear"].number();
    camera.set_clip(near_depth != 0 ? std::optional(near_depth) : std::nullopt,
                    lens["zfar"] ? std::optional(lens["zfar"].number()) : std::nullopt);
    camera.set_min_aspect(aspect_of(lens, type == "perspective"));
    return camera;
  });
}

Light read_light(const Value& source, const Transform& pose) {
  const std::string& type = source["type"].string();
  if (type != "directional" && type != "point" && type != "spot")
    source["type"].fail("must be directional, point or spot, but is ", type);
  const auto color = source["color"].numbers<3>({1, 1, 1});
  Light light{.type = type == "directional" ? LightType::directional
                      : type == "point"     ? LightType::point
                                            : LightType::spot,
              .color = {static_cast<float>(color[0]), static_cast<float>(color[1]), static_cast<float>(color[2])},
              .intensity = static_cast<float>(source["intensity"].number(1)),
              .position = pose.translation(),
              .direction = -pose.linear().col(2),
              .inner_angle = spot_angle(source["spot"]["innerConeAngle"], 0),
              .outer_angle = spot_angle(source["spot"]["outerConeAngle"], std::numbers::pi / 4)};
  // Some exporters write 0 for an infinite range.
  if (source["range"].number(0) != 0) light.range = static_cast<float>(source["range"].number());
  return light;
}

}  // namespace tessera::gltf
