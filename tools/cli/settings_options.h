// The options that fill `Settings`.
#pragma once

#include "option_group.h"

namespace cli {

// Parameters of optional features. `apply_features` copies each to the settings only if its feature is turned on.
struct FeatureOptions {
  std::optional<tessera::Shading> shading = tessera::Shading::pbr;
  tessera::Reuse reuse_settings;
  bool reuse = false, selective = false, ground = false, bloom = false;
  bool has_samples = false;  // True if --samples was given.
  tessera::Selective selective_settings;
  tessera::Ground ground_settings;
  tessera::DepthOfField depth_of_field;
  tessera::Bloom bloom_settings;
  tessera::Edges edge_settings{.outlines = false};
};

void add_settings_options(CLI::App& command, Options& options, FeatureOptions& features);

// Call it after parsing.
void apply_features(FeatureOptions features, Options& options);

}  // namespace cli
