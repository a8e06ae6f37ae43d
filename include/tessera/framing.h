// Cameras that fit a model's silhouette into the picture.
#pragma once

#include <tessera/camera.h>
#include <tessera/export.h>
#include <tessera/scene.h>

#include <cstddef>
#include <optional>
#include <span>
#include <vector>

namespace tessera {

/// The side from which a model is seen, in degrees. The default is from the front, right and above.
struct ViewAngle {
  /// 0 is the front, and 90 the right. With +Y up, those are +Z and +X. With +Z up, they are -Y and +X.
  double azimuth = 30;
  double elevation = 20;  ///< From -90, straight below, to 90, straight above.
};

struct SilhouetteFraming {
  double aspect = 1;         ///< Above 0: the picture's width / height.
  std::optional<Vec3> up{};  ///< Any length but 0. The default is `Scene::up_axis`.
  /// Vertical field of view, between 0 and 180 degrees. For an orthographic camera, it sets the distance.
  double fov = 30;
  Projection projection = Projection::perspective;  ///< `perspective` or `orthographic`.
  double margin = 0.07;  ///< The space that stays free on each side, as a fraction of the picture: 0 to 0.45.
};

/// Returns a camera that shows the scene's silhouette centred, and as large as the margin allows, to within 1%.
///
/// It ignores strays: a few primitives that lie several times as far away as all the others, and that are together
/// no more than a speck in size. It throws `ArgumentError` for a value out of range.
[[nodiscard]] TESSERA_API Camera frame_silhouette(const Scene& scene, ViewAngle angle = {},
                                                  const SilhouetteFraming& framing = {});

/// Returns a camera for each angle. Each is centred on its own silhouette, and all have one scale. `poses` has one or
/// more states of a scene, such as copies at several times of an animation. All of them fit into every picture.
[[nodiscard]] TESSERA_API std::vector<Camera> frame_views(std::span<const Scene> poses,
                                                          std::span<const ViewAngle> angles,
                                                          const SilhouetteFraming& framing = {});

/// Returns `frames` cameras, at least 1, that circle the model once from `start`. They keep one axis and one scale, at
/// which the model fits from every side. With `Settings::environment_follows_camera`, the model seems to turn instead.
[[nodiscard]] TESSERA_API std::vector<Camera> frame_turntable(std::span<const Scene> poses, std::size_t frames,
                                                              ViewAngle start = {},
                                                              const SilhouetteFraming& framing = {});

/// Returns the eight angles of a sheet of views, in two rows of four: `first`, front, right and top; and then the
/// side opposite to `first`, back, left and bottom.
[[nodiscard]] TESSERA_API std::vector<ViewAngle> standard_views(ViewAngle first = {});

}  // namespace tessera
