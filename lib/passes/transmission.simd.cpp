#include "passes/transmission.simd.h"

#include "core/pyramid.simd.h"
#include "shade/bsdf/refraction.simd.h"
#include "shade/surface.simd.h"

TESSERA_SIMD_BEGIN

void see_through(const View& view, const Pyramid& behind, Wave& wave) {
  constexpr float gap = 0.25f;  // how far behind rough glass things are taken to lie, in heights of the frame
  const Contacts& contacts = wave.contacts;
  if (!contacts.has_glass) return;
  const auto width = static_cast<float>(view.size.width), height = static_cast<float>(view.size.height);
  wave.radiance.has_through = true;
  for (int at = 0; at < wave.batch.count; at += lanes) {
    const Mask glass = lit_at(wave, at) & (greatest(load(contacts.transmitted, at)) > 0.0f);
    store(splat(0.0f), wave.radiance.through, at);
    if (none(glass)) continue;

    // The ray is bent once, and ends after the thickness that the material states.
    const Float ior = load(&contacts.ior[at]), thickness = load(&contacts.thickness[at]);
    const Deflection bent(-to_eye_at(wave, at), load(wave.gbuffer.normal, at), 1.0f / ior, glass);
    const Float2 exit = project(view, position_at(wave, at) + bent.direction() * thickness);
    const Float blur = square(load(&wave.gbuffer.roughness[at])) * abs(ior - 1.0f) * (gap * height);
    const Quad seen = trilinear(behind, fast_log2(1.0f + blur), {exit.x * (1 / width), exit.y * (1 / height)});

    const Float3 weight = load(contacts.transmitted, at) * fast_exp2(load(contacts.absorption, at) * -thickness);
    add_radiance(glass, weight * xyz(seen), wave, at);
    store(glass, saturate(weight * (1.0f - seen.w)), wave.radiance.through, at);
  }
}

TESSERA_SIMD_END
