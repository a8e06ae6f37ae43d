// Reflection and refraction, in steps around the tracing and shading of their rays.
//
// A rough lobe takes several rays, in a pattern that is the same at every sample and changes smoothly with the surface.
// So there is no noise, and a picture needs no history.
#pragma once

#include <span>

#include "core/lanes.simd.h"
#include "core/wavefront.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// A passage goes straight on through a blended surface that a bounced ray has met.
enum class Lobe { reflection, coat, refraction, pass_through };

constexpr bool reflects(Lobe lobe) { return lobe == Lobe::reflection || lobe == Lobe::coat; }

// Fills a wave's lobes, and marks the samples at which they are worth rays. Their arrivals are set to nothing.
void weight_lobes(Lobe lobe, Wavefront& wavefront);

// Appends ray number `k` of each chosen sample of the vector at `at` that has so many, and says whether any has.
// `number` is the wave's own among the parents. The child's count is not rounded up to whole vectors.
bool spawn_lobe_rays(Lobe lobe, int k, const Wavefront& wavefront, int number, int at, Wavefront& child);

// A ray of a rough lobe stands for a patch of what it hits. This roughens a resolved wave by the turn of the normals
// over each patch, or else small highlights would come out as sparks.
void regularize_roughness(Wavefront& child);

// Adds the light that the first `count` rays of a shaded wave have found to the arrivals of their parents.
void gather_incoming_radiance(const Snapshot& snapshot, Lobe lobe, const Wavefront& child, int count,
                              std::span<Wavefront> parents);

// Adds what has arrived to the radiance.
void add_incoming_radiance(const Snapshot& snapshot, Lobe lobe, Wavefront& wavefront);

// For glass at the last bounce: the environment, or else the background, stands in for what lies behind it.
void terminate_refraction(const Snapshot& snapshot, Wavefront& wavefront);

TESSERA_SIMD_END
