// The `info` subcommand, which prints a scene's contents as text or JSON.
#include <tessera/tessera.h>

#include <iomanip>
#include <iostream>
#include <nlohmann/json.hpp>

#include "commands.h"
#include "models.h"
#include "values.h"

namespace cli {
namespace {

using Json = nlohmann::ordered_json;

Json to_json_array(const tessera::Vec3& point) { return {point.x(), point.y(), point.z()}; }

void print_as_text(const Json& report) {
  for (const auto& [key, value] : report.items()) {
    std::cout << std::left << std::setw(11) << key;
    if (value.is_number()) {
      std::cout << value << '\n';
    } else if (value.empty()) {
      std::cout << "none\n";
    } else if (value.is_object()) {
      const auto point = [](const Json& p) {
        std::cout << p[0].get<double>() << ',' << p[1].get<double>() << ',' << p[2].get<double>();
      };
      point(value["min"]);
      std::cout << " to ";
      point(value["max"]);
      std::cout << '\n';
    } else {
      std::cout << value.size() << '\n';
      for (const auto& [number, item] : value.items()) {
        std::cout << "  " << (item.contains("id") ? item["id"].dump() : number) << ": "
                  << printable((item.is_object() ? item["name"] : item).get<std::string>());
        if (item.contains("seconds")) std::cout << " (" << item["seconds"].get<double>() << " s)";
        std::cout << '\n';
      }
    }
  }
}

}  // namespace

void info(const Options& options) {
  Json warnings = Json::array(), cameras = Json::array(), materials = Json::array(), animations = Json::array();
  tessera::LoadOptions settings = options.load;
  settings.on_warning = [&](const std::string& text) { warnings.push_back(text); };
  const tessera::Scene scene = load_models(options, settings);
  for (const tessera::MaterialId id : scene.materials()) materials.push_back(scene.get(id).name);
  for (const auto& [name, duration] : scene.animations()) animations.push_back({{"name", name}, {"seconds", duration}});
  for (const tessera::NamedCamera& camera : scene.cameras()) cameras.push_back(camera.name);

  const tessera::Counts counts = scene.counts();
  const tessera::Bounds bounds = scene.bounds();
  Json report{
      {"triangles", counts.triangles},
      {"lines", counts.lines},
      {"points", counts.points},
      {"vertices", counts.vertices},
      {"instances", counts.instances},
      {"meshes", counts.meshes},
      {"textures", counts.textures},
      {"lights", counts.lights},
      {"bounds",
       bounds.isEmpty() ? Json() : Json{{"min", to_json_array(bounds.min())}, {"max", to_json_array(bounds.max())}}},
      {"materials", materials},
      {"cameras", cameras},
      {"animations", animations},
      {"warnings", warnings}};
  for (const tessera::InstanceId id : options.ids ? scene.instances() : std::vector<tessera::InstanceId>())
    report["ids"].push_back({{"id", id.number()}, {"name", scene.get(id).name}});
  if (options.json) {
    std::cout << report.dump(2, ' ', true, Json::error_handler_t::replace) << '\n';
  } else {
    print_as_text(report);
  }
}

}  // namespace cli
