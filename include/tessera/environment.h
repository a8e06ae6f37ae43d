#pragma once

#include <tessera/export.h>
#include <tessera/handle.h>
#include <tessera/image.h>

#include <memory>

namespace tessera {

namespace detail {
class EnvironmentData;
}

/// The most pixels that the picture of an environment can have: 16384 x 8192.
inline constexpr int max_environment_pixels = 1 << 27;

/// Light that arrives from all around, besides the scene's own lights. Copies share the picture and all that the first
/// frame prepares from it, so keep one for a sequence.
class TESSERA_API Environment {
 public:
  [[nodiscard]] static Environment none() { return {}; }
  /// White light from a bright ceiling and a dim floor, with a large key, fill and rim light.
  [[nodiscard]] static Environment studio();

  /// Copies an equirectangular picture of radiance. Its top row is +Y, and a direction lies at
  /// u = 0.5 + atan2(z, x) / 2 pi. Alpha is ignored, and a value that is negative or not a number counts as 0.
  explicit Environment(ImageView<const RgbaFloat> picture);

  float strength = 1;  ///< At least 0: a factor on its radiance.
  float rotation = 0;  ///< Degrees about +Y, counter-clockwise seen from above.

  /// Only copies of one environment can be equal.
  friend bool operator==(const Environment&, const Environment&) = default;

 private:
  friend struct detail::Access;
  Environment() = default;
  [[nodiscard]] const detail::EnvironmentData* read() const { return data_.get(); }

  std::shared_ptr<const detail::EnvironmentData> data_;
};

}  // namespace tessera
