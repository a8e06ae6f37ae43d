// Tessera renders 3D scenes on the CPU. This header includes the whole API.
#pragma once

#include <tessera/annotation.h>
#include <tessera/balancer.h>
#include <tessera/camera.h>
#include <tessera/choices.h>
#include <tessera/environment.h>
#include <tessera/error.h>
#include <tessera/frame.h>
#include <tessera/future_frame.h>
#include <tessera/gbuffer.h>
#include <tessera/geometry.h>
#include <tessera/handle.h>
#include <tessera/image.h>
#include <tessera/image_tools.h>
#include <tessera/io.h>
#include <tessera/light.h>
#include <tessera/material.h>
#include <tessera/mesh.h>
#include <tessera/occlusion.h>
#include <tessera/ray.h>
#include <tessera/renderer.h>
#include <tessera/scene.h>
#include <tessera/settings.h>
#include <tessera/texture.h>
