#include "passes/transmission.simd.h"

#include "core/pyramid.simd.h"
#include "shade/bsdf/dispersion.simd.h"
#include "shade/bsdf/refraction.simd.h"
#include "shade/surface.simd.h"

TESSERA_SIMD_BEGIN

void add_screen_space_transmission(const ViewConstants& view, const Pyramid& behind, Wavefront& wavefront) {
  constexpr float gap = 0.25f;  // The assumed distance from rough glass to what lies behind it, in frame heights.
  const SurfaceInteractions& interactions = wavefront.interactions;
  if (!interactions.has_glass) return;
  const auto width = static_cast<float>(view.size.width), height = static_cast<float>(view.size.height);
  wavefront.radiance.has_transmittance = true;
  for (int at = 0; at < wavefront.batch.count; at += lanes) {
    const Mask glass = lit_at(wavefront, at) & (max_component(load(interactions.transmission_color, at)) > 0.0f);
    store(splat(0.0f), wavefront.radiance.transmittance, at);
    if (none(glass)) continue;

    // The ray is refracted once, and ends after the material's thickness.
    const Float thickness = load(&interactions.thickness[at]);
    const auto look_through = [&](Float ior) TESSERA_LAMBDA {
      const Deflection bent(-to_eye_at(wavefront, at), load(wavefront.gbuffer.normal, at), 1.0f / ior, glass);
      const Float2 exit = project(view, position_at(wavefront, at) + bent.direction() * thickness);
      const Float blur = square(load(&wavefront.gbuffer.roughness[at])) * abs(ior - 1.0f) * (gap * height);
      return trilinear(behind, fast_log2(1.0f + blur), {exit.x * (1 / width), exit.y * (1 / height)});
    };
    const Float ior = load(&interactions.ior[at]);
    const Float4 middle = look_through(ior);
    Float3 seen = xyz(middle), covered = splat(middle.w);
    if (const Mask dispersive = glass & disperses(interactions, at); any(dispersive)) {
      const auto look_with = [&](int channel) TESSERA_LAMBDA {
        return look_through(select(
            dispersive, dispersed_ior(ior, load(&interactions.dispersion[at]), channel_wavelengths[channel]), ior));
      };
      const Float4 red = look_with(0), blue = look_with(2);
      seen = {red.x, middle.y, blue.z};
      covered = {red.w, middle.w, blue.w};
    }

    const Float3 weight =
        load(interactions.transmission_color, at) * fast_exp2(load(interactions.absorption, at) * -thickness);
    add_radiance(glass, weight * seen, wavefront, at);
    store(glass, saturate(weight * (splat(1.0f) - covered)), wavefront.radiance.transmittance, at);
  }
}

TESSERA_SIMD_END
