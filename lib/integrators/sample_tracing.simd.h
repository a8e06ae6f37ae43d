// Runs a function that traces shadow rays over some samples of a batch, in vectors that are as full as possible.
//
// The function is `trace(wavefront, read, active)`, and returns a transmittance for each lane. `read` returns a vector
// of values from any per-sample array of the wavefront. The first `channels` of the result go to `Wavefront::incoming`.
#pragma once

#include <algorithm>
#include <span>

#include "core/math.simd.h"
#include "core/wavefront.h"
#include "selective/refinement.simd.h"

TESSERA_SIMD_BEGIN

struct LoadReader {
  TESSERA_INLINE auto operator()(const PerSample3& values) const { return load(values, at); }
  TESSERA_INLINE auto operator()(const auto& values) const { return load(&values[at]); }
  [[nodiscard]] TESSERA_INLINE Int samples() const { return lane_index() + at; }

  int at;
};

struct GatherReader {
  TESSERA_INLINE auto operator()(const PerSample3& values) const { return gather(values, words); }
  TESSERA_INLINE auto operator()(const auto& values) const { return gather(values.data(), words); }
  [[nodiscard]] TESSERA_INLINE Int samples() const { return samples_at(index); }

  Int index;
  Int words;  // The offsets from the start of the first wavefront's array, in 32-bit words.
};

// The samples of one wavefront, with room after the end, since a list is read in whole vectors.
struct SampleList {
  TESSERA_INLINE void add(int number, int at, Mask chosen) {
    Compactor{chosen}(sample_indices_from(number, at), &values[size]);
    size += count(chosen);
  }
  [[nodiscard]] SampleIndices indices() const { return {values.data(), size}; }

  std::array<int, batch_capacity + lanes> values;
  std::size_t size = 0;
};

void trace_samples(std::span<Wavefront> wavefronts, SampleIndices indices, int channels, const auto& trace) {
  for (int first = 0, left = static_cast<int>(indices.size()); left > 0; first += lanes, left -= lanes) {
    const Mask active = first_lanes(left);
    const Int index = active & load(&indices[first]), words = blocks_at(index) * wavefront_words + samples_at(index);
    std::array<std::array<float, lanes>, 3> transmittances;
    store(trace(wavefronts[0], GatherReader{index, words}, active), transmittances, 0);
    const auto offsets = spill(words);
    for (int c = 0; c < channels; ++c) {
      float* incoming = wavefronts[0].incoming[c].data();
      for (int lane = 0; lane < std::min(left, lanes); ++lane) incoming[offsets[lane]] = transmittances[c][lane];
    }
  }
}

// A full vector is traced directly as a packet. The rays of the other vectors are compacted, since Embree splits an
// incoherent packet into single rays as soon as one lane in eight is idle.
void trace_wanted_samples(std::span<Wavefront> wavefronts, int channels, const auto& trace) {
  for (int number = 0; Wavefront & wavefront : wavefronts) {
    SampleList rest;
    for (int at = 0; at < wavefront.batch.count; at += lanes) {
      const Mask wanted = from_bits(wavefront.wanted.from(at));
      if (all(wanted)) {
        store(trace(wavefront, LoadReader{at}, wanted), wavefront.incoming, at);
      } else {
        rest.add(number, at, wanted);
      }
    }
    trace_samples(wavefronts, rest.indices(), channels, trace);
    ++number;
  }
}

TESSERA_SIMD_END
