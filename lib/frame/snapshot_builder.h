// Converts the scene, the camera and the settings into the constants that the stages read.
#pragma once

#include "cull/instance_bvh.h"
#include "frame/frame_plan.h"
#include "frame/request.h"
#include "trace/traced_scene.h"

namespace tessera {

// A frame without colour gets an empty appearance.
Appearance gather_appearance(const Request& request, const Viewpoint& viewpoint);

// The BVH must be up to date. `traced` is empty in a frame without rays.
Snapshot take_snapshot(const Request& request, const FramePlan& plan, const Viewpoint& viewpoint,
                       const InstanceBvh& bvh, const TracedScene& traced, Appearance appearance);

}  // namespace tessera
