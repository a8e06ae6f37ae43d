#pragma once

#include <tessera/mesh.h>

#include <array>
#include <cstddef>

#include "core/buffer.h"
#include "core/plain.h"

namespace tessera {

struct Box {
  Xyz center, half_size;  // a negative size marks an empty box
};

// A mesh's vertices, each a run of 16-byte quads that the shader loads whole:
// (position, u0), then those that the mesh has of (normal, v0), tangent, colour and (u1, v1, 0, 0).
class Vertices {
 public:
  static constexpr int absent = -1;

  // Where each quad lies in a vertex, counted in floats.
  struct Layout {
    struct Contents {
      bool normals, tangents, uv0, uv1, colors;
    };
    explicit Layout(Contents contents);

    int normal = absent, tangent = absent, color = absent, uv1 = absent;
    int stride = 4;
    bool has_normals = false;  // the second quad may be there for v0 alone
  };

  // The shader addresses vertices by 32-bit counts of floats, and the largest vertex has 20.
  static constexpr std::size_t max_count = 200'000'000;

  explicit Vertices(const Mesh& mesh);
  // From quads that are already laid out.
  Vertices(const Layout& layout, Buffer<float> values);

  // `base`, with the arrays that `changes` has in place of its own.
  Vertices(const Vertices& base, const Mesh& changes);

  [[nodiscard]] std::size_t size() const { return values_.size() / layout_.stride; }
  [[nodiscard]] const Layout& layout() const { return layout_; }
  [[nodiscard]] const float* data() const { return values_.data(); }
  [[nodiscard]] Xyz position(std::size_t vertex) const {
    const float* p = &values_[vertex * layout_.stride];
    return {p[0], p[1], p[2]};
  }

  // Positions are measured from here, so that a mesh far from its space's origin keeps its detail when transformed.
  [[nodiscard]] const std::array<double, 3>& origin() const { return origin_; }

  // Around the finite positions.
  [[nodiscard]] const Box& box() const { return box_; }

 private:
  void fill(const Mesh& mesh);
  void choose_origin();

  Layout layout_;
  Buffer<float> values_;
  std::array<double, 3> origin_{};
  Box box_{};
};

// Grows to hold the finite points that it is given.
class BoxBuilder {
 public:
  void add(const Xyz& point);
  [[nodiscard]] Box box() const;

 private:
  Xyz low_{1, 1, 1}, high_{-1, -1, -1};
};

}  // namespace tessera
