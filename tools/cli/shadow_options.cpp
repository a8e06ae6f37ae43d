#include "shadow_options.h"

#include "values.h"

namespace cli {
namespace {

using namespace tessera;

void resize_lights(const std::string& option, const std::optional<float>& size, float Light::*member, Scene& scene) {
  if (!size) return;
  const bool directional = member == &Light::angular_diameter;
  bool found = false;
  for (const LightId id : scene.lights()) {
    Light light = scene.get(id);
    if ((light.type == LightType::directional) != directional) continue;
    light.*member = *size;
    scene.replace(id, light);
    found = true;
  }
  if (!found)
    print_warning(option + ": the scene has no " + (directional ? "directional" : "point or spot") + " light");
}

// A name is that of an instance, or of a model's file.
void switch_off(const std::string& option, const std::string& name, bool Instance::*member, Scene& scene) {
  bool found = false;
  for (const InstanceId id : scene.instances()) {
    Instance instance = scene.get(id);
    const ObjectId object = scene.object_of(id);
    if (instance.name != name && !(object && scene.get(object).name == name)) continue;
    instance.*member = false;
    scene.replace(id, instance);
    found = true;
  }
  if (!found) print_warning(option + ": no instance is named '" + name + "'; see `tessera info --ids`");
}

}  // namespace

void apply_shadow_options(const ShadowOptions& options, Scene& scene) {
  resize_lights("--light-radius", options.light_radius, &Light::radius, scene);
  resize_lights("--light-angular-diameter", options.light_angular_diameter, &Light::angular_diameter, scene);
  for (const std::string& name : options.non_casters)
    switch_off("--casts-no-shadow", name, &Instance::casts_shadows, scene);
  for (const std::string& name : options.non_receivers)
    switch_off("--receives-no-shadow", name, &Instance::receives_shadows, scene);
  if (!options.non_casters.empty()) scene.make_static();  // The change has ended the static BVH.
}

}  // namespace cli
