// Finds out whether a model is fully transparent, with as little decoding as possible.
#include "io/invisibility.h"

#include <algorithm>
#include <atomic>
#include <cmath>
#include <map>

#include "scene/decoded_images.h"

namespace tessera {
namespace {

float max_vertex_alpha(const Vertices& vertices) {
  const Vertices::Layout& layout = vertices.layout();
  if (layout.color == Vertices::absent) return 1;
  float alpha = 0;
  for (std::size_t i = 0; i < vertices.size() && alpha < 1; ++i) {
    check_interrupt(i);
    alpha = std::max(alpha, vertices.data()[i * layout.stride + layout.color + 3]);
  }
  return alpha;
}

// Returns the least alpha of a texel, as a byte, at which a surface with this alpha factor shows. It is above 255 if
// the surface never shows.
int least_visible_alpha(const MaterialData& data, float factor) {
  constexpr int never = 256;
  if (!data.has_alpha() || (!data.is_blended() && data.material.alpha_cutoff == 0)) return 0;
  if (factor <= 0) return never;
  if (data.is_blended()) return 1;
  // The margin keeps an alpha that equals the cutoff visible, whatever the rounding.
  return static_cast<int>(std::min<double>(std::ceil(255.0 * data.material.alpha_cutoff / factor - 0.01), never));
}

bool any_texel(const SourceImage& image, const SourceImage::TexelTest& test) {
  return !image.any_texel || image.any_texel(test);
}

// A derived image takes its alpha from the alpha or the grey level of an input. It is worth deriving only if an input
// is clear or black all over.
bool has_blank_input(const SourceImage& image, std::map<const SourceImage*, bool>& known) {
  const auto [blank, is_new] = known.try_emplace(&image);
  if (!is_new) return blank->second;
  if (image.inputs.empty()) return blank->second = !any_texel(image, [](Rgba8 t) { return t.a > 0 && t.g > 0; });
  return blank->second = std::ranges::any_of(
             image.inputs, [&](const auto& input) { return input && has_blank_input(*input, known); });
}

using AlphaThresholds = std::map<const SourceImage*, int>;

bool any_reaches_threshold(const AlphaThresholds& thresholds) {
  std::map<const SourceImage*, bool> blank;
  std::vector<DecodedImages::Job> derived;
  std::atomic<bool> reached = false;
  for (const auto& threshold : thresholds) {
    const SourceImage& image = *threshold.first;
    const auto shows = [least = threshold.second](Rgba8 texel) { return texel.a >= least; };
    if (image.inputs.empty() ? any_texel(image, shows) : !has_blank_input(image, blank)) return true;
    if (image.inputs.empty()) continue;
    derived.push_back({{&image}, [&image, &reached, shows](DecodedImages& decoded) {
                         if (reached) return;
                         const Rgba8* texels = decoded.texels(image).get();
                         if (texels == nullptr || std::any_of(texels, texels + image.area(), shows)) reached = true;
                       }});
  }
  DecodedImages::run(derived);
  return reached;
}

}  // namespace

bool is_invisible(const SceneData& scene) {
  std::map<const MeshData*, float> vertex_alphas;
  AlphaThresholds thresholds;
  for (std::size_t slot = 0; slot < scene.instances.end(); ++slot) {
    check_interrupt(slot);
    const Instance* instance = scene.instances.at(slot);
    if (instance == nullptr || !instance->visible) continue;
    const MaterialData& data = scene.material_of(*instance);
    if (!data.has_alpha()) return false;

    const auto [vertex_alpha, is_new] = vertex_alphas.try_emplace(&scene.mesh_of(*instance));
    if (is_new) vertex_alpha->second = max_vertex_alpha(vertex_alpha->first->vertices());
    const int least = least_visible_alpha(data, data.material.alpha * vertex_alpha->second);
    if (least > 255) continue;
    if (least == 0 || !data.alpha.stack) return false;
    int& threshold = thresholds.try_emplace(data.alpha.stack->images()[0], least).first->second;
    threshold = std::min(threshold, least);
  }
  return !vertex_alphas.empty() && !any_reaches_threshold(thresholds);
}

}  // namespace tessera
