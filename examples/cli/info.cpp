#include <tessera/tessera.h>

#include <iomanip>
#include <iostream>
#include <nlohmann/json.hpp>

#include "commands.h"
#include "values.h"

namespace cli {
namespace {

using Json = nlohmann::ordered_json;

Json describe(const tessera::Vec3& point) { return {point.x(), point.y(), point.z()}; }

void print_for_a_person(const Json& report) {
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
      for (const auto& [number, line] : value.items())
        std::cout << "  " << number << ": " << printable(line.get<std::string>()) << '\n';
    }
  }
}

}  // namespace

void info(const Options& options) {
  Json warnings = Json::array(), cameras = Json::array();
  const tessera::Scene scene =
      tessera::load(options.scene, {.on_warning = [&](const std::string& text) { warnings.push_back(text); }});
  for (const tessera::NamedCamera& camera : scene.cameras()) cameras.push_back(camera.name);

  const tessera::Counts counts = scene.counts();
  const tessera::Bounds bounds = scene.bounds();
  const Json report{
      {"triangles", counts.triangles},
      {"vertices", counts.vertices},
      {"instances", counts.instances},
      {"meshes", counts.meshes},
      {"materials", counts.materials},
      {"textures", counts.textures},
      {"lights", counts.lights},
      {"bounds", bounds.isEmpty() ? Json() : Json{{"min", describe(bounds.min())}, {"max", describe(bounds.max())}}},
      {"cameras", cameras},
      {"warnings", warnings}};
  if (options.json) {
    std::cout << report.dump(2, ' ', true, Json::error_handler_t::replace) << '\n';
  } else {
    print_for_a_person(report);
  }
}

}  // namespace cli
