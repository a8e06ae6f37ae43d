#include "integrators/path/develop.simd.h"

#include <algorithm>

#include "integrators/path/film.simd.h"
#include "post/sample_resolve.simd.h"

TESSERA_SIMD_BEGIN
namespace {

template <std::size_t Count>
using BlockPlanes = std::array<Aligned<float, block_pixels>, Count>;

// Calls `visit` for each row of each cell, with the number of its first pixel and that pixel's offset in the frame.
void for_each_run(const NoisyFrame& frame, Point corner, const auto& visit) {
  for (int y = 0; y < block_size; ++y) {
    for (int x = 0; x < block_size; x += cell_size)
      visit(pixel_number({x, y}), frame.offset_of({corner.x + x, corner.y + y}));
  }
}

}  // namespace

void copy_for_denoising(const FilmBlock& block, Point corner, float exposure, Size frame_size, NoisyFrame& to) {
  BlockPlanes<NoisyFrame::plane_count> values;
  for (int at = 0; at < block_pixels; at += lanes) {
    const int samples = block.cells.samples[at / pixels_per_cell];
    const auto put_with_variance = [&](const Float3& color, int moment, int first) TESSERA_LAMBDA {
      store(color, values, at, first);
      store(variance_of_mean(mean(color), load(block, moment, at), samples), &values[first + 3][at]);
    };
    const Float3 scattered = load_color(block, film::radiance, at) - load_color(block, film::emitted, at);
    put_with_variance(min(max(scattered * exposure, splat(0.0f)), splat(1e12f)), film::scattered_moment,
                      NoisyFrame::radiance);
    put_with_variance(load_color(block, film::transmittance, at) - splat(load(block, film::uncovered, at)),
                      film::passed_moment, NoisyFrame::transmittance);
    put_with_variance(load_color(block, film::unlit, at), film::unlit_moment, NoisyFrame::unlit);
    put_with_variance(saturate(load_color(block, film::albedo, at)), film::albedo_moment, NoisyFrame::albedo);
    store(load_color(block, film::normal, at), values, at, NoisyFrame::normal);

    const Float coverage = load(block, film::lit_coverage, at);
    store(select(coverage > 0.0f, load(block, film::distance, at) / coverage, 0.0f), &values[NoisyFrame::distance][at]);
    const Int pixel = lane_index() + at;
    const Mask inside =
        (pixel_columns(pixel) < frame_size.width - corner.x) & (pixel_rows(pixel) < frame_size.height - corner.y);
    store(select(inside, static_cast<float>(samples), 0.0f), &values[NoisyFrame::samples][at]);
  }
  const Planes planes = to.planes();
  for (int plane = 0; plane < NoisyFrame::plane_count; ++plane)
    for_each_run(to, corner,
                 [&](int pixel, int at) { std::copy_n(&values[plane][pixel], cell_size, planes[plane] + at); });
}

void develop(const FilmBlock& block, Point corner, const FrameOutput& output, NoisyFrame* denoised, BlockSums& to) {
  BlockPlanes<NoisyFrame::albedo> clean;
  for (int plane = 0; denoised != nullptr && plane < std::ssize(clean); ++plane) {
    const float* from = denoised->planes()[plane];
    for_each_run(*denoised, corner,
                 [&](int pixel, int at) { std::copy_n(from + at, cell_size, &clean[plane][pixel]); });
  }
  const BlockBackground background(output, corner);
  for (int at = 0; at < block_pixels; at += lanes) {
    Float coverage = load(block, film::lit_coverage, at);
    Float3 radiance = load_color(block, film::radiance, at), transmittance = load_color(block, film::transmittance, at),
           unlit = load_color(block, film::unlit, at);
    if (denoised != nullptr) {
      const Float3 scattered = load(clean, at, NoisyFrame::radiance) * (1 / output.exposure),
                   passed = load(clean, at, NoisyFrame::transmittance) + splat(load(block, film::uncovered, at));
      // A blurred outline spreads into pixels whose own samples have all missed it.
      coverage = min(coverage + max(mean(transmittance - passed) - 1e-6f, 0.0f), 1.0f);
      radiance = select(coverage > 0.0f, clamp_radiance(scattered + load_color(block, film::emitted, at)), radiance);
      transmittance = max(passed, splat(0.0f));
      unlit = load(clean, at, NoisyFrame::unlit);
    }
    const Float4 rest = add_transmitted_background(with(unlit, 1.0f), transmittance, background[at]);
    store(radiance, to, at, accum::radiance);
    store(coverage, &to[accum::lit_coverage][at]);
    store(xyz(rest), to, at, accum::unlit);
    store(rest.w, &to[accum::alpha][at]);
  }
}

void write_guides(const FilmBlock& block, Point corner, const FrameOutput& output) {
  std::array<RgbaFloat, block_pixels> albedos;
  std::array<Xyz, block_pixels> normals;
  for (int i = 0; i < block_pixels; ++i) {
    const auto value = [&](int plane) { return block.planes[plane][i]; };
    const auto albedo = [&](int c) { return std::min(value(film::albedo + c), 1.0f); };
    albedos[i] = {albedo(0), albedo(1), albedo(2), 1};
    normals[i] = {value(film::normal), value(film::normal + 1), value(film::normal + 2)};
  }
  output.write(albedos.data(), output.targets.guide_albedo, corner);
  output.write(normals.data(), output.targets.guide_normals, corner);
}

TESSERA_SIMD_END
