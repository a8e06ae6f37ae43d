// A forward renderer on Mesa's llvmpipe, with an engine's usual optimizations: frustum culling, front-to-back order, a
// shader variant for each kind of material, and a light list for each instance. It supports opaque and alpha-tested
// triangles, the core glTF maps on the first UV set, and directional and point lights.
#pragma once

#include <tessera/scene.h>

#include <array>
#include <vector>

#include "context.h"
#include "scene/scene_data.h"

namespace tessera::bench::gl {

class Llvmpipe {
 public:
  // The scene must outlive this object. Without `shaded`, only depth is drawn.
  Llvmpipe(const Scene& scene, Size size, int msaa, bool shaded);

  // Draws a frame and waits for it, without reading it back. A depth prepass avoids shading hidden fragments.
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
  std::vector<Light> lights_;  // directional lights first
  std::size_t directional_count_ = 0;
  std::vector<DrawCall> draw_calls_;
};

}  // namespace tessera::bench::gl
