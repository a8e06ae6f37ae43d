#include "passes/custom_shader.h"

#include <algorithm>
#include <cmath>

#include "core/threads.h"

namespace tessera {

void CustomShaderPass::run(const Shader& shader, const Snapshot& snapshot, const DrawTable& draws,
                           const Attributes& attributes, Wavefront& wavefront) {
  const SampleBatch& batch = wavefront.batch;
  std::size_t count = 0;
  for (int i = 0; i < batch.count; ++i) {
    if (batch.instance[i] != no_instance) samples_[count++] = i;
  }
  if (count == 0) return;

  const auto list = [&](auto& values, const auto& value) {
    std::transform(samples_.begin(), samples_.begin() + count, values.begin(), value);
    return std::span(values.data(), count);
  };
  const auto color_of = [](const PerSample3& values, int i) { return Color{values[0][i], values[1][i], values[2][i]}; };
  const auto to_eye = [&](int i) {
    const auto [x, y, z] = sample_of(batch.direction, i);
    const float scale = -1 / std::sqrt(x * x + y * y + z * z);
    return Xyz{x * scale, y * scale, z * scale};
  };
  const GBufferTile tile{
      .pixels = list(pixels_, [&](int i) { return sample_of(attributes.pixel, i); }),
      .depth = list(depth_, [&](int i) { return wavefront.gbuffer.depth[i]; }),
      .positions = list(positions_, [&](int i) { return snapshot.in_scene(sample_of(attributes.position, i)); }),
      .normals = list(normals_,
                      [&](int i) {
                        return sample_of(
                            wavefront.radiance.unlit[i] != 0 ? attributes.normal : wavefront.gbuffer.normal, i);
                      }),
      .to_eye = list(to_eye_, to_eye),
      .uv = list(uv_, [&](int i) { return sample_of(attributes.uv, i); }),
      .base_color = list(base_color_, [&](int i) { return color_of(attributes.base_color, i); }),
      .roughness = list(roughness_, [&](int i) { return attributes.roughness[i]; }),
      .metallic = list(metallic_, [&](int i) { return attributes.metallic[i]; }),
      .instance_ids = list(instance_ids_, [&](int i) { return batch.instance[i]; }),
      .triangle_ids =
          list(triangle_ids_, [&](int i) { return draws[batch.instance[i]].triangle_id(batch.triangle[i]); }),
      .labels = list(labels_, [&](int i) { return draws[batch.instance[i]].label; }),
      .color = list(color_, [&](int i) { return color_of(wavefront.radiance.rgb, i); })};

  // If the shader waits for parallel loops of its own, this thread must not start another tile meanwhile.
  isolate([&] { shader(tile); });
  for (std::size_t k = 0; k < count; ++k) {
    for (int c = 0; const float value : {color_[k].r, color_[k].g, color_[k].b})
      wavefront.radiance.rgb[c++][samples_[k]] = value > 0 ? std::min(value, max_radiance) : 0;
  }
}

}  // namespace tessera
