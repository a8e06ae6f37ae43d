#include "scene/vertices.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "core/check.h"
#include "core/interrupt.h"

namespace tessera {
namespace {

// A mesh is recentred along an axis if its centre is more than this many half sizes from the origin. Nearer meshes keep
// their exact coordinates, so that the pieces of one model still meet without cracks.
constexpr float recenter_ratio = 256;

void check_length(std::span<const float> values, std::size_t vertices, std::size_t width, const char* name) {
  require(values.empty() || values.size() == vertices * width, "a mesh of ", vertices, " vertices needs ",
          vertices * width, " numbers in ", name, ", but has ", values.size());
}

}  // namespace

Vertices::Layout::Layout(Contents contents) : has_normals(contents.normals), has_uv0(contents.uv0) {
  const auto allocate = [&](bool present) { return present ? std::exchange(stride, stride + 4) : absent; };
  normal = allocate(contents.normals || contents.uv0);
  tangent = allocate(contents.normals && contents.tangents);
  color = allocate(contents.colors);
  uv1 = allocate(contents.uv1);
}

Vertices::Vertices(const Layout& layout, Buffer<float> values) : layout_(layout), values_(std::move(values)) {
  require(size() <= max_count, "a mesh can have at most ", max_count, " vertices");
  choose_origin();
  find_nonzero_normal();
}

Vertices::Vertices(const Mesh& mesh, std::span<const float> output_uv)
    : layout_({!mesh.normals.empty(), !mesh.tangents.empty(), !mesh.uv0.empty(),
               !mesh.uv1.empty() || !output_uv.empty(), !mesh.colors.empty()}) {
  require(mesh.positions.size() % 3 == 0, "a mesh's positions come in threes, but there are ", mesh.positions.size());
  require(mesh.positions.size() / 3 <= max_count, "a mesh can have at most ", max_count, " vertices");
  values_ = Buffer<float>(mesh.positions.size() / 3 * layout_.stride);
  std::fill_n(values_.data(), values_.size(), 0.0f);
  fill(mesh);

  check_length(output_uv, size(), 2, "its third UV set");
  layout_.has_output_uv = !output_uv.empty();
  for (std::size_t i = 0; i < output_uv.size() / 2; ++i)
    std::copy_n(&output_uv[2 * i], 2, &values_[i * layout_.stride + layout_.uv1 + 2]);
}

Vertices::Vertices(const Vertices& base, const Mesh& changes) : layout_(base.layout_), values_(base.values_.size()) {
  require(changes.positions.size() == 3 * size(), "a mesh of ", size(), " vertices needs ", 3 * size(),
          " numbers in positions, but has ", changes.positions.size());
  require(changes.normals.empty() || layout_.has_normals, "the mesh has no normals to replace");
  require(changes.tangents.empty() || layout_.tangent != absent, "the mesh has no tangents to replace");
  std::copy_n(base.data(), values_.size(), values_.data());
  fill(changes);
}

Vertices Vertices::subset(std::span<const std::uint32_t> chosen) const {
  const std::size_t stride = layout_.stride;
  Vertices some(layout_, Buffer<float>());
  some.values_ = Buffer<float>(chosen.size() * stride);
  for (std::size_t i = 0; i < chosen.size(); ++i)
    std::copy_n(&values_[chosen[i] * stride], stride, &some.values_[i * stride]);
  some.origin_ = origin_;
  some.box_ = box_;
  some.has_nonzero_normal_ = has_nonzero_normal_;
  return some;
}

MeshArrays Vertices::arrays() const {
  const int normal = layout_.normal, tangent = layout_.tangent, color = layout_.color, uv1 = layout_.uv1;
  MeshArrays mesh{.positions = extract(true, {0, 1, 2}),
                  .normals = extract(layout_.has_normals, {normal, normal + 1, normal + 2}),
                  .tangents = extract(tangent != absent, {tangent, tangent + 1, tangent + 2, tangent + 3}),
                  .uv0 = extract(layout_.has_uv0, {3, normal + 3}),
                  .uv1 = extract(uv1 != absent, {uv1, uv1 + 1}),
                  .colors = extract(color != absent, {color, color + 1, color + 2, color + 3})};
  for (std::size_t axis = 0; axis < 3; ++axis) {
    for (std::size_t i = axis; origin_[axis] != 0 && i < mesh.positions.size(); i += 3)
      mesh.positions[i] += static_cast<float>(origin_[axis]);
  }
  return mesh;
}

std::vector<float> Vertices::output_uv() const {
  return extract(layout_.has_output_uv, {layout_.uv1 + 2, layout_.uv1 + 3});
}

std::vector<float> Vertices::extract(bool present, std::initializer_list<int> offsets) const {
  std::vector<float> values(present ? size() * offsets.size() : 0);
  for (std::size_t vertex = 0, at = 0; at < values.size(); ++vertex) {
    check_interrupt(vertex);
    for (const int offset : offsets) values[at++] = values_[vertex * layout_.stride + offset];
  }
  return values;
}

void Vertices::fill(const Mesh& mesh) {
  const std::size_t count = size();
  check_length(mesh.normals, count, 3, "normals");
  check_length(mesh.tangents, count, 4, "tangents");
  check_length(mesh.uv0, count, 2, "uv0");
  check_length(mesh.uv1, count, 2, "uv1");
  check_length(mesh.colors, count, 4, "colors");

  for (std::size_t i = 0; i < count; ++i) {
    check_interrupt(i);
    float* vertex = &values_[i * layout_.stride];
    const auto copy = [&](std::span<const float> values, std::size_t width, int to) {
      if (!values.empty() && to != absent) std::copy_n(&values[i * width], width, vertex + to);
    };
    copy(mesh.positions, 3, 0);
    copy(mesh.normals, 3, layout_.normal);
    copy(mesh.tangents, 4, layout_.tangent);
    copy(mesh.colors, 4, layout_.color);
    copy(mesh.uv1, 2, layout_.uv1);
    if (!mesh.uv0.empty()) {
      vertex[3] = mesh.uv0[2 * i];
      vertex[layout_.normal + 3] = mesh.uv0[2 * i + 1];
    }
  }
  choose_origin();
  find_nonzero_normal();
}

void Vertices::find_nonzero_normal() {
  for (std::size_t i = 0; layout_.has_normals && !has_nonzero_normal_ && i < size(); ++i) {
    const float* normal = &values_[i * layout_.stride + layout_.normal];
    has_nonzero_normal_ = normal[0] != 0 || normal[1] != 0 || normal[2] != 0;
  }
}

void Vertices::choose_origin() {
  BoxBuilder builder;
  for (std::size_t i = 0; i < size(); ++i) {
    check_interrupt(i);
    builder.add(position(i));
  }
  box_ = builder.box();

  const float max_offset = recenter_ratio * std::ranges::max(box_.half_size);
  for (int axis = 0; axis < 3; ++axis) {
    if (std::abs(box_.center[axis]) <= max_offset) continue;
    // The two numbers are within a factor of two of each other, so their difference is exact.
    for (std::size_t i = 0; i < size(); ++i) values_[i * layout_.stride + axis] -= box_.center[axis];
    origin_[axis] = std::exchange(box_.center[axis], 0.0f);
  }
}

void BoxBuilder::add(const Xyz& point) {
  if (!std::ranges::all_of(point, [](float x) { return std::isfinite(x); })) return;
  if (low_[0] > high_[0]) low_ = high_ = point;
  for (int axis = 0; axis < 3; ++axis) {
    low_[axis] = std::min(low_[axis], point[axis]);
    high_[axis] = std::max(high_[axis], point[axis]);
  }
}

Box BoxBuilder::box() const {
  Box box{};
  for (int axis = 0; axis < 3; ++axis) {
    box.center[axis] = low_[axis] / 2 + high_[axis] / 2;
    box.half_size[axis] = std::max(high_[axis] - box.center[axis], box.center[axis] - low_[axis]);
  }
  return box;
}

}  // namespace tessera
