#include <algorithm>
#include <cmath>

#include "scene/access.h"
#include "scene/scene_data.h"
#include "support/oracle.h"

namespace tessera::test {
namespace {

// A reference implementation of OpenGL's texture filtering, for the red channel of an sRGB texture.
class SlowTexture {
 public:
  SlowTexture(const Image<Rgba8>& image, const Sampler& sampler) : sampler_(sampler) {
    levels_.emplace_back(
        Eigen::MatrixXd::NullaryExpr(image.size().width, image.size().height, [&](Eigen::Index x, Eigen::Index y) {
          return decode_srgb(image(static_cast<int>(x), static_cast<int>(y)).r);
        }));
    while (sampler.mip != MipFilter::none && levels_.back().size() > 1) {
      const Eigen::MatrixXd above = levels_.back();
      levels_.emplace_back(downsampling_matrix(above.rows()) * above * downsampling_matrix(above.cols()).transpose());
    }
  }

  // `texels_per_pixel` is measured at mip level 0.
  [[nodiscard]] double at(double u, double v, double texels_per_pixel) const {
    const Filter filter = texels_per_pixel <= 1 ? sampler_.magnify : sampler_.minify;
    double level = std::clamp(std::log2(texels_per_pixel), 0.0, static_cast<double>(levels_.size() - 1));
    if (sampler_.mip == MipFilter::nearest) level = std::round(level);
    return std::lerp(sample_level(static_cast<int>(level), u, v, filter),
                     sample_level(static_cast<int>(std::ceil(level)), u, v, filter), level - std::floor(level));
  }

 private:
  // The box filter from one mip level to the next: the weight of each source texel in each destination texel.
  static Eigen::MatrixXd downsampling_matrix(Eigen::Index size) {
    const Eigen::Index half = std::max<Eigen::Index>(size / 2, 1);
    return Eigen::MatrixXd::NullaryExpr(half, size, [=](Eigen::Index to, Eigen::Index from) {
      const Eigen::Index overlap = std::min((to + 1) * size, (from + 1) * half) - std::max(to * size, from * half);
      return std::max(static_cast<double>(overlap), 0.0) / static_cast<double>(size);
    });
  }

  static Eigen::Index wrapped(double index, Eigen::Index size, Wrap mode) {
    const auto i = static_cast<Eigen::Index>(std::floor(index));
    if (mode == Wrap::clamp) return std::clamp<Eigen::Index>(i, 0, size - 1);
    const Eigen::Index phase = (i % (2 * size) + 2 * size) % (2 * size);
    return mode == Wrap::mirror && phase >= size ? 2 * size - 1 - phase : phase % size;
  }

  [[nodiscard]] double sample_level(int level, double u, double v, Filter filter) const {
    const Eigen::MatrixXd& texels = levels_[level];
    const auto texel = [&](double x, double y) {
      return texels(wrapped(x, texels.rows(), sampler_.wrap_u), wrapped(y, texels.cols(), sampler_.wrap_v));
    };
    const double x = u * static_cast<double>(texels.rows()) - 0.5, y = v * static_cast<double>(texels.cols()) - 0.5;
    if (filter == Filter::nearest) return texel(x + 0.5, y + 0.5);
    const auto row = [&](double at_y) { return std::lerp(texel(x, at_y), texel(x + 1, at_y), x - std::floor(x)); };
    return std::lerp(row(y), row(y + 1), y - std::floor(y));
  }

  Sampler sampler_;
  std::vector<Eigen::MatrixXd> levels_;
};

TEST_CASE("texture filtering in perspective follows OpenGL, for every sampler and any texture size") {
  const Size size{36, 24};
  const std::vector<Triangle> ground{{Vec3(-40, -1, 1), Vec3(40, -1, 1), Vec3(0, -1, -40)}};
  Random random(1);
  for (int i = 0; i < 36; ++i) {
    CAPTURE(i);
    constexpr std::array<Size, 7> extents{{{32, 32}, {16, 64}, {37, 21}, {1, 9}, {48, 1}, {5, 5}, {3, 1500}}};
    const Size extent = extents[i % extents.size()];
    const Sampler sampler{static_cast<Wrap>(i % 3), static_cast<Wrap>(i / 3 % 3), static_cast<Filter>(i / 9 % 2),
                          static_cast<Filter>(i / 18), static_cast<MipFilter>(random.below(3))};
    const Image<Rgba8> image = random.image(extent);
    const SlowTexture slow(image, sampler);
    std::vector<float> uv;
    for (const Vec3& p : ground[0])
      uv.insert(uv.end(), {static_cast<float>(0.21 * p.x() + 0.313), static_cast<float>(0.17 * p.z() + 0.919)});
    const auto uv_at = [&](double x, double y) -> Eigen::Array2d {
      return Eigen::Matrix<float, 2, 3>(uv.data()).cast<double>() *
             cast(ground, false, ahead(), size, x, y).barycentrics;
    };

    // A metallic-roughness map of the same size is interleaved with the base colour, so that each texel has two words.
    Scene scene;
    const Map map{scene.add(Texture{image, sampler})};
    const Material material{.base_color_map = map, .metallic_roughness_map = i % 2 == 0 ? map : Map{}};
    scene.add(Instance{scene.add(Mesh{.positions = flatten(ground), .uv0 = uv}), scene.add(material)});
    Settings settings = plain_settings(size);
    settings.shading = Shading::unlit;
    std::vector<Frame> frames;
    FOR_EACH_WIDTH frames.push_back(renderer.render(scene, ahead(), settings));

    int wrong = 0;
    for (int y = 13; y < size.height; ++y) {
      for (int x = 0; x < size.width; ++x) {
        constexpr double step = 1e-5;
        const Eigen::Array2d at = uv_at(x + 0.5, y + 0.5), texels(extent.width, extent.height);
        const double across = ((uv_at(x + 0.5 + step, y + 0.5) - at) * texels).matrix().norm() / step;
        const double down = ((uv_at(x + 0.5, y + 0.5 + step) - at) * texels).matrix().norm() / step;
        const double expected = slow.at(at.x(), at.y(), std::max(across, down));
        for (const Frame& frame : frames)
          wrong += std::abs(frame.linear(x, y).r - expected) > 0.008;  // mip levels are stored as bytes
      }
    }
    CHECK(wrong == 0);
  }
}

TEST_CASE("an unlit texture keeps every 8-bit value, whatever the tone mapping and exposure") {
  Image<Rgba8> image({16, 16});
  for (int i = 0; i < 256; ++i)
    image.pixels()[i] = {static_cast<std::uint8_t>(i), static_cast<std::uint8_t>(255 - i),
                         static_cast<std::uint8_t>(i * 7), 255};
  Scene scene;
  add_wall(scene, {.base_color_map = {scene.add(Texture{image})}, .unlit = true});
  FOR_EACH_WIDTH CHECK(
      renderer.render(scene, ahead(), {.size = {16, 16}, .msaa = 1, .tone_map = ToneMap::aces, .exposure = 3}).color ==
      image);
}

TEST_CASE("the alpha test discards colour and depth by the product of texture, factor and vertex alpha") {
  Image<Rgba8> image({4, 1});
  for (int x = 0; x < 4; ++x) image(x, 0) = {255, 255, 255, static_cast<std::uint8_t>(85 * x)};
  const std::vector<float> colors(16, 0.8f);
  Mesh mesh = unit_square();
  mesh.colors = colors;
  Scene scene;
  const Map map{scene.add(Texture{image, {.magnify = Filter::nearest}})};
  scene.set_transform(add_wall(scene, {.base_color = {0, 0, 1}, .unlit = true}),
                      moved({0, 0, -2}) * Eigen::Scaling(2.0));
  const MaterialId masked = scene.get(add_wall(scene, {}, mesh)).material;

  // The four columns' alphas are 0, 0.2, 0.4 and 0.6.
  for (const int discarded : {0, 1, 2, 3, 4}) {
    scene.replace(masked, {.alpha = 0.75f,
                           .base_color_map = map,
                           .alpha_mode = AlphaMode::mask,
                           .alpha_cutoff = std::max(0.2f * static_cast<float>(discarded) - 0.01f, 0.0f),
                           .unlit = true});
    FOR_EACH_WIDTH {
      const Frame frame = renderer.render(scene, ahead(), plain_settings({20, 20}, discarded % 2 == 0 ? 4 : 1));
      for (int x = 0; x < 20; ++x) {
        CHECK(frame.depth(x, 7) == doctest::Approx(x / 5 < discarded ? 2 : 1));
        CHECK(frame.linear(x, 7).r == doctest::Approx(x / 5 < discarded ? 0 : 0.8).epsilon(1e-4));
      }
    }
  }
}

TEST_CASE("the alpha test discards exactly the pixels with masked texels, for triangles of any size") {
  const Size size{90, 70};
  Random random(4);
  const Image<Rgba8> image = random.image(size);
  std::vector<Triangle> triangles;
  std::vector<float> uv;
  for (int i = 0; i < 300; ++i) {
    const Vec3 center(random.between(0, size.width), -random.between(0, size.height), -100);
    const double radius = i % 100 == 0 ? 60 : random.between(1, 9);
    for (Vec3& corner : triangles.emplace_back()) {
      corner = center + random.in_cube(radius);
      uv.insert(uv.end(), {static_cast<float>(corner.x() / size.width), static_cast<float>(-corner.y() / size.height)});
    }
  }

  // Each pixel shows its own texel, on every triangle.
  const auto scene_with = [&](AlphaMode mode) {
    Scene scene;
    const Map map{
        scene.add(Texture{image, {.magnify = Filter::nearest, .minify = Filter::nearest, .mip = MipFilter::none}})};
    scene.add(Instance{scene.add(Mesh{.positions = flatten(triangles), .uv0 = uv}),
                       scene.add(Material{.base_color_map = map, .alpha_mode = mode, .double_sided = true})});
    return scene;
  };
  FOR_EACH_WIDTH {
    const Frame opaque = renderer.render(scene_with(AlphaMode::opaque), pixel_camera(size), plain_settings(size));
    const Frame masked = renderer.render(scene_with(AlphaMode::mask), pixel_camera(size), plain_settings(size));
    int kept = 0, wrong = 0;
    for (std::size_t i = 0; i < image.pixels().size(); ++i) {
      const float expected = image.pixels()[i].a < 128 ? 0 : opaque.depth.pixels()[i];
      kept += expected > 0;
      wrong += std::abs(masked.depth.pixels()[i] - expected) > 1e-3f;
    }
    CHECK(kept > 1000);
    CHECK(wrong == 0);
  }
}

TEST_CASE("non-finite texture coordinates read texels inside the texture") {
  const std::vector<float> uv{NAN, 1e38f, -INFINITY, 0, 3e38f, -3e38f, 0, INFINITY};
  Mesh mesh = unit_square();
  mesh.uv0 = uv;
  for (const Wrap wrap : {Wrap::repeat, Wrap::mirror, Wrap::clamp}) {
    Scene scene;
    const Image<Rgba8> image({19, 6}, {10, 200, 30, 255});
    add_wall(scene, {.base_color_map = {scene.add(Texture{image, {wrap, wrap}})}, .unlit = true}, mesh);
    FOR_EACH_WIDTH CHECK(renderer.render(scene, ahead(), plain_settings({9, 9})).color ==
                         Image<Rgba8>({9, 9}, image(0, 0)));
  }
}

TEST_CASE("an image that supplies both colour and alpha is decoded once") {
  const Image<Rgba8> image({4, 4}, {10, 200, 30, 255});
  const SourceImage plain(image);
  int reads = 0;
  Scene scene;
  const TextureId texture = detail::Access::edit(scene).textures.add(
      {std::make_shared<SourceImage>(image.size(), [&] { return ++reads, plain.read(); }), {}});
  add_wall(scene, {.base_color_map = {texture}, .alpha_mode = AlphaMode::mask, .unlit = true});
  CHECK(renderers()[0].render(scene, ahead(), plain_settings({4, 4})).color == image);
  CHECK(reads == 1);
}

}  // namespace
}  // namespace tessera::test
