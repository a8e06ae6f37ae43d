#pragma once

#include <algorithm>
#include <span>

#include "adapt/sampler.simd.h"
#include "render/job.h"
#include "shade/shadow.simd.h"
#include "shade/sieves.simd.h"
#include "trace/packets.simd.h"

TESSERA_SIMD_BEGIN

// The light of one sun or lamp, with its shadows.
template <class Light>
class ShadowRays {
 public:
  static constexpr Quantity quantity = Quantity::visibility;

  ShadowRays(const FrameJob& job, const Light& light, std::span<Wave> waves, Stats& stats)
      : scene_(job.traced), light_(light), exposure_(job.snapshot.effects.exposure), waves_(waves), stats_(stats) {}

  // Only glass gives a shadow colour.
  [[nodiscard]] int channels() const { return scene_.has_glass ? 3 : 1; }

  void want(Wave& wave) const { want_light(light_, exposure_, wave); }
  void add(Wave& wave) const { add_light(light_, channels(), wave); }

  // A vector that is well filled is a packet as it is. The rays of the others wait until they fill one together.
  void trace() {
    for (int number = 0; Wave & wave : waves_) {
      for (int at = 0; at < wave.batch.count; at += lanes) {
        if (!wave.chosen.has_any(at, lanes)) continue;
        const Mask chosen = from_bits(wave.chosen.from(at));
        const Float3 origin = shadow_origin(light_, wave.contacts, at);
        if (count(chosen) >= well_filled) {
          store(chosen, shine(origin, chosen), wave.arrivals, at);
        } else {
          enqueue(chosen, origin, number * batch_capacity + at);
        }
      }
      ++number;
    }
    if (waiting_ > 0) trace_waiting();
  }

 private:
  // Fewer would keep more packets within one cell, but leave more lanes idle.
  static constexpr int well_filled = divide_up(3 * lanes, 4);

  TESSERA_INLINE Float3 shine(const Float3& origin, Mask active) {
    stats_.rays += count(active);
    return transmittance(scene_, segments_to(light_, origin, active), FineSieve());
  }

  TESSERA_INLINE void enqueue(Mask chosen, const Float3& origin, int first_sample) {
    const Compactor append(chosen);
    store(append, origin, origins_, waiting_);
    append(lane_index() + first_sample, &samples_[waiting_]);
    waiting_ += count(chosen);
    if (waiting_ >= lanes) trace_waiting();
  }

  void trace_waiting() {
    const int taken = std::min(waiting_, lanes);
    std::array<std::array<float, lanes>, 3> shares;
    store(shine(load(origins_, 0), first_lanes(taken)), shares, 0);
    for (int lane = 0; lane < taken; ++lane) {
      const unsigned sample = samples_[lane];
      for (int c = 0; c < channels(); ++c)
        waves_[sample / batch_capacity].arrivals[c][sample % batch_capacity] = shares[c][lane];
    }
    store(load(origins_, lanes), origins_, 0);
    store(load(&samples_[lanes]), samples_.data());
    waiting_ -= taken;
  }

  const TracedScene& scene_;
  const Light& light_;
  float exposure_;
  std::span<Wave> waves_;
  Stats& stats_;

  std::array<Aligned<float, 2 * lanes>, 3> origins_{};
  Aligned<int, 2 * lanes> samples_{};  // as `Lineage::parent`
  int waiting_ = 0;
};

TESSERA_SIMD_END
