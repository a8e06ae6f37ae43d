// Chromatic dispersion, as KHR_materials_dispersion defines it. A wavelength is a number from 0 (blue) to 1 (red).
#pragma once

#include "shade/surface.simd.h"

TESSERA_SIMD_BEGIN

// The wavelengths that stand for red, green and blue, where there is one ray for each.
constexpr Xyz channel_wavelengths{5.0f / 6, 0.5f, 1.0f / 6};

// Returns the colour of a wavelength. Its mean over all wavelengths is white.
TESSERA_INLINE Float3 spectral_weight(Float wavelength) {
  const Float red = ramp(wavelength, channel_wavelengths[1], channel_wavelengths[0]),
              blue = ramp(wavelength, channel_wavelengths[1], channel_wavelengths[2]);
  return Float3{red, 1.0f - red - blue, blue} * 3.0f;
}

// Cauchy's equation, for a material whose Abbe number is 20 / `dispersion`.
TESSERA_INLINE Float dispersed_ior(Float ior, Float dispersion, Float wavelength) {
  const Float nanometres = mix(430.0f, 650.0f, wavelength);
  return max(ior + (ior - 1.0f) * dispersion * (1.0f / 20) * (523655.0f / square(nanometres) - 1.5168f), 1.0f);
}

// Returns the lanes whose glass disperses light.
TESSERA_INLINE Mask disperses(const SurfaceInteractions& interactions, int at) {
  if (!interactions.has_dispersion) return first_lanes(0);
  return (max_component(load(interactions.transmission_color, at)) > 0.0f) &
         (load(&interactions.dispersion[at]) > 0.0f);
}

// Gives the dispersive glass in a vector the index of refraction of one wavelength.
TESSERA_INLINE void set_ior_for(Float wavelength, SurfaceInteractions& interactions, int at) {
  store(disperses(interactions, at),
        dispersed_ior(load(&interactions.nominal_ior[at]), load(&interactions.dispersion[at]), wavelength),
        &interactions.ior[at]);
}

TESSERA_INLINE void set_ior_for(float wavelength, Wavefront& wavefront) {
  for (int at = 0; wavefront.interactions.has_dispersion && at < wavefront.batch.count; at += lanes)
    set_ior_for(wavelength, wavefront.interactions, at);
}

// Returns 1 in one channel, and 0 in the others.
TESSERA_INLINE Float3 only_channel(int channel) {
  return {channel == 0 ? 1.0f : 0.0f, channel == 1 ? 1.0f : 0.0f, channel == 2 ? 1.0f : 0.0f};
}

TESSERA_SIMD_END
