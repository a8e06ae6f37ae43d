// Builds indexed meshes from face corners: deduplicates vertices and generates smooth normals.
#include "io/polygons.h"

#include <algorithm>
#include <numeric>
#include <tuple>

#include "core/check.h"
#include "core/interruptible.h"
#include "core/srgb.h"
#include "core/threads.h"

namespace tessera {
namespace {

constexpr std::size_t groups_per_task = 8192;

// The indices of the corners, grouped by position index. Each group is processed by one thread, so no locks are needed.
struct CornersByPosition {
  explicit CornersByPosition(std::span<const Corner> corners) : members(corners.size()) {
    int low = corners[0].position, high = low;  // `minmax` would branch
    interruptible_for(corners.size(), [&](std::size_t i) {
      low = std::min(low, corners[i].position);
      high = std::max(high, corners[i].position);
    });
    const std::size_t range = high - low + 1;
    if (range > 8 * corners.size()) {  // sparse indices from a large file: a counting sort would waste memory
      std::iota(members.data(), members.data() + members.size(), 0u);
      interruptible_sort(std::span(members.data(), members.size()),
                         [&](std::uint32_t i) { return static_cast<std::uint64_t>(corners[i].position) << 32 | i; });
      interruptible_for(corners.size(), [&](std::size_t i) {
        if (i == 0 || corners[members[i]].position != corners[members[i - 1]].position) starts.push_back(i);
      });
      starts.push_back(corners.size());
      return;
    }
    starts = large_vector<std::uint32_t>(range + 2);
    interruptible_for(corners.size(), [&](std::size_t i) { ++starts[corners[i].position - low + 2]; });
    std::partial_sum(starts.begin(), starts.end(), starts.begin());
    interruptible_for(corners.size(), [&](std::size_t i) { members[starts[corners[i].position - low + 1]++] = i; });
    starts.pop_back();
  }

  [[nodiscard]] std::size_t size() const { return starts.size() - 1; }
  std::span<std::uint32_t> operator[](std::size_t group) {
    return {members.data() + starts[group], members.data() + starts[group + 1]};
  }

  // Returns the first corner of `group`, or of the next non-empty group. An index past the end means the last group.
  [[nodiscard]] std::uint32_t first_member(std::size_t group) const {
    return members[starts[std::min(group, size() - 1)]];
  }

  Buffer<std::uint32_t> members;
  std::vector<std::uint32_t> starts;
};

// Writes vertices directly in the interleaved layout that the renderer reads.
class VertexWriter {
 public:
  VertexWriter(const VertexArrays& arrays, std::size_t count, bool normals, bool uvs)
      : arrays_(arrays),
        layout_({.normals = normals, .tangents = false, .uv0 = uvs, .uv1 = false, .colors = arrays.colors.size() > 0}),
        values_(count * layout_.stride) {}

  void write(std::size_t at, const Corner& corner, const float* normal, std::size_t color) {
    const auto put = [&](int offset, const float* three, float fourth) {
      *std::copy_n(three, 3, &values_[at * layout_.stride + offset]) = fourth;
    };
    const Vec3 position = arrays_.position(corner.position) - arrays_.origin;
    const auto uv = [&](std::size_t axis) {
      return corner.uv == Corner::absent ? 0 : arrays_.uvs[std::size_t{2} * corner.uv + axis];
    };
    put(0, Xyz{narrow(position.x()), narrow(position.y()), narrow(position.z())}.data(), uv(0));
    if (layout_.normal != Vertices::absent) put(layout_.normal, normal, uv(1));
    if (layout_.color != Vertices::absent) put(layout_.color, &arrays_.colors[3 * color], 1);
  }

  Vertices finish() { return {layout_, std::move(values_)}; }

 private:
  const VertexArrays& arrays_;
  Vertices::Layout layout_;
  Buffer<float> values_;
};

class MeshBuilder {
 public:
  MeshBuilder(std::span<const Corner> corners, const VertexArrays& arrays,
              std::span<const std::uint32_t> triangle_colors)
      : corners_(corners),
        arrays_(arrays),
        triangle_colors_(triangle_colors),
        groups_(corners),
        indices_(corners.size() + 1) {}

  std::shared_ptr<const MeshData> build(Topology topology) {
    auto first_vertices = large_vector<std::uint32_t>(groups_.size() + 1);
    for_each_group([&](std::size_t group) { first_vertices[group + 1] = sort_and_count(groups_[group]); });
    std::partial_sum(first_vertices.begin(), first_vertices.end(), first_vertices.begin());

    const auto any = [&](int Corner::*member) {
      return std::ranges::any_of(corners_, [&](const Corner& c) { return c.*member != Corner::absent; });
    };
    VertexWriter writer(arrays_, first_vertices.back(), any(&Corner::normal), any(&Corner::uv));
    for_each_group([&](std::size_t group) {
      prefetch_ahead_of(group);
      write_vertices(groups_[group], first_vertices[group], first_vertices[group + 1], writer);
    });
    return std::make_shared<MeshData>(writer.finish(), std::move(indices_), topology);
  }

 private:
  void for_each_group(const auto& visit) {
    parallel_for(groups_.size(), groups_per_task, [&](std::size_t begin, std::size_t end) {
      for (std::size_t group = begin; group < end; ++group) visit(group);
    });
  }

  // A group's corners and their attributes are scattered in memory, so they are prefetched.
  [[gnu::always_inline]] void prefetch_ahead_of(std::size_t group) const {
    constexpr std::size_t prefetch_distance = 12;  // in groups; enough to hide the memory latency
    __builtin_prefetch(&corners_[groups_.first_member(group + 2 * prefetch_distance)]);
    const Corner& upcoming = corners_[groups_.first_member(group + prefetch_distance)];
    if (upcoming.uv >= 0) __builtin_prefetch(&arrays_.uvs[std::size_t{2} * upcoming.uv]);
    if (upcoming.normal >= 0) __builtin_prefetch(&arrays_.normals[std::size_t{3} * upcoming.normal]);
  }

  [[nodiscard]] std::uint32_t color_of(std::uint32_t corner) const {
    return triangle_colors_.empty() ? corners_[corner].position : triangle_colors_[corner / 3];
  }

  [[nodiscard]] std::tuple<int, int, std::uint32_t> key(std::uint32_t corner) const {
    return {corners_[corner].normal, corners_[corner].uv, color_of(corner)};
  }

  std::uint32_t sort_and_count(std::span<std::uint32_t> group) const {
    if (std::ranges::all_of(group, [&](std::uint32_t corner) { return key(corner) == key(group[0]); }))
      return group.empty() ? 0 : 1;
    interruptible_sort(group, [&](std::uint32_t corner) { return std::pair(key(corner), corner); });
    std::uint32_t count = 1;
    for (std::size_t i = 1; i < group.size(); ++i) count += key(group[i]) != key(group[i - 1]) ? 1 : 0;
    return count;
  }

  // Returns the angle-weighted vertex normal of the leading corners of `rest` that share a smoothing group.
  [[nodiscard]] Eigen::Vector3f mean_normal(std::span<const std::uint32_t> rest) const {
    const int normal = corners_[rest[0]].normal;
    Vec3 sum = Vec3::Zero();
    for (std::size_t i = 0; const std::uint32_t corner : rest) {
      check_interrupt(i++);
      if (normal == Corner::absent || corners_[corner].normal != normal) break;
      const auto point = [&](std::uint32_t step) {
        return arrays_.position(corners_[corner / 3 * 3 + (corner + step) % 3].position);
      };
      const Vec3 a = point(1) - point(0), b = point(2) - point(0), face = a.cross(b);
      if (face.allFinite()) sum += face.normalized() * std::atan2(face.norm(), a.dot(b));
    }
    return sum.normalized().unaryExpr(&narrow);
  }

  // Writes the group's vertices, `next` to `end`, and its corners' indices. After the last vertex is written, the
  // remaining corners need no comparison.
  void write_vertices(std::span<const std::uint32_t> group, std::size_t next, std::size_t end, VertexWriter& writer) {
    Eigen::Vector3f mean = Eigen::Vector3f::Zero();
    for (std::size_t i = 0; i < group.size(); ++i) {
      if (next < end && (i == 0 || key(group[i]) != key(group[i - 1]))) {
        const Corner& corner = corners_[group[i]];
        const bool given = corner.normal >= 0;
        if (!given && (i == 0 || corner.normal != corners_[group[i - 1]].normal)) mean = mean_normal(group.subspan(i));
        writer.write(next++, corner, given ? &arrays_.normals[std::size_t{3} * corner.normal] : mean.data(),
                     color_of(group[i]));
      }
      indices_[group[i]] = next - 1;
    }
  }

  std::span<const Corner> corners_;
  const VertexArrays& arrays_;
  std::span<const std::uint32_t> triangle_colors_;
  CornersByPosition groups_;
  Buffer<std::uint32_t> indices_;
};

}  // namespace

void decode_colors(std::span<float> colors, bool integer_type) {
  float max_value = 0;
  interruptible_for(colors.size(), [&](std::size_t i) { max_value = std::max(max_value, colors[i]); });
  const float white = max_value > 256 ? 65535 : integer_type || max_value > 2 ? 255 : 1;
  parallel_for(colors.size(), 1 << 16, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i)
      colors[i] = colors[i] >= 0 ? srgb_to_linear(std::min(colors[i] / white, 1.0f)) : 1;
  });
}

// All meshes of a file share one origin, so that no cracks open between them. The median is robust to a stray point at
// zero.
void VertexArrays::choose_origin() {
  constexpr std::size_t max_samples = 1001;
  constexpr double far_from_zero = 64;  // in multiples of the positions' spread
  const std::size_t count = positions.size() / 3, step = count / max_samples + 1;
  Vec3 median = Vec3::Zero();
  double spread = 0;
  for (int axis = 0; axis < 3; ++axis) {
    std::vector<double> values;
    for (std::size_t i = 0; i < count; i += step) {
      if (std::abs(positions[3 * i + axis]) < 1e30) values.push_back(positions[3 * i + axis]);
    }
    if (values.empty()) return;
    std::ranges::sort(values);
    median[axis] = values[values.size() / 2];
    spread = std::max(spread, values[values.size() * 9 / 10] - values[values.size() / 10]);
  }
  origin = (median.array().abs() > far_from_zero * spread).select(median, 0);
}

std::shared_ptr<const MeshData> build_mesh(std::span<const Corner> triangles, const VertexArrays& arrays,
                                           Topology topology, std::span<const std::uint32_t> triangle_colors) {
  require(triangles.size() < std::size_t{1} << 31, "a mesh has too many triangles");
  return MeshBuilder(triangles, arrays, triangle_colors).build(topology);
}

std::shared_ptr<const MeshData> build_point_cloud(const VertexArrays& arrays) {
  const std::size_t count = arrays.positions.size() / 3;
  const bool normals = arrays.normals.size() == 3 * count, uvs = arrays.uvs.size() == 2 * count;
  VertexWriter writer(arrays, count, normals, uvs);
  Buffer<std::uint32_t> indices(3 * count + 1);
  parallel_for(count, groups_per_task, [&](std::size_t begin, std::size_t end) {
    for (std::size_t i = begin; i < end; ++i) {
      const int index = static_cast<int>(i);
      writer.write(i, {index, uvs ? index : Corner::absent, index}, normals ? &arrays.normals[3 * i] : Xyz{}.data(), i);
      std::fill_n(&indices[3 * i], 3, index);
    }
  });
  return std::make_shared<MeshData>(writer.finish(), std::move(indices), Topology::points);
}

}  // namespace tessera
