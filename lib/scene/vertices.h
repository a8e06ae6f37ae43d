#pragma once

#include <tessera/mesh.h>

#include <array>
#include <cstddef>
#include <initializer_list>
#include <vector>

#include "core/buffer.h"
#include "core/plain.h"

namespace tessera {

// An axis-aligned bounding box.
struct Box {
  Xyz center, half_size;  // A negative `half_size` marks an empty box.
};

// A mesh's interleaved vertex buffer. A vertex consists of groups of four floats, each of which the shader loads whole:
// (position, u0), and then, if the mesh has them, (normal, v0), tangent, colour and (u1, v1, u, v). The last two floats
// are 0 unless the layout has `has_output_uv`.
class Vertices {
 public:
  static constexpr int absent = -1;

  // The offset of each group within a vertex, in floats.
  struct Layout {
    struct Contents {
      bool normals, tangents, uv0, uv1, colors;
    };
    explicit Layout(Contents contents);

    int normal = absent, tangent = absent, color = absent, uv1 = absent;
    int stride = 4;
    bool has_normals = false;  // The second group may exist only to hold v0.
    bool has_uv0 = false;
    bool has_output_uv = false;  // The UV output is a third set, since the material's maps take both of the others.
  };

  // The shader addresses vertices by 32-bit offsets in floats, and the largest vertex has 20 floats.
  static constexpr std::size_t max_count = 200'000'000;

  explicit Vertices(const Mesh& mesh, std::span<const float> output_uv = {});
  // Takes values that are already interleaved.
  Vertices(const Layout& layout, Buffer<float> values);

  // Copies `base`, and replaces the attributes that `changes` has.
  Vertices(const Vertices& base, const Mesh& changes);

  // Returns copies of some vertices. The origin and the box stay those of all.
  [[nodiscard]] Vertices subset(std::span<const std::uint32_t> chosen) const;

  [[nodiscard]] std::size_t size() const { return values_.size() / layout_.stride; }
  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const float* data() const { return values_.data(); }
  [[nodiscard]] Xyz position(std::size_t vertex) const {
    const float* p = &values_[vertex * layout_.stride];
    return {p[0], p[1], p[2]};
  }

  // Returns the attributes as they were given, without indices.
  [[nodiscard]] MeshArrays arrays() const;
  [[nodiscard]] std::vector<float> output_uv() const;

  // True if some vertex has a normal that is not zero. Files write zeros for normals that they do not know.
  [[nodiscard]] bool has_nonzero_normal() const { return has_nonzero_normal_; }

  // Positions are stored relative to this point, so that a mesh far from the origin of its object space keeps its
  // precision when it is transformed.
  [[nodiscard]] const std::array<double, 3>& origin() const { return origin_; }

  // Returns the bounding box of the finite positions.
  [[nodiscard]] const Box& box() const { return box_; }

 private:
  // Returns the floats at these offsets within each vertex, or nothing if they are not `present`.
  [[nodiscard]] std::vector<float> extract(bool present, std::initializer_list<int> offsets) const;
  void fill(const Mesh& mesh);
  void choose_origin();
  void find_nonzero_normal();

  Layout layout_;
  Buffer<float> values_;
  std::array<double, 3> origin_{};
  Box box_{};
  bool has_nonzero_normal_ = false;
};

// Accumulates the bounding box of points. It ignores points that are not finite.
class BoxBuilder {
 public:
  void add(const Xyz& point);
  [[nodiscard]] Box box() const;

 private:
  Xyz low_{1, 1, 1}, high_{-1, -1, -1};
};

}  // namespace tessera
