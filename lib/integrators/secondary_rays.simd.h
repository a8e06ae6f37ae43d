// The secondary rays of the Whitted integrator: the steps before and after reflection and refraction rays are traced
// and shaded.
//
// A rough lobe takes several rays. Camera samples share them with their neighbours where they can: see
// interleaved_rays.simd.h. Any other sample traces a fixed pattern, which has no noise.
#pragma once

#include <span>

#include "core/lanes.simd.h"
#include "core/wavefront.h"
#include "scene/snapshot.h"
#include "shade/bsdf/specular_lobe.simd.h"

TESSERA_SIMD_BEGIN

// `pass_through` continues a secondary ray straight through a blended surface.
enum class Lobe { reflection, coat, refraction, pass_through };

constexpr bool reflects(Lobe lobe) { return lobe == Lobe::reflection || lobe == Lobe::coat; }

SpecularLobe specular_lobe_of(Lobe lobe, const Wavefront& wavefront, int at);

// One layer of depth peeling.
struct BlendedLayer {
  int number;
  PerSample<float> transmittance;  // What the nearer layers let through at each sample of the wavefront.
};

// Gives resolved camera samples their `RayPayloads`, which set how many rays they may spend. The samples of a `layer`
// get a budget in proportion to what they add to their pixel, so that many faint layers cost no more than a few solid
// ones.
void start_payloads(const Effects& effects, const BlendedLayer* layer, Wavefront& wavefront);

// Computes the lobe's weight and ray count at each sample, marks the samples that are worth tracing as wanted, and
// clears their incoming radiance.
void weight_lobes(const Effects& effects, Lobe lobe, Wavefront& wavefront, const Float3& tint = splat(1.0f));

// Returns the radius in pixels over which a traced lobe blurs the surfaces that its rays have hit.
Float blur_radius_of_hits(Lobe lobe, const Wavefront& wavefront, int at);

// Appends to `child` the `k`-th ray of each chosen sample in the vector at `at`, and returns whether any sample has
// such a ray. `number` is the index of `wavefront` among the parents. The child's count is not rounded up to whole
// vectors.
bool spawn_lobe_rays(Lobe lobe, int k, const Wavefront& wavefront, int number, int at, Wavefront& child);

// Specular antialiasing for the hits of a rough lobe's rays, each of which has a wide footprint. It adds the variance
// of the normal over the footprint to the roughness of a resolved wavefront, since small highlights would otherwise
// become fireflies.
void regularize_roughness(Wavefront& child);

// Adds the radiance of the first `count` rays of a shaded wavefront to the incoming radiance of their parent samples.
void gather_incoming_radiance(const Snapshot& snapshot, Lobe lobe, const Wavefront& child, int count,
                              std::span<Wavefront> parents);

// Adds the incoming radiance, times the lobe's weight, to each sample's radiance.
void add_incoming_radiance(const Snapshot& snapshot, Lobe lobe, Wavefront& wavefront);

// Shades glass at the last bounce without rays. The environment, or else the background, replaces what lies behind the
// glass.
void terminate_refraction(const Snapshot& snapshot, Wavefront& wavefront);

TESSERA_SIMD_END
