#include "shade/bsdf/albedo_table.simd.h"

#include <numbers>

#include "shade/bsdf/microfacets.simd.h"

TESSERA_SIMD_BEGIN

AlbedoTable::Estimate AlbedoTable::estimate_ggx(const Float3& to_eye, Float roughness, const Float2& random) {
  const Ggx microfacets({0.0f, 0.0f, 1.0f}, {1.0f, 0.0f, 0.0f}, {alpha_of(roughness), alpha_of(roughness)}, to_eye);
  const Float3 half = microfacets.sample_vndf(random);
  const auto [lobe, pdf] = microfacets.eval(reflect(to_eye, half), half);
  return {lobe / pdf, half};
}

// The hemisphere is sampled uniformly, since sheen is strongest where the cosine is smallest.
AlbedoTable::Estimate AlbedoTable::estimate_sheen(const Float3& to_eye, Float roughness, const Float2& random) {
  const Float radius = sqrt(1.0f - square(random.y));
  const Float3 half = normalize(to_eye + Float3{radius * cos_turns(random.x), radius * sin_turns(random.x), random.y});
  return {sheen_lobe(roughness, to_eye.z, random.y, half.z) * (2 * pi), half};
}

AlbedoTable::AlbedoTable(Estimator estimate) {
  constexpr int samples = 512;  // Points of a Fibonacci lattice. This many leave an error of about 0.001.
  for (int cell = 0; cell < side * side; ++cell) {
    const int column = cell % side, row = cell / side;
    const Float cosine = max(square(static_cast<float>(column) / (side - 1)), 1e-4f),
                roughness = static_cast<float>(row) / (side - 1);
    const Float3 to_eye{sqrt(1.0f - square(cosine)), 0.0f, cosine};
    Float total = 0.0f, fresnel_weighted = 0.0f;
    for (int first = 0; first < samples; first += lanes) {
      const Float index = to_float(lane_index() + first) + 0.5f;
      const auto [value, half] =
          estimate(to_eye, roughness, {index * std::numbers::phi_v<float>, index * (1.0f / samples)});
      total += value;
      fresnel_weighted += value * schlick_weight(saturate(dot(to_eye, half)));
    }
    entries_[cell] = {sum_lanes(total - fresnel_weighted) / samples, sum_lanes(fresnel_weighted) / samples};
  }
}

const AlbedoTable& AlbedoTable::ggx() {
  static const AlbedoTable table(estimate_ggx);
  return table;
}

const AlbedoTable& AlbedoTable::sheen() {
  static const AlbedoTable table(estimate_sheen);
  return table;
}

TESSERA_SIMD_END
