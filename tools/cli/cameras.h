// The cameras that the command line describes.
#pragma once

#include <tessera/scene.h>

#include "options.h"

namespace cli {

// Checks the lens's options against each other, and completes its intrinsics and `options.framing` for this image size.
void complete_lens(tessera::Size size, CameraOptions& options);

// Decides after parsing whether the silhouette is framed, and whether the model gives the up direction.
void choose_framing(Options& options);

// Returns a camera for each frame of a sequence that has no camera path, with `poses` fitted into all of them.
std::vector<tessera::Camera> silhouette_cameras(const Options& options, std::span<const tessera::Scene> poses);

// Returns whether the frames are the standard views, which a sheet has if nothing else makes a sequence.
bool has_standard_views(const Options& options);

// Returns a camera with OpenCV's world-to-camera transform, and the options' lens and clip planes.
tessera::Camera extrinsics_camera(const tessera::Transform& extrinsics, const CameraOptions& options);

// Returns a camera at `eye` with the options' up vector, projection and clip planes.
tessera::Camera look_at_camera(const tessera::Vec3& eye, const tessera::Vec3& target, const CameraOptions& options);

// Returns the camera to use when there is no camera path.
tessera::Camera single_camera(const CameraOptions& options, const tessera::Scene& scene, const tessera::Bounds& bounds);

}  // namespace cli
