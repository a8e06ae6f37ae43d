#pragma once

#include <tessera/gbuffer.h>

#include "core/wavefront.h"
#include "scene/snapshot.h"

namespace tessera {

// Runs the user's shader, and owns the arrays that its `GBufferTile` refers to.
class CustomShaderPass {
 public:
  // Passes a shaded wavefront of camera samples to the shader, and replaces their radiance with the shader's colours.
  void run(const Shader& shader, const Snapshot& snapshot, const DrawTable& draws, const Attributes& attributes,
           Wavefront& wavefront);

 private:
  PerSample<int> samples_;  // The indices of the samples that are not idle.
  PerSample<Xy> pixels_, uv_;
  PerSample<float> depth_, roughness_, metallic_;
  PerSample<XyzDouble> positions_;
  PerSample<Xyz> normals_, to_eye_;
  PerSample<Color> base_color_, color_;
  PerSample<std::uint32_t> instance_ids_, triangle_ids_, labels_;
};

}  // namespace tessera
