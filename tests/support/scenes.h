// Small scenes and helpers that the tests share.
#pragma once

#include <doctest/doctest.h>
#include <tessera/tessera.h>

#include <array>
#include <cstdint>
#include <functional>
#include <random>
#include <string>
#include <vector>

namespace tessera::test {

using Triangle = std::array<Vec3, 3>;

// A renderer for each instruction set that this machine has, widest first.
std::vector<Renderer>& renderers();
std::string name_of(const Renderer& renderer);

// Runs the statement that follows once for each of `renderers()`, under the name `renderer`.
#define FOR_EACH_WIDTH                                                                                \
  for (tessera::Renderer & renderer : tessera::test::renderers())                                     \
    if (const auto width_in_use =                                                                     \
            doctest::detail::MakeContextScope([&](std::ostream* out) { *out << name_of(renderer); }); \
        true)

class Random {
 public:
  explicit Random(unsigned seed) : engine_(seed) {}

  double between(double low, double high) { return low + (high - low) * static_cast<double>(engine_()) / 0x1p32; }
  int below(int count) { return static_cast<int>(engine_() % count); }
  Vec3 in_cube(double half_size);
  Image<Rgba8> image(Size size);

 private:
  std::mt19937 engine_;
};

// Settings for linear colour and depth over a transparent background, with no environment light.
Settings plain_settings(Size size, int msaa = 1);

// Like `plain_settings`, but in the given mode. Shadows are on and reflections are off.
Settings traced_settings(Mode mode, Size size, int msaa = 1);
inline constexpr std::array traced_modes{Mode::hybrid, Mode::ray};

inline constexpr std::array fast_modes{Mode::raster, Mode::hybrid, Mode::ray};
inline constexpr std::array all_modes{Mode::raster, Mode::hybrid, Mode::ray, Mode::path};

// An equirectangular environment whose radiance is the given function of the unit direction.
Environment environment_from(const std::function<Vec3(const Vec3&)>& radiance, int height = 32);
const Environment& white_environment();

// A perspective camera at the origin that looks down -Z.
Camera ahead(double fov = 90);

// An orthographic camera that shows the point (x, -y, -depth) at x pixels from the left of the frame and y from its
// top.
Camera pixel_camera(Size size);

std::vector<float> flatten(const std::vector<Triangle>& triangles);
InstanceId add_triangles(Scene& scene, const std::vector<Triangle>& triangles, const Material& material);

// The square from -1 to 1 in the plane z = 0, facing +Z, with the texture upright on it.
Mesh unit_square();

// Adds the unit square one unit in front of the origin, where it exactly fills a square image from `ahead()`.
InstanceId add_wall(Scene& scene, const Material& material, const Mesh& mesh = unit_square());

// These add the unit square, or the cube from -1 to 1, with any transform.
InstanceId add_square(Scene& scene, const Material& material, const Transform& transform);
InstanceId add_cube(Scene& scene, const Material& material, const Transform& transform);

// A closed mesh of radius 1, with each vertex moved along its radius by up to `bumps`.
std::vector<Triangle> ball(int rings, double bumps, Random& random);

// Textured, masked and plain objects that overlap, under all kinds of light, in view of `ahead()`.
Scene mixed_scene(unsigned seed);

inline Transform moved(const Vec3& offset) { return Transform(Eigen::Translation3d(offset)); }
inline Transform placed(const Vec3& center, const Vec3& half_size) { return moved(center).scale(half_size); }
inline Vec3 rgb(const auto& color) { return {1.0 * color.r, 1.0 * color.g, 1.0 * color.b}; }
Vec3 mean_of(const Image<RgbaFloat>& image);

double decode_srgb(double byte);
double encode_srgb(double linear);
double psnr(const Image<Rgba8>& a, const Image<Rgba8>& b);

// The number of pixels for which `wrong(x, y)` holds.
int count_pixels(Size size, const auto& wrong) {
  int count = 0;
  for (int i = 0; i < size.width * size.height; ++i) count += wrong(i % size.width, i / size.width) ? 1 : 0;
  return count;
}

// Counts the pixels that differ by more than rounding. Hits on one, a few or many triangles are interpolated by three
// instances of a template, in which Clang fuses different operations. So rounding depends on what shares a vector.
inline int count_beyond_rounding(const Image<RgbaFloat>& a, const Image<RgbaFloat>& b) {
  const auto differ = [](float p, float q) { return !(std::abs(p - q) <= 1e-4f * (1 + std::abs(q))); };
  return count_pixels(a.size(), [&](int x, int y) {
    const auto p = a(x, y), q = b(x, y);
    return differ(p.r, q.r) || differ(p.g, q.g) || differ(p.b, q.b) || differ(p.a, q.a);
  });
}

// The message of the exception that `work` throws, or an empty string if it throws none.
template <class Exception = Error, class Work>
std::string message_of(const Work& work) {
  try {
    work();
  } catch (const Exception& error) {
    return error.what();
  }
  return "";
}

inline bool contains(const std::string& text, const std::string& part) { return text.find(part) != std::string::npos; }

}  // namespace tessera::test
