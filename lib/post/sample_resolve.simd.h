// The weighted sums of the MSAA resolve, which turns shaded samples into pixels.
#pragma once

#include "core/batch.h"
#include "post/block_background.simd.h"
#include "post/tone_mapping.simd.h"

TESSERA_SIMD_BEGIN

// Lets the background show through glass. `pixel` is a premultiplied colour with its alpha. A single alpha cannot tint
// what the image is later composited over, so coloured glass is made to look right over white.
TESSERA_INLINE Float4 add_transmitted_background(const Float4& pixel, const Float3& transmittance,
                                                 const Float4& background) {
  const Float3 behind = mix(splat(1.0f), xyz(background), background.w);
  const Float3 color = xyz(pixel) + (transmittance - splat(min_component(transmittance))) * behind;
  return {color.x, color.y, color.z, pixel.w - min_component(transmittance)};
}

// The sum of each pixel's samples, each weighted by the fraction of the pixel that it covers.
class PixelSums {
 public:
  enum Component {
    all_tone_mapped,
    all_linear,
    lit,    // The radiance of the lit samples, with their coverage as alpha.
    unlit,  // The colour of the unlit samples, with the alpha of all samples.
  };

  TESSERA_INLINE PixelSums(const Radiance& radiance, const SampleWeights& weights, const FrameOutput& output,
                           Point corner, Component component)
      : background_(output, corner), has_transmittance_(radiance.has_transmittance && component != lit) {
    for (int at = 0; at < weights.count; at += lanes) {
      const Mask is_lit = load(&radiance.unlit[at]) == 0;
      Float3 value = load(radiance.rgb, at);
      Float weight = load(&weights.coverage[at]);
      if (component == all_tone_mapped)
        value = saturate(select(is_lit, apply_tone_map(value * output.exposure, output.tone_map), value));
      if (component == lit) weight = select(is_lit, weight, 0.0f);
      if (component == unlit) value = select(is_lit, splat(0.0f), value);
      store(value * weight, rgb_, at);
      store(weight, &coverage_[at]);
      if (has_transmittance_) store(load(radiance.transmittance, at) * weight, transmittance_, at);
    }
    for (int i = weights.pixels; i < weights.count; ++i) {
      const int pixel = weights.pixel[i];
      for (PerSample<float>& channel : rgb_) channel[pixel] += channel[i];
      coverage_[pixel] += coverage_[i];
      if (!has_transmittance_) continue;
      for (PerSample<float>& channel : transmittance_) channel[pixel] += channel[i];
    }
  }

  // Returns the premultiplied colour and the alpha of a vector of pixels.
  [[nodiscard]] TESSERA_INLINE Float4 operator[](int at) const {
    const Float3 color = load(rgb_, at);
    const Float4 pixel{color.x, color.y, color.z, covered(at)};
    return has_transmittance_ ? add_transmitted_background(pixel, load(transmittance_, at), background_[at]) : pixel;
  }

  [[nodiscard]] TESSERA_INLINE Float covered(int at) const { return load(&coverage_[at]); }

 private:
  PerSample3 rgb_, transmittance_;
  PerSample<float> coverage_;
  BlockBackground background_;
  bool has_transmittance_;
};

TESSERA_SIMD_END
