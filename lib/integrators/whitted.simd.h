#pragma once

#include <span>

#include "integrators/render_context.h"
#include "integrators/secondary_rays.simd.h"
#include "integrators/whitted.h"
#include "interleaved/reconstruction.simd.h"
#include "selective/selective_light.simd.h"
#include "shade/shading_cache.h"

TESSERA_SIMD_BEGIN

// The integrator of `Mode::raster`, `hybrid` and `ray`. It resolves samples into a G-buffer, lights them, and traces
// shadow, reflection and refraction rays from them. The hits of those rays form a wavefront of their own, which takes
// the same steps. `Mode::raster` is the case in which the frame's `Effects` ask for no rays.
class WhittedIntegrator {
 public:
  // `reconstruction` is given for camera samples. Those that find their signals in it trace no rays for them.
  WhittedIntegrator(const RenderContext& context, WhittedScratch& scratch, Reconstruction* reconstruction = nullptr)
      : context_(context), scratch_(scratch), reconstruction_(reconstruction) {}

  // The wavefronts that are shaded together, and the approximations that apply to them.
  struct Batch {
    std::span<Wavefront> wavefronts;  // One wavefront, or with `selective` one for each block of a tile.
    ShadingCache& cache;
    SelectiveLight* selective = nullptr;  // If it is given, it chooses the samples that trace rays.
    int depth = 0;                        // The number of bounces that lie behind the samples.
    const BlendedLayer* layer = nullptr;  // It is given if the samples come from depth peeling.
  };

  // Gives each sample its radiance.
  void shade(const Batch& batch);

 private:
  void resolve_surfaces(Wavefront& wavefront) const;
  void start_lighting(Wavefront& wavefront) const;
  void add_traced_light(const Batch& batch);

  void add_lights_with_shadows(const Batch& batch) const;
  void add_environment_with_shadows(const Batch& batch) const;
  void add_refraction(const Batch& batch) const;
  void add_lobe(Lobe lobe, const Batch& batch, const Float3& tint = splat(1.0f)) const;

  const RenderContext& context_;
  WhittedScratch& scratch_;
  Reconstruction* reconstruction_;
};

TESSERA_SIMD_END
