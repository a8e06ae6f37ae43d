#include "llvmpipe.h"

#include <algorithm>

#include "scene/scene_data.h"
#include "shaders.h"

namespace tessera::bench::gl {
namespace {

Eigen::Matrix4d world_to_clip(const Camera& camera, Size size) {
  const Intrinsics intrinsics = camera.intrinsics(size);
  const double near = camera.near_depth().value(), far = camera.far_depth().value();
  const Eigen::Matrix4d projection{{2 * intrinsics.fx / size.width, 0, 0, 0},
                                   {0, 2 * intrinsics.fy / size.height, 0, 0},
                                   {0, 0, (far + near) / (near - far), 2 * far * near / (near - far)},
                                   {0, 0, -1, 0}};
  return projection * camera.pose().inverse().matrix();
}

bool in_frustum(const Eigen::Matrix4d& to_clip, const Bounds& box) {
  for (int i = 0; i < 6; ++i) {
    const Eigen::Vector4d plane = to_clip.row(3) + (i % 2 == 0 ? 1 : -1) * to_clip.row(i / 2);
    if (plane.dot(box.center().homogeneous()) + plane.head<3>().cwiseAbs().dot(box.sizes()) / 2 < 0) return false;
  }
  return true;
}

std::string define(const char* name, std::size_t value) { return text("#define ", name, ' ', value, '\n'); }

}  // namespace

Llvmpipe::Llvmpipe(const Scene& scene, Size size, int msaa, bool shaded)
    : size_(size),
      shaded_(shaded),
      resolved_(Context::framebuffer(size, 0, shaded)),
      target_(msaa > 1 ? Context::framebuffer(size, msaa, shaded) : resolved_) {
  for (const LightId id : scene.lights()) lights_.push_back(scene.get(id));
  std::ranges::stable_sort(lights_, {}, &Light::type);
  directional_count_ = std::ranges::count(lights_, LightType::directional, &Light::type);

  const SceneData& data = detail::Access::read(scene);
  for (const InstanceId id : scene.instances()) {
    const Instance& instance = data.instances[id];
    if (instance.visible && data.mesh_of(instance).is_surface()) draw_calls_.push_back(make_draw_call(data, instance));
  }
  glViewport(0, 0, size.width, size.height);
  glEnable(GL_DEPTH_TEST);
  glDepthFunc(GL_LEQUAL);
  glClearColor(0, 0, 0, 1);
}

Llvmpipe::DrawCall Llvmpipe::make_draw_call(const SceneData& scene, const Instance& instance) {
  const MeshData& mesh = scene.mesh_of(instance);
  const Material& material = scene.material_of(instance).material;
  const Vertices::Layout& layout = mesh.vertices().layout();
  const auto texture = [&](const Map& map, bool srgb) {
    return map.texture ? context_.texture(scene.textures[map.texture], srgb) : 0;
  };
  const std::array maps{texture(material.base_color_map, true), texture(material.metallic_roughness_map, false),
                        texture(material.normal_map, false), texture(material.emissive_map, true)};
  const bool masked = material.alpha_mode != AlphaMode::opaque;
  const auto program = [&](bool shaded) {
    return context_.program(
        define("SHADED", shaded) + define("MASK", masked) + define("BASE_MAP", (shaded || masked) && maps[0] != 0) +
        define("METAL_ROUGH_MAP", maps[1] != 0) + define("NORMAL_MAP", maps[2] != 0) +
        define("EMISSIVE_MAP", maps[3] != 0) + define("NORMALS", layout.has_normals) +
        define("TANGENTS", layout.tangent != Vertices::absent) + define("DIRECTIONAL_LIGHTS", directional_count_) +
        define("POINT_LIGHTS", lights_.size() > directional_count_));
  };
  const Transform transform = scene.placement(instance);
  return {.material = &material,
          .transform = transform,
          .bounds = transformed(mesh.vertices().box(), transform),
          .vertices = context_.vertex_array(mesh),
          .shaded_program = program(true),
          .depth_program = program(false),
          .index_count = static_cast<GLsizei>(mesh.indices().size()),
          .maps = maps};
}

void Llvmpipe::draw(const Camera& camera, bool depth_prepass) {
  const Eigen::Matrix4d to_clip = world_to_clip(camera, size_);
  const Vec3 eye = camera.pose().translation();
  std::vector<std::pair<double, const DrawCall*>> order;
  for (const DrawCall& call : draw_calls_) {
    if (in_frustum(to_clip, call.bounds)) order.emplace_back((call.bounds.center() - eye).squaredNorm(), &call);
  }
  std::ranges::sort(order);

  glBindFramebuffer(GL_FRAMEBUFFER, target_);
  glColorMask(GL_TRUE, GL_TRUE, GL_TRUE, GL_TRUE);
  glClear(GL_COLOR_BUFFER_BIT | GL_DEPTH_BUFFER_BIT);
  for (const bool color : {false, true}) {
    if (color ? !shaded_ : shaded_ && !depth_prepass) continue;
    glColorMask(color, color, color, color);
    for (const auto& [distance, call] : order) draw(*call, color, to_clip, eye);
  }
  glBindFramebuffer(GL_DRAW_FRAMEBUFFER, resolved_);
  if (target_ != resolved_)
    glBlitFramebuffer(0, 0, size_.width, size_.height, 0, 0, size_.width, size_.height, GL_COLOR_BUFFER_BIT,
                      GL_NEAREST);
  glFinish();
  if (glGetError() != GL_NO_ERROR) throw Error("OpenGL reports an error");
}

void Llvmpipe::draw(const DrawCall& call, bool shaded, const Eigen::Matrix4d& to_clip, const Vec3& eye) const {
  const GLuint program = shaded ? call.shaded_program : call.depth_program;
  const auto at = [&](const char* name) { return glGetUniformLocation(program, name); };
  const Material& m = *call.material;
  glUseProgram(program);
  glBindVertexArray(call.vertices);
  for (GLenum unit = GL_TEXTURE0; const GLuint map : call.maps) {
    glActiveTexture(unit++);
    glBindTexture(GL_TEXTURE_2D, map);
  }
  (m.double_sided ? glDisable : glEnable)(GL_CULL_FACE);
  glFrontFace(call.transform.linear().determinant() < 0 ? GL_CW : GL_CCW);

  const Eigen::Matrix4f object_to_clip = (to_clip * call.transform.matrix()).cast<float>();
  const Eigen::Matrix4f to_world = (Eigen::Translation3d(-eye) * call.transform).matrix().cast<float>();
  const Eigen::Matrix3f from_world = call.transform.linear().inverse().cast<float>();
  glUniformMatrix4fv(at("to_clip"), 1, GL_FALSE, object_to_clip.data());
  glUniformMatrix4fv(at("to_world"), 1, GL_FALSE, to_world.data());
  glUniformMatrix3fv(at("normal_to_world"), 1, GL_TRUE, from_world.data());
  glUniform4f(at("base_factor"), m.base_color.r, m.base_color.g, m.base_color.b, m.alpha);
  glUniform4f(at("factors"), m.metallic, m.roughness, m.alpha_cutoff, m.normal_scale);
  glUniform3f(at("emissive"), m.emissive.r, m.emissive.g, m.emissive.b);
  if (shaded) set_lights(call, eye);
  glDrawElements(GL_TRIANGLES, call.index_count, GL_UNSIGNED_INT, nullptr);
}

void Llvmpipe::set_lights(const DrawCall& call, const Vec3& eye) const {
  std::vector<float> vectors, radiance;
  for (const Light& light : lights_) {
    const bool directional = light.type == LightType::directional;
    if (!directional && call.bounds.exteriorDistance(light.position) >= light.range) continue;
    const Eigen::Vector3f vector =
        (directional ? Vec3(-light.direction.normalized()) : Vec3(light.position - eye)).cast<float>();
    vectors.insert(vectors.end(), {vector.x(), vector.y(), vector.z(), 0});
    radiance.insert(radiance.end(), {light.color.r * light.intensity, light.color.g * light.intensity,
                                     light.color.b * light.intensity, 1 / (light.range * light.range)});
  }
  const auto count = static_cast<GLsizei>(vectors.size() / 4);
  if (count > max_lights)
    throw Error(text("the OpenGL baseline takes at most ", max_lights, " lights for an instance"));
  glUniform1i(glGetUniformLocation(call.shaded_program, "light_count"), count);
  glUniform4fv(glGetUniformLocation(call.shaded_program, "light_vector"), count, vectors.data());
  glUniform4fv(glGetUniformLocation(call.shaded_program, "light_radiance"), count, radiance.data());
}

Image<Rgba8> Llvmpipe::read_color() const {
  Image<Rgba8> image(size_);
  glBindFramebuffer(GL_FRAMEBUFFER, resolved_);
  for (int y = 0; y < size_.height; ++y)
    glReadPixels(0, size_.height - 1 - y, size_.width, 1, GL_RGBA, GL_UNSIGNED_BYTE, &image(0, y));
  return image;
}

}  // namespace tessera::bench::gl
