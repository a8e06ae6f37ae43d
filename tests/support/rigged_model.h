#pragma once

#include "support/files.h"
#include "support/scenes.h"

namespace tessera::test {

// Loads a model that has one of everything: a textured square with a morph target, a skin and generated tangents; a
// static square; a moving light and camera; and one animation, from 0 to 2 seconds.
inline Scene rigged_model() {
  Model model;
  Json& json = model.json;
  Random random(9);
  model.material() = {{"pbrMetallicRoughness", {{"baseColorTexture", model.texture(random.image({8, 8}))}}},
                      {"normalTexture", model.texture(random.image({4, 4}))}};
  model.primitive()["attributes"]["NORMAL"] = model.accessor<float>({0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1}, 3);
  json["meshes"].push_back(Json(json["meshes"][0]));
  model.primitive()["targets"] = {{{"POSITION", model.accessor<float>({0, 0, 0, 1, 0, 0, 1, 0, 1, 0, 0, 0}, 3)}}};
  model.primitive()["attributes"]["JOINTS_0"] = model.accessor(std::vector<std::uint8_t>(16, 0), 4);
  model.primitive()["attributes"]["WEIGHTS_0"] = model.accessor(std::vector<float>(16, 0.25f), 4);
  const int times = model.accessor<float>({0, 2}, 1), weights = model.accessor<float>({0, 1}, 1),
            places = model.accessor<float>({0, 0, -3, 1, 0.5f, -3}, 3);
  json.update(Json::parse(R"({
    "scenes": [{"nodes": [0, 1, 3]}],
    "nodes": [{"mesh": 0, "skin": 0, "name": "flag"}, {"translation": [0, 0, -3], "children": [2]},
              {"translation": [0, 0, 2], "camera": 0, "extensions": {"KHR_lights_punctual": {"light": 0}}},
              {"mesh": 1, "name": "wall", "translation": [0, 0, -5], "scale": [3, 3, 3]}],
    "skins": [{"joints": [1]}],
    "cameras": [{"type": "perspective", "perspective": {"yfov": 1, "znear": 0.1, "aspectRatio": 2}}],
    "extensions": {"KHR_lights_punctual": {"lights": [{"type": "spot", "spot": {}, "intensity": 20}]}},
    "animations": [{"name": "wave", "channels": [{"sampler": 0, "target": {"node": 0, "path": "weights"}},
                                                 {"sampler": 1, "target": {"node": 1, "path": "translation"}}]}]})"));
  json["animations"][0]["samplers"] = {{{"input", times}, {"output", weights}}, {{"input", times}, {"output", places}}};
  return model.load();
}

// Returns whether two scenes give the very same colour and AOVs, rasterized and traced.
inline bool render_alike(const Scene& a, const Scene& b, const Camera& camera = ahead()) {
  return std::ranges::all_of(fast_modes, [&](Mode mode) {
    const Outputs outputs{.depth = true, .normals = true, .instance_ids = true, .labels = true, .uv = true};
    const Settings settings{.size = {48, 40}, .mode = mode, .outputs = outputs, .environment_rays = 8, .bounces = 1};
    const Frame first = renderers()[0].render(a, camera, settings), second = renderers()[0].render(b, camera, settings);
    return first.color == second.color && first.depth == second.depth && first.normals == second.normals &&
           first.instance_ids == second.instance_ids && first.labels == second.labels && first.uv == second.uv;
  });
}

}  // namespace tessera::test
