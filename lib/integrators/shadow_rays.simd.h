#pragma once

#include <algorithm>
#include <span>
#include <type_traits>

#include "frame/job.h"
#include "selective/refinement.simd.h"
#include "shade/any_hit_filters.simd.h"
#include "shade/light/shadow.simd.h"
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

  // All wanted samples of the only wave. A full vector is a packet as it is. The rays of the others fill packets
  // together, since Embree takes an incoherent packet apart as soon as one lane in eight is idle.
  void trace() {
    Wave& wave = waves_[0];
    std::array<int, batch_capacity + lanes> rest;
    std::size_t size = 0;
    for (int at = 0; at < wave.batch.count; at += lanes) {
      const Mask wanted = from_bits(wave.wanted.from(at));
      if (all(wanted)) {
        store(shine(light_, spots_of(wave, InRow{at}), wanted), wave.arrivals, at);
      } else {
        Compactor{wanted}(homes_from(0, at), &rest[size]);
        size += count(wanted);
      }
    }
    trace({rest.data(), size});
  }

  // The list is read in whole vectors, so it needs room after its end.
  void trace(Homes homes) {
    for (int first = 0, left = static_cast<int>(homes.size()); left > 0; first += lanes, left -= lanes) {
      const Mask active = first_lanes(left);
      const Int home = active & load(&homes[first]), words = blocks_at(home) * wave_words + samples_at(home);
      std::array<std::array<float, lanes>, 3> shares;
      store(shine(light_, spots_of(waves_[0], Anywhere{words}), active), shares, 0);
      const auto places = spill(words);
      for (int c = 0; c < channels(); ++c) {
        float* arrivals = waves_[0].arrivals[c].data();
        for (int lane = 0; lane < std::min(left, lanes); ++lane) arrivals[places[lane]] = shares[c][lane];
      }
    }
  }

 private:
  static constexpr bool is_sky = std::is_same_v<Light, Sky>;

  struct Spots {
    Float3 position, face;
    Float bulge;
    // Only under the sky.
    Float3 normal;
    Float sharpness;
    Int turn;
  };

  // `read` gives a vector of the values of any of a wave's arrays.
  TESSERA_INLINE static Spots spots_of(const Wave& wave, const auto& read) {
    const bool bounced = is_sky && wave.batch.bounced;
    return {read(wave.contacts.position),
            read(wave.contacts.face),
            read(wave.contacts.bulge),
            is_sky ? read(wave.gbuffer.normal) : splat(0.0f),
            bounced ? read(wave.lineage.sharpness) : 1.0f,
            bounced ? read(wave.lineage.turn) : 0};
  }

  struct InRow {
    TESSERA_INLINE auto operator()(const PerSample3& values) const { return load(values, at); }
    TESSERA_INLINE auto operator()(const auto& values) const { return load(&values[at]); }
    int at;
  };

  struct Anywhere {
    TESSERA_INLINE auto operator()(const PerSample3& values) const { return gather(values, words); }
    TESSERA_INLINE auto operator()(const auto& values) const { return gather(values.data(), words); }
    Int words;  // from the values of the first wave
  };

  TESSERA_INLINE Float3 passing(const Segments& segments) {
    stats_.rays += count(segments.active);
    return transmittance(scene_, segments, FineSieve(solid_from::faint, effects_.refraction));
  }

  template <class One>
  TESSERA_INLINE Float3 shine(const One& light, const Spots& spots, Mask active) {
    const Float3 to_light = incidence(light, spots.position).to_light;
    return passing(segments_to(light, shadow_origin(to_light, spots.position, spots.face, spots.bulge), active));
  }

  TESSERA_INLINE Float openness(const Float3& to_sky, const Spots& spots, Mask active) {
    return mean(passing(endless_rays(shadow_origin(to_sky, spots.position, spots.face, spots.bulge), to_sky, active)));
  }

  // The sky is many suns. They are the same for every pixel, so there is no noise. After a bounce a ray takes only some
  // of them, and the rays of a rough lobe take turns.
  Float3 shine(const Sky& sky, const Spots& spots, Mask active) {
    const int size = static_cast<int>(sky.rays.size());
    const Int step = waves_[0].batch.bounced
                         ? select(spots.sharpness > 0.25f, 8, select(spots.sharpness > 0.06f, Int(32), Int(64)))
                         : 1;
    Float total = 0.0f, passed = 0.0f;
    for (Int i = spots.turn & (step - 1); any(active & (i < size)); i = i + step) {
      const Quad ray = gather(sky.rays.data(), Offsets(min(i, size - 1) << 2));
      const Mask reached = active & (i < size) & can_reach(xyz(ray), spots.normal, spots.face, spots.bulge);
      if (none(reached)) continue;
      const Float light = select(reached, ray.w * dot(spots.normal, xyz(ray)), 0.0f);
      total += light;
      passed += light * openness(xyz(ray), spots, reached);
    }
    const Mask missed = active & ~(total > 0.0f);
    return splat(select(missed, any(missed) ? openness(spots.face, spots, missed) : 1.0f, min(passed / total, 1.0f)));
  }

  const TracedScene& scene_;
  const Light& light_;
  const Effects& effects_;
  std::span<Wave> waves_;
  Stats& stats_;
};

TESSERA_SIMD_END
