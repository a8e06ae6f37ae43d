#include "context.h"

#include <EGL/eglext.h>

#include <array>
#include <cstdlib>
#include <string_view>

#include "core/check.h"
#include "shaders.h"

namespace tessera::bench::gl {
namespace {

void upload(GLenum target, const void* data, std::size_t bytes) {
  GLuint buffer = 0;
  glGenBuffers(1, &buffer);
  glBindBuffer(target, buffer);
  glBufferData(target, static_cast<GLsizeiptr>(bytes), data, GL_STATIC_DRAW);
}

GLint wrap_of(Wrap wrap) {
  return wrap == Wrap::repeat ? GL_REPEAT : wrap == Wrap::mirror ? GL_MIRRORED_REPEAT : GL_CLAMP_TO_EDGE;
}

}  // namespace

Context::Context() {
  setenv("LIBGL_ALWAYS_SOFTWARE", "1", 1);
  display_ = eglGetPlatformDisplay(EGL_PLATFORM_SURFACELESS_MESA, nullptr, nullptr);
  const std::array<EGLint, 3> attributes{EGL_CONTEXT_CLIENT_VERSION, 3, EGL_NONE};
  if (eglInitialize(display_, nullptr, nullptr) == EGL_TRUE)
    context_ = eglCreateContext(display_, EGL_NO_CONFIG_KHR, EGL_NO_CONTEXT, attributes.data());
  if (context_ == EGL_NO_CONTEXT || eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, context_) != EGL_TRUE)
    throw Error("Mesa gives no OpenGL ES 3 context: install libegl-mesa0 and libgl1-mesa-dri");
  const std::string_view name = reinterpret_cast<const char*>(glGetString(GL_RENDERER));
  if (!name.starts_with("llvmpipe")) throw Error(text("OpenGL is drawn by ", name, ", and not by llvmpipe"));
}

Context::~Context() {
  eglMakeCurrent(display_, EGL_NO_SURFACE, EGL_NO_SURFACE, EGL_NO_CONTEXT);
  eglDestroyContext(display_, context_);
}

GLuint Context::program(const std::string& defines) {
  GLuint& program = programs_[defines];
  if (program != 0) return program;
  program = glCreateProgram();
  const std::string head = text("#version 300 es\n#define LIGHTS ", max_lights, '\n', defines);
  for (const auto& [kind, body] : {std::pair{GL_VERTEX_SHADER, vertex_shader}, {GL_FRAGMENT_SHADER, fragment_shader}}) {
    const std::array parts{head.c_str(), body};
    const GLuint shader = glCreateShader(kind);
    glShaderSource(shader, parts.size(), parts.data(), nullptr);
    glCompileShader(shader);
    glAttachShader(program, shader);
  }
  glLinkProgram(program);
  GLint linked = 0;
  glGetProgramiv(program, GL_LINK_STATUS, &linked);
  if (linked == 0) throw Error("a shader does not link with:\n" + defines);
  glUseProgram(program);
  for (GLint unit = 0; const char* name : {"base_map", "metal_rough_map", "normal_map", "emissive_map"})
    glUniform1i(glGetUniformLocation(program, name), unit++);
  return program;
}

GLuint Context::texture(const TextureData& data, bool srgb) {
  GLuint& texture = textures_[{&data, srgb}];
  if (texture != 0) return texture;
  glGenTextures(1, &texture);
  glBindTexture(GL_TEXTURE_2D, texture);
  glTexImage2D(GL_TEXTURE_2D, 0, srgb ? GL_SRGB8_ALPHA8 : GL_RGBA8, data.image->size.width, data.image->size.height, 0,
               GL_RGBA, GL_UNSIGNED_BYTE, data.image->read().get());
  glGenerateMipmap(GL_TEXTURE_2D);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_MIN_FILTER, GL_LINEAR_MIPMAP_LINEAR);
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_S, wrap_of(data.sampler.wrap_u));
  glTexParameteri(GL_TEXTURE_2D, GL_TEXTURE_WRAP_T, wrap_of(data.sampler.wrap_v));
  return texture;
}

GLuint Context::vertex_array(const MeshData& mesh) {
  GLuint& array = vertex_arrays_[&mesh];
  if (array != 0) return array;
  glGenVertexArrays(1, &array);
  glBindVertexArray(array);
  const Vertices::Layout& layout = mesh.vertices().layout();
  const std::size_t stride = layout.stride * sizeof(float);
  upload(GL_ARRAY_BUFFER, mesh.vertices().data(), mesh.vertices().size() * stride);
  upload(GL_ELEMENT_ARRAY_BUFFER, mesh.indices().data(), mesh.indices().size_bytes());
  const std::array offsets{0, layout.normal, layout.tangent};
  for (GLuint slot = 0; slot < offsets.size(); ++slot) {
    if (offsets[slot] == Vertices::absent) continue;
    // NOLINTNEXTLINE(performance-no-int-to-ptr): OpenGL takes an offset as a pointer
    const auto* offset = reinterpret_cast<const void*>(offsets[slot] * sizeof(float));
    glVertexAttribPointer(slot, 4, GL_FLOAT, GL_FALSE, static_cast<GLsizei>(stride), offset);
    glEnableVertexAttribArray(slot);
  }
  return array;
}

GLuint Context::framebuffer(Size size, int samples, bool with_color) {
  GLuint frame = 0;
  glGenFramebuffers(1, &frame);
  glBindFramebuffer(GL_FRAMEBUFFER, frame);
  const auto attach = [&](GLenum attachment, GLenum format) {
    GLuint buffer = 0;
    glGenRenderbuffers(1, &buffer);
    glBindRenderbuffer(GL_RENDERBUFFER, buffer);
    glRenderbufferStorageMultisample(GL_RENDERBUFFER, samples, format, size.width, size.height);
    glFramebufferRenderbuffer(GL_FRAMEBUFFER, attachment, GL_RENDERBUFFER, buffer);
  };
  attach(GL_DEPTH_ATTACHMENT, GL_DEPTH_COMPONENT32F);
  if (with_color) attach(GL_COLOR_ATTACHMENT0, GL_SRGB8_ALPHA8);
  return frame;
}

}  // namespace tessera::bench::gl
