#include "support/scenes.h"

#include <cmath>
#include <numbers>

namespace tessera::test {

std::vector<Renderer>& renderers() {
  static std::vector<Renderer> all = [] {
    std::vector<Renderer> found;
    for (const Simd limit : {Simd::avx512, Simd::avx2, Simd::neon, Simd::sse4, Simd::scalar}) {
      if (Renderer renderer({.simd = limit}); renderer.simd() == limit) found.push_back(std::move(renderer));
    }
    return found;
  }();
  return all;
}

std::string name_of(const Renderer& renderer) {
  return std::array{"scalar", "sse4", "neon", "avx2", "avx512"}[static_cast<int>(renderer.simd())];
}

Vec3 Random::in_cube(double half_size) {
  return {between(-half_size, half_size), between(-half_size, half_size), between(-half_size, half_size)};
}

Image<Rgba8> Random::image(Size size) {
  Image<Rgba8> result(size);
  const auto byte = [&] { return static_cast<std::uint8_t>(below(256)); };
  for (Rgba8& texel : result.pixels()) texel = {byte(), byte(), byte(), byte()};
  return result;
}

Settings plain_settings(Size size, int msaa) {
  return {.size = size,
          .outputs = {.color = true, .linear = true, .depth = true},
          .msaa = msaa,
          .environment = Environment::none(),
          .background = Background::transparent(),
          .tone_map = ToneMap::none};
}

Settings traced_settings(Mode mode, Size size, int msaa) {
  Settings settings = plain_settings(size, msaa);
  settings.mode = mode;
  settings.reflections = false;
  return settings;
}

Environment environment_from(const std::function<Vec3(const Vec3&)>& radiance, int height) {
  Image<RgbaFloat> image({2 * height, height});
  for (int y = 0; y < height; ++y) {
    for (int x = 0; x < 2 * height; ++x) {
      const double polar = std::numbers::pi * (y + 0.5) / height, azimuth = std::numbers::pi * ((x + 0.5) / height - 1);
      const Eigen::Vector3f light =
          radiance({std::sin(polar) * std::cos(azimuth), std::cos(polar), std::sin(polar) * std::sin(azimuth)})
              .cast<float>();
      image(x, y) = {light[0], light[1], light[2], 1};
    }
  }
  return Environment(image);
}

const Environment& white_environment() {
  static const Environment sky(Image<RgbaFloat>({1, 1}, {1, 1, 1, 1}));
  return sky;
}

Vec3 mean_of(const Image<RgbaFloat>& image) {
  Vec3 sum = Vec3::Zero();
  for (const RgbaFloat& pixel : image.pixels()) sum += rgb(pixel) * pixel.a;
  return sum / static_cast<double>(image.pixels().size());
}

Camera ahead(double fov) { return Camera::perspective(Transform::Identity(), fov); }

Camera pixel_camera(Size size) {
  return Camera::orthographic(moved({size.width / 2.0, -size.height / 2.0, 0}), size.height);
}

std::vector<float> flatten(const std::vector<Triangle>& triangles) {
  std::vector<float> positions;
  for (const Triangle& triangle : triangles) {
    for (const Vec3& corner : triangle) {
      for (const double value : corner) positions.push_back(static_cast<float>(value));
    }
  }
  return positions;
}

InstanceId add_triangles(Scene& scene, const std::vector<Triangle>& triangles, const Material& material) {
  return scene.add(Instance{.mesh = scene.add(Mesh{.positions = flatten(triangles)}), .material = scene.add(material)});
}

Mesh unit_square() {
  static constexpr std::array<float, 12> positions{-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0};
  static constexpr std::array<float, 12> normals{0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1};
  static constexpr std::array<float, 8> uv{0, 1, 1, 1, 1, 0, 0, 0};
  static constexpr std::array<std::uint32_t, 6> indices{0, 1, 2, 0, 2, 3};
  return {.positions = positions, .indices = indices, .normals = normals, .uv0 = uv};
}

InstanceId add_wall(Scene& scene, const Material& material, const Mesh& mesh) {
  return scene.add(Instance{.mesh = scene.add(mesh), .material = scene.add(material), .transform = moved({0, 0, -1})});
}

InstanceId add_square(Scene& scene, const Material& material, const Transform& transform) {
  return scene.add(Instance{scene.add(unit_square()), scene.add(material), transform});
}

InstanceId add_cube(Scene& scene, const Material& material, const Transform& transform) {
  std::vector<Triangle> triangles;
  for (int face = 0; face < 6; ++face) {
    const double side = face < 3 ? 1 : -1;
    const Vec3 out = side * Vec3::Unit(face % 3), u = side * Vec3::Unit((face + 1) % 3), v = Vec3::Unit((face + 2) % 3);
    triangles.insert(triangles.end(),
                     {{out - u - v, out + u - v, out + u + v}, {out - u - v, out + u + v, out - u + v}});
  }
  const InstanceId cube = add_triangles(scene, triangles, material);
  scene.set_transform(cube, transform);
  return cube;
}

std::vector<Triangle> ball(int rings, double bumps, Random& random) {
  const int segments = 2 * rings;
  std::vector<std::vector<Vec3>> points(rings + 1);
  for (int ring = 0; ring <= rings; ++ring) {
    const double polar = std::numbers::pi * ring / rings;
    for (int i = 0; i < (ring % rings == 0 ? 1 : segments); ++i) {
      const double azimuth = 2 * std::numbers::pi * i / segments;
      const Vec3 direction(std::sin(polar) * std::sin(azimuth), std::cos(polar), std::sin(polar) * std::cos(azimuth));
      points[ring].emplace_back(direction * (1 + random.between(-bumps, bumps)));
    }
  }
  const auto at = [&](int ring, int i) { return points[ring][i % points[ring].size()]; };
  std::vector<Triangle> triangles;
  for (int ring = 0; ring < rings; ++ring) {
    for (int i = 0; i < segments; ++i) {
      if (ring < rings - 1) triangles.push_back({at(ring, i), at(ring + 1, i), at(ring + 1, i + 1)});
      if (ring > 0) triangles.push_back({at(ring, i), at(ring + 1, i + 1), at(ring, i + 1)});
    }
  }
  return triangles;
}

Scene mixed_scene(unsigned seed) {
  Random random(seed);
  Scene scene;
  const auto map = [&](Size size) { return Map{scene.add(Texture{random.image(size)})}; };
  const std::array materials{
      scene.add(Material{.metallic = 1,
                         .roughness = 1,
                         .base_color_map = map({16, 16}),
                         .metallic_roughness_map = map({16, 16}),
                         .normal_map = map({5, 9})}),
      scene.add(Material{.base_color_map = map({8, 8}), .alpha_mode = AlphaMode::mask, .double_sided = true}),
      scene.add(Material{.base_color = {0.8f, 0.3f, 0.1f}})};
  const std::array meshes{scene.add(unit_square()), scene.add(Mesh{.positions = flatten(ball(24, 0.02, random))})};
  for (int i = 0; i < 30; ++i) {
    Transform transform = moved(random.in_cube(3) - 4 * Vec3::UnitZ());
    transform.rotate(Eigen::AngleAxisd(random.between(0, 3), random.in_cube(1).normalized()))
        .scale(random.in_cube(1.5));
    scene.add(Instance{.mesh = meshes[i % 2], .material = materials[i % 3], .transform = transform});
  }
  for (const LightType type : {LightType::directional, LightType::point, LightType::spot}) {
    scene.add(
        Light{.type = type, .intensity = 3, .position = random.in_cube(1), .direction = {0.2, -0.3, -1}, .range = 7});
  }
  return scene;
}

double decode_srgb(double byte) {
  return byte / 255 <= 0.04045 ? byte / 255 / 12.92 : std::pow((byte / 255 + 0.055) / 1.055, 2.4);
}

double encode_srgb(double linear) {
  return 255 * (linear <= 0.0031308 ? 12.92 * linear : 1.055 * std::pow(linear, 1 / 2.4) - 0.055);
}

double psnr(const Image<Rgba8>& a, const Image<Rgba8>& b) {
  REQUIRE(a.size() == b.size());
  double sum = 0;
  for (std::size_t i = 0; i < a.pixels().size(); ++i) {
    const Rgba8 p = a.pixels()[i], q = b.pixels()[i];
    sum += Eigen::Vector4d(p.r - q.r, p.g - q.g, p.b - q.b, p.a - q.a).squaredNorm() / 4;
  }
  return 10 * std::log10(255.0 * 255 * static_cast<double>(a.pixels().size()) / sum);
}

}  // namespace tessera::test
