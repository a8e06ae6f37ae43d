#include "post/aov_output.simd.h"

#include <cstdint>

TESSERA_SIMD_BEGIN
namespace {

template <class Pixel>
void write_each(const FrameOutput& output, const ImageView<Pixel>& image, Point corner, const int* instances,
                const auto& value) {
  if (image.empty()) return;
  std::array<Pixel, block_pixels> pixels;
  for (int i = 0; i < block_pixels; ++i) pixels[i] = instances[i] != no_instance ? value(i) : Pixel{};
  output.write(pixels.data(), image, corner);
}

}  // namespace

void write_visibility(const ViewConstants& view, const DrawTable& draws, const VisibilityBuffer& visibility, int block,
                      const FrameOutput& output) {
  Aligned<float, block_pixels> depth;
  Aligned<int, block_pixels> instances, triangles;
  for (int at = 0; at < block_pixels; at += lanes) {
    const CellSamples& cell = *visibility.cell(1, block, at / pixels_per_cell);
    const Float reversed_z = load(visibility.true_reversed_z(cell) + at % pixels_per_cell);
    const Int instance = load(&cell.instance[at % pixels_per_cell]);
    store(select(instance != no_instance, view.perspective ? 1.0f / reversed_z : -reversed_z, 0.0f), &depth[at]);
    store(load(&cell.triangle[at % pixels_per_cell]), &triangles[at]);
    store(instance, &instances[at]);
  }
  const Point corner = child_corner(visibility.corner, block, block_size);
  output.write(depth.data(), output.targets.depth, corner);
  output.write(instances.data(), output.targets.instance_ids, corner);
  write_each(output, output.targets.triangle_ids, corner, instances.data(),
             [&](int i) -> std::uint32_t { return draws[instances[i]].triangle_id(triangles[i]); });
  write_each(output, output.targets.labels, corner, instances.data(), [&](int i) { return draws[instances[i]].label; });
}

void write_attributes(const Snapshot& snapshot, const SampleBatch& batch, const Attributes& attributes,
                      const FrameOutput& output, Point corner) {
  const FrameView& targets = output.targets;
  const int* instances = batch.instance.data();
  write_each(output, targets.normals, corner, instances, [&](int i) { return sample_of(attributes.normal, i); });
  write_each(output, targets.positions, corner, instances,
             [&](int i) { return snapshot.in_scene(sample_of(attributes.position, i)); });
  write_each(output, targets.motion, corner, instances, [&](int i) { return sample_of(attributes.motion, i); });
  write_each(output, targets.uv, corner, instances, [&](int i) { return sample_of(attributes.uv, i); });
  write_each(output, targets.base_color, corner, instances, [&](int i) { return attributes.opaque_base_color(i); });
  write_each(output, targets.shading_normals, corner, instances,
             [&](int i) { return sample_of(attributes.shading_normal, i); });
}

void clear_aovs(const FrameOutput& output, Point corner, int size) {
  const FrameView& targets = output.targets;
  output.fill(targets.depth, corner, size);
  for (const auto* image : {&targets.normals, &targets.shading_normals}) output.fill(*image, corner, size);
  output.fill(targets.positions, corner, size);
  output.fill(targets.base_color, corner, size);
  for (const auto* image : {&targets.instance_ids, &targets.triangle_ids, &targets.labels})
    output.fill(*image, corner, size);
  for (const auto* image : {&targets.motion, &targets.uv}) output.fill(*image, corner, size);
}

TESSERA_SIMD_END
