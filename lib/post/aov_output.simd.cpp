#include "post/aov_output.simd.h"

#include <cstdint>

TESSERA_SIMD_BEGIN
namespace {

template <class Pixel>
void write_each(const Film& film, const ImageView<Pixel>& picture, Point corner, const int* instances,
                const auto& value) {
  if (picture.empty()) return;
  std::array<Pixel, block_pixels> pixels;
  for (int i = 0; i < block_pixels; ++i) pixels[i] = instances[i] != no_instance ? value(i) : Pixel{};
  film.write(pixels.data(), picture, corner);
}

}  // namespace

void write_visibility(const Snapshot& snapshot, const VisibilityTile& visibility, int block, const Film& film) {
  Aligned<float, block_pixels> depth;
  Aligned<int, block_pixels> instances, triangles;
  for (int at = 0; at < block_pixels; at += lanes) {
    const CellSamples& cell = *visibility.cell(1, block, at / children);
    const Float nearness = load(&cell.nearness[at % children]);
    const Int instance = load(&cell.instance[at % children]);
    store(select(instance != no_instance, snapshot.view.perspective ? 1.0f / nearness : -nearness, 0.0f), &depth[at]);
    store(select(instance != no_instance, load(&cell.triangle[at % children]) + 1, 0), &triangles[at]);
    store(instance, &instances[at]);
  }
  const Point corner = child_corner(visibility.corner, block, block_size);
  film.write(depth.data(), film.targets.depth, corner);
  film.write(instances.data(), film.targets.instance_ids, corner);
  film.write(triangles.data(), film.targets.triangle_ids, corner);
  write_each(film, film.targets.labels, corner, instances.data(),
             [&](int i) { return snapshot.draws[instances[i]].label; });
}

void write_attributes(const Snapshot& snapshot, const SampleBatch& batch, const Attributes& attributes,
                      const Film& film, Point corner) {
  const FrameView& targets = film.targets;
  const int* instances = batch.instance.data();
  write_each(film, targets.normals, corner, instances, [&](int i) { return sample_of(attributes.normal, i); });
  write_each(film, targets.positions, corner, instances,
             [&](int i) { return snapshot.in_scene(sample_of(attributes.position, i)); });
  write_each(film, targets.motion, corner, instances, [&](int i) { return sample_of(attributes.motion, i); });
  write_each(film, targets.uv, corner, instances, [&](int i) { return sample_of(attributes.uv, i); });
  write_each(film, targets.base_color, corner, instances, [&](int i) {
    const auto [r, g, b] = sample_of(attributes.base_color, i);
    return RgbaFloat{r, g, b, 1};
  });
}

void fill_no_data(const Film& film, Point corner, int size) {
  const FrameView& targets = film.targets;
  film.fill(targets.depth, corner, size);
  film.fill(targets.normals, corner, size);
  film.fill(targets.positions, corner, size);
  film.fill(targets.base_color, corner, size);
  for (const auto* picture : {&targets.instance_ids, &targets.triangle_ids, &targets.labels})
    film.fill(*picture, corner, size);
  for (const auto* picture : {&targets.motion, &targets.uv}) film.fill(*picture, corner, size);
}

TESSERA_SIMD_END
