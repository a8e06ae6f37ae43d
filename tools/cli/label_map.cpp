#include "label_map.h"

#include <tessera/error.h>

#include <cmath>
#include <limits>
#include <map>
#include <nlohmann/json.hpp>
#include <set>

#include "text_file.h"
#include "values.h"

namespace cli {
namespace {

// JSON has one type of number, so 3.0 and 3e0 are the label 3. Tables that are exported to JSON may have "3".
std::optional<std::uint32_t> to_label(const nlohmann::json& value) {
  const double number = value.is_number()   ? value.get<double>()
                        : value.is_string() ? to_number(value.get<std::string>()).value_or(-1)
                                            : -1;
  if (number < 0 || number > std::numeric_limits<std::uint32_t>::max() || number != std::floor(number))
    return std::nullopt;
  return static_cast<std::uint32_t>(number);
}

std::map<std::string, std::uint32_t> read_labels(const std::string& file) {
  const std::string expected = R"(this is not a JSON object of names and labels, such as {"cup": 3})";
  nlohmann::json json;
  try {
    json = nlohmann::json::parse(read_text(file));
  } catch (const nlohmann::json::exception& error) {
    constexpr std::size_t max_length = 160;  // The cause quotes the text that was read last.
    const std::string cause = error.what();
    throw tessera::FileError(file, expected + ":" + cause.substr(cause.find(']') + 1, max_length));
  }
  if (!json.is_object()) throw tessera::FileError(file, expected);

  std::map<std::string, std::uint32_t> labels;
  for (const auto& [name, value] : json.items()) {
    const std::optional<std::uint32_t> label = to_label(value);
    if (!label)
      throw tessera::FileError(file, "the label of '" + name + "' is not a whole number from 0 to 4294967295");
    labels[name] = *label;
  }
  return labels;
}

}  // namespace

void apply_label_map(const std::string& file, tessera::Scene& scene) {
  const std::map<std::string, std::uint32_t> labels = read_labels(file);
  std::set<std::string> unused;
  for (const auto& [name, label] : labels) unused.insert(name);
  for (const tessera::InstanceId id : scene.instances()) {
    tessera::Instance instance = scene.get(id);
    const tessera::ObjectId object = scene.object_of(id);
    const std::string model = object ? scene.get(object).name : instance.name;
    const auto named = labels.find(labels.contains(instance.name) ? instance.name : model);
    unused.erase(model);
    instance.label = named == labels.end() ? 0 : named->second;
    unused.erase(instance.name);
    scene.replace(id, instance);
  }
  if (!unused.empty())
    print_warning(file + ": " + std::to_string(unused.size()) + " of its names are no instance's, such as '" +
                  *unused.begin() + "'");
}

}  // namespace cli
