#pragma once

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
      : scene_(job.traced), light_(light), effects_(job.snapshot.effects), waves_(waves), stats_(stats) {}

  // Only glass gives a shadow colour.
  [[nodiscard]] int channels() const { return effects_.refraction ? 3 : 1; }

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

  TESSERA_INLINE Float3 shine(const Float3& position, const Float3& face, Float bulge, Mask active) {
    stats_.rays += count(active);
    return transmittance(scene_, segments_to(light_, shadow_origin(light_, position, face, bulge), active),
                         FineSieve(effects_.refraction));
  }

  void trace_wave(Wave& wave, int first_word) {
    const Contacts& contacts = wave.contacts;
    int waiting = waiting_;
    for (int at = 0; at < wave.batch.count; at += lanes) {
      const Mask chosen = from_bits(wave.chosen.from(at));
      if (count(chosen) >= well_filled) {
        store(chosen, shine(load(contacts.position, at), load(contacts.face, at), load(&contacts.bulge[at]), chosen),
              wave.arrivals, at);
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
    store(shine(gather(contacts.position, samples), gather(contacts.face, samples),
                gather(contacts.bulge.data(), samples), active),
          shares, 0);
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
