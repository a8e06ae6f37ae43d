#pragma once

#include <span>
#include <type_traits>

#include "adapt/sampler.simd.h"
#include "render/job.h"
#include "shade/shadow.simd.h"
#include "shade/sieves.simd.h"
#include "trace/packets.simd.h"

TESSERA_SIMD_BEGIN

// The light of one sun or lamp, or of the sky, with its shadows.
template <class Light>
class ShadowRays {
 public:
  static constexpr Quantity quantity = Quantity::visibility;

  ShadowRays(const FrameJob& job, const Light& light, std::span<Wave> waves, Stats& stats)
      : scene_(job.traced), light_(light), effects_(job.snapshot.effects), waves_(waves), stats_(stats) {}

  // Only glass gives a shadow colour, and only that of a sun or a lamp.
  [[nodiscard]] int channels() const { return effects_.refraction && !is_sky ? 3 : 1; }

  void want(Wave& wave) const { want_light(light_, effects_.exposure, wave); }
  void add(Wave& wave) const { add_light(light_, channels(), wave); }

  // A vector that is well filled is a packet as it is. The rays of the others wait until they fill one together.
  void trace() {
    for (int first_word = 0; Wave & wave : waves_) {
      if (!wave.chosen.empty()) trace_wave(wave, first_word);
      first_word += wave_words;
    }
    if (waiting_ > 0) trace_waiting(0, waiting_);
    waiting_ = 0;
  }

 private:
  // Fewer would keep more packets within one cell, but leave more lanes idle.
  static constexpr int well_filled = divide_up(3 * lanes, 4);

  static constexpr bool is_sky = std::is_same_v<Light, Sky>;

  struct Spots {
    Float3 position, face, normal;  // the last only under the sky
    Float bulge;
  };

  template <class One>
  TESSERA_INLINE Float3 shine(const One& light, const Spots& spots, Mask active) {
    stats_.rays += count(active);
    return transmittance(scene_,
                         segments_to(light, shadow_origin(light, spots.position, spots.face, spots.bulge), active),
                         FineSieve(solid_from::faint, effects_.refraction));
  }

  // The sky is many suns. They are the same for every sample, so there is no noise.
  Float3 shine(const Sky& sky, const Spots& spots, Mask active) {
    Float total = 0.0f, passed = 0.0f;
    for (const SkyRay& ray : waves_[0].batch.bounced ? sky.bounced_rays : sky.rays) {
      const Float3 to_light = broadcast(ray.direction);
      const Mask reached = active & can_reach(to_light, spots.normal, spots.face, spots.bulge);
      if (none(reached)) continue;
      const Float light = select(reached, ray.irradiance * dot(spots.normal, to_light), 0.0f);
      total += light;
      passed += light * mean(shine(Sun{ray.direction, {}}, spots, reached));
    }
    return splat(select(total > 0.0f, min(passed / total, 1.0f), 1.0f));
  }

  void trace_wave(Wave& wave, int first_word) {
    const Contacts& contacts = wave.contacts;
    int waiting = waiting_;
    for (int at = 0; at < wave.batch.count; at += lanes) {
      const Mask chosen = from_bits(wave.chosen.from(at));
      if (count(chosen) >= well_filled) {
        const Spots spots{load(contacts.position, at), load(contacts.face, at), load(wave.gbuffer.normal, at),
                          load(&contacts.bulge[at])};
        store(chosen, shine(light_, spots, chosen), wave.arrivals, at);
      } else {
        Compactor{chosen}(lane_index() + (first_word + at), &samples_[waiting]);
        waiting += count(chosen);
      }
    }
    int done = 0;
    for (; done + lanes <= waiting; done += lanes) trace_waiting(done, lanes);
    store(load(&samples_[done]), samples_.data());
    waiting_ = waiting - done;
  }

  void trace_waiting(int first, int size) {
    const Mask active = first_lanes(size);
    const Int samples = select(active, load(&samples_[first]), 0);
    const Contacts& contacts = waves_[0].contacts;
    std::array<std::array<float, lanes>, 3> shares;
    const Spots spots{gather(contacts.position, samples), gather(contacts.face, samples),
                      is_sky ? gather(waves_[0].gbuffer.normal, samples) : splat(0.0f),
                      gather(contacts.bulge.data(), samples)};
    store(shine(light_, spots, active), shares, 0);
    for (int c = 0; c < channels(); ++c) {
      float* arrivals = waves_[0].arrivals[c].data();
      for (int lane = 0; lane < size; ++lane) arrivals[samples_[first + lane]] = shares[c][lane];
    }
  }

  const TracedScene& scene_;
  const Light& light_;
  const Effects& effects_;
  std::span<Wave> waves_;
  Stats& stats_;

  std::array<int, batch_capacity + 2 * lanes> samples_;  // in words from those of the first wave
  int waiting_ = 0;
};

TESSERA_SIMD_END
