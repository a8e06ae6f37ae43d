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
    if (d[2] > min_z) found(cell(0.5 + std::atan2(d[1], d[0]) / turn), cell((d[2] - min_z) / (1 - min_z))) += 1;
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
  wavefront->gbuffer.roughness.fill(0.5f);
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
  FOR_EACH_WIDTH {
    const Samplers& own = samplers_of(renderer);
    CHECK(chi_square([&](int i) { return own.sample_bsdf(*wavefront, i); },
                     [&](const Xyz& d) { return own.bsdf_pdf(*wavefront, d); }, 0) < 1.3);
  }
}

TEST_CASE("importance sampling of a rotated environment matches its pdf") {
  const Environment environment =
      environment_from([](const Vec3& d) { return Vec3::Constant(std::exp(3 * d.x() + d.y())); });
  const EnvironmentData& data = *detail::Access::read(environment);
  const EnvironmentLight light{&data.equirect(), nullptr, &data.distribution(), 1, 0.6f, 0.8f, {}};
  const auto wavefront = std::make_unique<Wavefront>();
  FOR_EACH_WIDTH {
    const Samplers& own = samplers_of(renderer);
    CHECK(chi_square([&](int i) { return own.sample_light(light, *wavefront, i); },
                     [&](const Xyz& d) { return own.light_pdf(light, d); }, -1) < 1.3);
  }
}

}  // namespace
}  // namespace tessera::test
