#include "models.h"

#include <map>

#include "values.h"

namespace cli {

tessera::Scene load_models(const Options& options, const tessera::LoadOptions& settings) {
  const std::vector<tessera::Transform>& poses = options.model_poses;
  if (options.models.size() == 1 && poses.empty()) return tessera::load(options.models[0], settings);
  tessera::Scene scene;
  std::map<std::string, tessera::Scene> loaded;
  for (std::uint32_t i = 0; i < options.models.size(); ++i) {
    const std::string& file = options.models[i];
    if (!poses.empty() && poses[i].linear().determinant() == 0)
      print_warning("--model-pose flattens " + file + "; its twelve numbers are three rows of four");
    if (!loaded.contains(file)) loaded[file] = tessera::load(file, settings);
    scene.add(loaded[file],
              {.pose = poses.empty() ? tessera::Transform::Identity() : poses[i], .label = i + 1, .name = file});
  }
  scene.set_up_axis(loaded[options.models[0]].up_axis());
  scene.make_static();
  return scene;
}

std::vector<std::size_t> first_animations(const tessera::Scene& scene) {
  std::vector<std::size_t> indices;
  std::size_t next = 0;
  for (const tessera::ObjectId id : scene.objects()) {
    const std::size_t count = scene.animations(id).size();
    if (count > 0) indices.push_back(next);
    next += count;
  }
  if (indices.empty() && !scene.animations().empty()) indices.push_back(0);
  return indices;
}

}  // namespace cli
