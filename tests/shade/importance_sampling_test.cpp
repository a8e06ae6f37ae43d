#include <cmath>
#include <memory>
#include <numbers>

#include "samplers.h"
#include "scene/access.h"
#include "scene/environment_data.h"
#include "simd_targets.h"
#include "support/scenes.h"

namespace tessera {
#define TESSERA_DECLARE_SAMPLERS(TARGET, simd) \
  namespace N_##TARGET {                       \
    extern const test::Samplers samplers;      \
  }
TESSERA_FOR_EACH_TARGET(TESSERA_DECLARE_SAMPLERS)
}  // namespace tessera

namespace tessera::test {
namespace {

const Samplers& samplers_of(const Renderer& renderer) {
#define TESSERA_FIND_SAMPLERS(TARGET, name) \
  if (renderer.simd() == Simd::name) return N_##TARGET::samplers;
  TESSERA_FOR_EACH_TARGET(TESSERA_FIND_SAMPLERS)
  return N_SCALAR::samplers;
}

// Pearson's chi-square statistic per cell, over 64 cells of equal area that cover the directions with z above `min_z`.
// A correct sampler gives about 1 with independent random numbers, and less with stratified ones.
double chi_square(const std::function<Xyz(int)>& sample, const std::function<float(const Xyz&)>& pdf, double min_z) {
  constexpr int side = 8, fine = 24, count = 1 << 14;
  constexpr double turn = 2 * std::numbers::pi;
  Eigen::ArrayXXd found = Eigen::ArrayXXd::Zero(side, side), expected = found;
  for (int i = 0; i < count; ++i) {
    const Xyz d = sample(i);
    const auto cell = [](double u01) { return std::min(static_cast<int>(u01 * side), side - 1); };
    if (d[2] > min_z && d != Xyz{})
      found(cell(0.5 + std::atan2(d[1], d[0]) / turn), cell((d[2] - min_z) / (1 - min_z))) += 1;
  }
  for (int u = 0; u < side * fine; ++u) {
    for (int v = 0; v < side * fine; ++v) {
      const double azimuth = turn * ((u + 0.5) / (side * fine) - 0.5),
                   z = min_z + (1 - min_z) * (v + 0.5) / (side * fine);
      const Eigen::Vector3f d =
          Vec3(std::sqrt(1 - z * z) * std::cos(azimuth), std::sqrt(1 - z * z) * std::sin(azimuth), z).cast<float>();
      expected(u / fine, v / fine) +=
          pdf({d[0], d[1], d[2]}) * count * turn * (1 - min_z) / (side * side * fine * fine);
    }
  }
  CHECK(expected.sum() > count / 3);
  return ((found - expected).square() / (expected + 1)).mean();
}

void set_all(PerSample3& values, const Xyz& value) {
  for (int c = 0; c < 3; ++c) values[c].fill(value[c]);
}

TEST_CASE("BSDF sampling matches its pdf, for single lobes and for a mixture") {
  const auto wavefront = std::make_unique<Wavefront>();
  set_all(wavefront->batch.direction, {0.6f, 0.3f, -0.7f});
  set_all(wavefront->gbuffer.normal, {0, 0, 1});
  set_all(wavefront->layers.coat_normal, {0, 0.28f, 0.96f});
  set_all(wavefront->layers.anisotropy_tangent, {0.6f, 0.8f, 0});
  set_all(wavefront->gbuffer.f0, {0.5f, 0.5f, 0.5f});
  wavefront->gbuffer.roughness.fill(0.5f);
  float diffuse_chance = 1;
  wavefront->layers.coat_roughness.fill(0.6f);

  SUBCASE("diffuse") { set_all(wavefront->gbuffer.diffuse_albedo, {1, 1, 1}); }
  SUBCASE("specular") { set_all(wavefront->gbuffer.specular_albedo, {1, 1, 1}); }
  SUBCASE("anisotropic specular") {
    set_all(wavefront->gbuffer.specular_albedo, {1, 1, 1});
    wavefront->layers.present.add(0, 0xffff);
    wavefront->layers.anisotropy.fill(0.7f);
  }
  SUBCASE("diffuse and specular under a clear coat") {
    set_all(wavefront->gbuffer.diffuse_albedo, {0.5f, 0.2f, 0.1f});
    set_all(wavefront->gbuffer.specular_albedo, {0.2f, 0.2f, 0.2f});
    wavefront->layers.present.add(0, 0xffff);
    wavefront->layers.coat_albedo.fill(0.3f);
  }
  SUBCASE("diffuse transmission, and a diffuse lobe that is thinned out") {
    set_all(wavefront->gbuffer.diffuse_albedo, {0.5f, 0.2f, 0.1f});
    set_all(wavefront->layers.translucency, {0.1f, 0.4f, 0.1f});
    wavefront->layers.present.add(0, 0xffff);
    diffuse_chance = 0.4f;
  }
  FOR_EACH_WIDTH {
    const Samplers& own = samplers_of(renderer);
    CHECK(chi_square([&](int i) { return own.sample_bsdf(*wavefront, diffuse_chance, i); },
                     [&](const Xyz& d) { return own.bsdf_pdf(*wavefront, diffuse_chance, d); }, -1) < 1.3);
  }
}

// Returns the probes of one region, with random irradiances up to `most` and random visibilities.
LightProbes random_probes(std::span<const float> powers, double most) {
  Random random(5);
  LightProbes lights(powers, 1);
  for (LightProbe& probe : lights.probes)
    probe = {static_cast<float>(random.between(0.5 * most, most)), 16, static_cast<float>(4 + random.below(13)), 0,
             1e9f};
  return lights;
}

TEST_CASE("sampling a rotated environment by learned tiles matches its pdf, with and without brighter emitters") {
  const Environment environment =
      environment_from([](const Vec3& d) { return Vec3::Constant(std::exp(3 * d.x() + d.y())); });
  const EnvironmentData& data = *detail::Access::read(environment);
  const EnvironmentLight light{&data.equirect(), nullptr, &data.distribution(), 1, 0.6f, 0.8f, {}};
  for (const double emitters : {0, 1400}) {
    LightDistribution lights;
    lights.regions = SurfaceKdTree({}, 1);
    lights.learn(random_probes(data.distribution().tile_powers, 1), random_probes(std::array{1.0f}, emitters));
    CHECK((lights.chances[0][0] < 1) == (emitters > 0));
    FOR_EACH_WIDTH {
      const Samplers& own = samplers_of(renderer);
      CHECK(chi_square([&](int i) { return own.sample_environment(lights, light, i); },
                       [&](const Xyz& d) { return own.environment_pdf(lights, light, d); }, -1) < 1.3);
    }
  }
}

// The emitters cover the square from -1 to 1 in the plane z = 1. The large ones are sampled by solid angle.
TEST_CASE("sampling groups of near and far emitters matches its pdf") {
  for (const int side : {1, 2, 8}) {
    std::vector<Emitter> emitters;
    const auto corner = [&](int x, int y) {
      return Xyz{2.0f * static_cast<float>(x) / static_cast<float>(side) - 1,
                 2.0f * static_cast<float>(y) / static_cast<float>(side) - 1, 1};
    };
    for (int i = 0; i < 2 * side * side; ++i) {
      const int x = i / 2 % side, y = i / 2 / side;
      emitters.push_back({corner(x, y),
                          1,
                          corner(x + 1, y + 1),
                          i,
                          i % 2 == 0 ? corner(x + 1, y) : corner(x, y + 1),
                          static_cast<float>(1 + i % 3),
                          {1, 1, 1},
                          Emitter::double_sided});
    }
    LightDistribution lights;
    lights.regions = SurfaceKdTree({}, 1);
    lights.area_lights = AreaLights(emitters, 2, 5);
    lights.learn({{}, 1}, random_probes(lights.area_lights.group_powers, 1));

    const auto hits = std::make_unique<Wavefront>();
    hits->batch.instance.fill(1);
    FOR_EACH_WIDTH {
      const Samplers& own = samplers_of(renderer);
      const auto pdf = [&](const Xyz& d) {
        const Eigen::Array2d at = (Eigen::Array2d(d[0], d[1]) / d[2] + 1) / 2 * side, cell = at.floor();
        if (at.minCoeff() < 0 || at.maxCoeff() >= side) return 0.0f;
        const int triangle =
            2 * static_cast<int>(cell.y() * side + cell.x()) + ((at - cell).x() < (at - cell).y() ? 1 : 0);
        std::fill_n(hits->batch.triangle.begin(), max_lanes, triangle);
        std::fill_n(hits->gbuffer.depth.begin(), max_lanes, 1 / d[2]);
        for (int c = 0; c < 3; ++c) std::fill_n(hits->batch.direction[c].begin(), max_lanes, d[c]);
        return own.emitter_pdf(lights, *hits);
      };
      INFO(side);
      CHECK(chi_square([&](int i) { return own.sample_emitters(lights, i); }, pdf, 0.55) < 1.3);
    }
  }
}

}  // namespace
}  // namespace tessera::test
