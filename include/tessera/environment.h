// Environment maps, for image-based lighting (IBL).
#pragma once

#include <tessera/export.h>
#include <tessera/handle.h>
#include <tessera/image.h>

#include <memory>

namespace tessera {

namespace detail {
class EnvironmentData;
}

/// The maximum number of pixels in an environment map: 16384 x 8192.
inline constexpr int max_environment_pixels = 1 << 27;

/// An environment light for image-based lighting (IBL), which adds to the scene's own lights. Copies share the
/// environment map and the data that the first frame precomputes from it, so keep one object for a whole sequence.
class TESSERA_API Environment {
 public:
  [[nodiscard]] static Environment none() { return {}; }
  /// A built-in white studio: a bright ceiling and a dim floor, with large key, fill and rim lights.
  [[nodiscard]] static Environment studio();

  /// A built-in studio for product pictures. It has more contrast than `studio()`, dark panels that outline glass and
  /// metal against white, and lights from below too. Use it with `Settings::environment_follows_camera`.
  [[nodiscard]] static Environment showroom();

  /// Copies an equirectangular map of linear radiance. The top row is +Y, and the direction (x, y, z) maps to u = 0.5 +
  /// atan2(z, x) / (2 pi). Alpha is ignored, and negative and NaN values count as 0. `Settings::up` turns the map.
  explicit Environment(ImageView<const RgbaFloat> image);

  /// Returns a copy of the map, with an alpha of 1 and without `strength` and `rotation`. It is empty for `none()`.
  [[nodiscard]] Image<RgbaFloat> image() const;

  float strength = 1;  ///< At least 0: a multiplier on the radiance.
  float rotation = 0;  ///< Degrees about the up direction, counter-clockwise seen from above.

  /// Two environments can be equal only if they are copies of the same original.
  friend bool operator==(const Environment&, const Environment&) = default;

 private:
  friend struct detail::Access;
  Environment() = default;
  [[nodiscard]] const detail::EnvironmentData* read() const { return data_.get(); }

  std::shared_ptr<const detail::EnvironmentData> data_;
};

}  // namespace tessera
