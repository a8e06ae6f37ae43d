// A scene through Mesa's llvmpipe, drawn as a careful engine would: with frustum culling, from near to far, with a
// shader for each kind of material, and with each instance's own list of lamps. It knows opaque and masked triangles,
// the core maps of the first UV set, suns, and point lights.
#pragma once

#include <tessera/scene.h>

#include <array>
#include <vector>

#include "context.h"

namespace tessera::bench::gl {

class Llvmpipe {
 public:
  // The scene must outlive it. Without `shaded`, only depth is drawn.
  Llvmpipe(const Scene& scene, Size size, int msaa, bool shaded);

  // To the finished frame, without reading it back. With `depth_prepass`, a pass of depth spares the hidden pixels.
  void draw(const Camera& camera, bool depth_prepass);

  [[nodiscard]] Image<Rgba8> read_color() const;

 private:
  struct DrawCall {
    const Material* material;
    Transform transform;
    Bounds bounds;
    GLuint vertices, shaded_program, depth_program;
    GLsizei index_count;
    std::array<GLuint, 4> maps;
  };

  DrawCall make_draw_call(const SceneData& scene, const Instance& instance);
  void draw(const DrawCall& call, bool shaded, const Eigen::Matrix4d& to_clip, const Vec3& eye) const;
  void set_lights(const DrawCall& call, const Vec3& eye) const;

  Context context_;
  Size size_;
  bool shaded_;
  GLuint resolved_, target_;
  std::vector<Light> lights_;  // suns first
  std::size_t directional_count_ = 0;
  std::vector<DrawCall> draw_calls_;
};

}  // namespace tessera::bench::gl
