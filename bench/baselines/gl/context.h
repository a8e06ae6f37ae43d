#pragma once

#include <EGL/egl.h>
#include <GLES3/gl3.h>
#include <tessera/image.h>

#include <map>
#include <string>
#include <utility>

#include "scene/mesh_data.h"
#include "scene/source_image.h"

namespace tessera::bench::gl {

// An OpenGL ES 3 context on llvmpipe, current on this thread. It caches its programs, textures and vertex arrays.
class Context {
 public:
  Context();
  Context(const Context&) = delete;
  Context& operator=(const Context&) = delete;
  ~Context();

  GLuint program(const std::string& defines);
  GLuint texture(const TextureData& data, bool srgb);
  GLuint vertex_array(const MeshData& mesh);

  // With 0 samples, the framebuffer is not multisampled.
  static GLuint framebuffer(Size size, int samples, bool with_color);

 private:
  EGLDisplay display_;
  EGLContext context_ = EGL_NO_CONTEXT;
  std::map<std::string, GLuint> programs_;
  std::map<std::pair<const TextureData*, bool>, GLuint> textures_;
  std::map<const MeshData*, GLuint> vertex_arrays_;
};

}  // namespace tessera::bench::gl
