#pragma once

#include <tessera/gbuffer.h>

#include "core/wavefront.h"
#include "scene/snapshot.h"

namespace tessera {

// The memory behind a `GBufferTile`.
class CustomShaderPass {
 public:
  // Hands a shaded wave of camera rays to the user's shader, and takes its colours for the wave's radiance.
  void run(const Shader& shader, const Snapshot& snapshot, const DrawTable& draws, const Attributes& attributes,
           Wavefront& wavefront);

 private:
  PerSample<int> samples_;  // those of the wave that are not idle
  PerSample<Xy> pixels_, uv_;
  PerSample<float> depth_, roughness_, metallic_;
  PerSample<XyzDouble> positions_;
  PerSample<Xyz> normals_, to_eye_;
  PerSample<Color> base_color_, color_;
  PerSample<std::uint32_t> instance_ids_, triangle_ids_, labels_;
};

}  // namespace tessera
