#include "interleaved/signal_filter.simd.h"

#include <algorithm>
#include <utility>

#include "interleaved/edge_stopping.simd.h"
#include "interleaved/signal_buffer.simd.h"
#include "scene/rays.simd.h"

TESSERA_SIMD_BEGIN
namespace {

constexpr int padded_side = ReconstructionScratch::side;

// ---- Unpacking a tile and its apron

// Copies one packed plane of the tile at `corner` and of its apron.
void copy_with_apron(const SignalBuffer& buffer, Signal signal, Point corner, int plane, int* to) {
  struct Span {
    int tile, source, target, size;
  };
  constexpr std::array<Span, 3> spans{{{-tile_size, tile_size - filter_apron, 0, filter_apron},
                                       {0, 0, filter_apron, tile_size},
                                       {tile_size, 0, filter_apron + tile_size, filter_apron}}};
  for (const Span& rows : spans) {
#pragma GCC unroll 3
    for (const Span& columns : spans) {
      const int* from = buffer.read(signal, {corner.x + columns.tile, corner.y + rows.tile});
      for (int y = 0; y < rows.size; ++y) {
        int* row = to + (rows.target + y) * padded_side + columns.target;
        if (from == nullptr) {
          std::fill_n(row, columns.size, 0);
        } else {
          std::copy_n(from + plane * signal_plane_size + (rows.source + y) * tile_size + columns.source, columns.size,
                      row);
        }
      }
    }
  }
}

void unpack_signal(const ViewConstants& view, const SignalBuffer& buffer, Signal signal, Point corner,
                   const Planes& planes) {
  Aligned<int, padded_side * padded_side> words;
  for (int plane = 1; plane < planes_of(signal); ++plane) {
    copy_with_apron(buffer, signal, corner, plane, words.data());
    for (int at = 0; at < padded_side * padded_side; at += lanes) {
      store(low_bfloat16(load(&words[at])), planes[2 * plane - 2] + at);
      store(high_bfloat16(load(&words[at])), planes[2 * plane - 1] + at);
    }
  }
  if (signal == Signal::ground) return;

  copy_with_apron(buffer, signal, corner, 0, words.data());
  for (int at = 0; at < padded_side * padded_side; at += lanes) {
    const Float depth = float_of_bits(load(&words[at]));
    const int row = at / padded_side + corner.y - filter_apron;
    const Int column = lane_index() + (at % padded_side + corner.x - filter_apron);
    const Rays rays = camera_rays(view, to_float(column) + 0.5f, static_cast<float>(row) + 0.5f);
    const Float3 position = rays.origin + rays.direction * depth;
    store(position.x, planes[filter_plane::position] + at);
    store(position.y, planes[filter_plane::position + 1] + at);
    store(position.z, planes[filter_plane::position + 2] + at);
    store(inverse_footprint_at(view, depth), planes[filter_plane::inverse_footprint] + at);
  }
}

// ---- Filtering

// The results of the last iteration, and of the one before it.
struct Iterations {
  Planes coarse, fine;
};

// Each iteration covers what the later ones read.
template <int Channels>
Iterations iterate(const auto& edges, int levels, const Planes& planes) {
  Planes from = planes, to{planes[filter_plane::spare_values], planes.plane_stride, planes.row_stride};
  for (int step = 1; step < 1 << levels; step *= 2) {
    const int reach = (1 << levels) - 2 * step, first = filter_apron - reach, end = filter_apron + tile_size + reach;
    atrous_iteration<Channels>(edges, step, {reach > 0 ? 0 : first, first, reach > 0 ? padded_side : end, end}, from,
                               to);
    std::swap(from, to);
  }
  return {from, to};
}

// A filtered pixel, divided by its weight.
struct SignalMean {
  TESSERA_INLINE SignalMean(Signal signal, const Planes& values, int at)
      : weight(load(values[signal_channel::weight] + at)) {
    const Float scale = select(weight > 1e-6f, 1.0f / weight, 0.0f);
    contact = load(values[signal_channel::contact] + at) * scale;
    if (signal == Signal::ground) {
      first = second = splat(load(values[signal_channel::first] + at) * scale);
    } else {
      first = load(values, signal_channel::first, at) * scale;
      second = load(values, signal_channel::second, at) * scale;
    }
  }

  // Returns the fraction of the environment's light that is blocked.
  [[nodiscard]] TESSERA_INLINE Float shadow(Signal signal, const Float3& face) const {
    return signal == Signal::ground ? first.x : saturate(dot(face, second) / dot(face, first + second));
  }

  Float weight, contact;
  Float3 first, second;
};

// Wavelet shrinkage: returns how much of the detail that the last iteration removed is real, because it is larger than
// the noise. That keeps contact shadows sharp. `rays` is the number of rays behind `fine`.
TESSERA_INLINE Float real_detail(Float coarse, Float fine, Float rays, Float contact) {
  // This is the standard deviation of independent rays, plus one ray. Stratified rays have about a third of it.
  const Float deviation = sqrt((coarse * (1.0f - coarse) + 0.01f) / rays) + 1.0f / rays;
  // Noise that passes for detail shows as dots, so the bar is low only where a near occluder makes detail likely.
  // Stratification helps least in a half shadow, where the edges of the occluders cross the most strata.
  const Float near_occluder = mix(0.22f, 0.6f, square(4.0f * coarse * (1.0f - coarse)));
  const Float threshold = deviation * mix(0.8f, near_occluder, ramp(contact, 0.0f, 0.15f));
  return saturate(1.0f - threshold / abs(fine - coarse));
}

// Returns the shadow rays that one pixel traces, on average. A surface faces half of its directions.
float shadow_rays_per_pixel(const Snapshot& snapshot, Signal signal) {
  const float rays = signal == Signal::ground
                         ? static_cast<float>(snapshot.background.ground->environment.size())
                         : static_cast<float>(snapshot.lighting.environment->interleaved_rays.size()) / 2;
  return rays / static_cast<float>(snapshot.effects.pattern.phases());
}

void write_texels(const Snapshot& snapshot, Signal signal, const Planes& planes, const Iterations& results,
                  FilteredSignal& filtered) {
  for (int pixel = 0; pixel < signal_plane_size; pixel += lanes) {
    const int at = (pixel / tile_size + filter_apron) * padded_side + pixel % tile_size + filter_apron;
    const Float3 face = load(planes, signal_channel::face, at);
    SignalMean mean(signal, results.coarse, at);
    if (!is_lobe(signal)) {
      const SignalMean fine(signal, results.fine, at);
      const Float detail = real_detail(mean.shadow(signal, face), fine.shadow(signal, face),
                                       fine.weight * shadow_rays_per_pixel(snapshot, signal), mean.contact);
      mean.first = mix(mean.first, fine.first, detail);
      mean.second = mix(mean.second, fine.second, detail);
    }

    const auto write = [&](const Float3& xyz, Float w, FilteredSignal::Texels& to) TESSERA_LAMBDA {
      store(Float4{xyz.x, xyz.y, xyz.z, w}, to[pixel].data());
    };
    write(load(planes, filter_plane::position, at), mean.weight, filtered.position_and_weight);
    write(mean.first, 0.0f, filtered.first);
    if (signal == Signal::ground) continue;
    write(mean.second, 0.0f, filtered.second);
    write(face, 0.0f, filtered.face);
    if (is_lobe(signal))
      write(load(planes, signal_channel::normal, at), load(planes[signal_channel::sharpness] + at),
            filtered.normal_and_sharpness);
  }
}

}  // namespace

void filter_signal(const Snapshot& snapshot, const SignalBuffer& buffer, Signal signal, Point corner,
                   ReconstructionScratch& scratch, FilteredSignal& filtered) {
  const Planes planes{&scratch.planes[ReconstructionScratch::margin], ReconstructionScratch::plane_stride, padded_side};
  unpack_signal(snapshot.view, buffer, signal, corner, planes);
  const int levels = is_lobe(signal) ? max_pattern_levels : snapshot.effects.pattern.levels;
  constexpr int values = signal_channel::face;
  const Iterations results = signal == Signal::ground
                                 ? iterate<channels_of(Signal::ground)>(GroundEdges{}, levels, planes)
                             : is_lobe(signal) ? iterate<values>(LobeEdges{{planes}}, levels, planes)
                                               : iterate<values>(SurfaceEdges{planes}, levels, planes);
  write_texels(snapshot, signal, planes, results, filtered);
}

TESSERA_SIMD_END
