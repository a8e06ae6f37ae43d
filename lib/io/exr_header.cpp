#if TESSERA_OPENEXR

#include "io/exr_header.h"

#include <ImfChannelList.h>
#include <ImfPartType.h>
#include <ImfStandardAttributes.h>
#include <tessera/error.h>

#include <Eigen/LU>
#include <algorithm>
#include <map>
#include <vector>

#include "io/tokenizer.h"

namespace tessera::exr {
namespace {

// Returns the layers of a part that have colour or luminance.
std::vector<Layer> layers_of(const Imf::Header& header, int part) {
  std::map<std::string, std::map<std::string, std::string>> groups;  // By prefix, and then by suffix in lower case.
  for (auto channel = header.channels().begin(); channel != header.channels().end(); ++channel) {
    const std::string name = channel.name();
    const std::size_t dot = name.rfind('.');
    groups[name.substr(0, dot == std::string::npos ? 0 : dot)].try_emplace(lower_case(name.substr(dot + 1)), name);
  }
  std::vector<Layer> layers;
  for (auto& [prefix, group] : groups) {
    const auto find = [&group = group](const char* letter, const char* word = "") {
      return group.contains(letter) ? group[letter] : group.contains(word) ? group[word] : "";
    };
    if (!find("r", "red").empty()) {
      layers.push_back({part, prefix, Layer::rgb, {find("r", "red"), find("g", "green"), find("b", "blue")}});
    } else if (group.contains("y") && (prefix.empty() || !group.contains("x"))) {  // With an X, it is a vector.
      const bool has_chroma = group.contains("ry") || group.contains("by");
      layers.push_back({part, prefix, has_chroma ? Layer::luminance_chroma : Layer::luminance, {find("y")}});
    }
  }
  return layers;
}

// Returns the names of the layer's part and of the layer, as far as they exist.
std::string full_name(const Layer& layer, const Imf::Header& header) {
  if (!header.hasName() || layer.name.starts_with(header.name())) return layer.name;
  return layer.name.empty() ? header.name() : header.name() + "." + layer.name;
}

// True for the names that renderers give to the finished picture, as opposed to one of its passes.
bool is_beauty_pass(const std::string& name) {
  const std::string last = lower_case(name.substr(name.rfind('.') + 1));
  return std::ranges::count(std::array{"", "rgb", "rgba", "combined", "beauty", "image", "c"}, last) > 0;
}

Eigen::Vector3d xyz_of(const Imath::V2f& xy) { return {xy.x, xy.y, 1.0 - xy.x - xy.y}; }
Eigen::Vector3d white_of(const Imath::V2f& xy) { return xyz_of(xy) / xy.y; }

Eigen::Matrix3d rgb_to_xyz(const Imf::Chromaticities& space) {
  Eigen::Matrix3d primaries;
  primaries << xyz_of(space.red), xyz_of(space.green), xyz_of(space.blue);
  return primaries * (primaries.inverse() * white_of(space.white)).asDiagonal();
}

// Bradford's chromatic adaptation, in XYZ.
Eigen::Matrix3d adaptation(const Imath::V2f& from, const Imath::V2f& to) {
  const Eigen::Matrix3d cones{{0.8951, 0.2664, -0.1614}, {-0.7502, 1.7135, 0.0367}, {0.0389, -0.0685, 1.0296}};
  return cones.inverse() * (cones * white_of(to)).cwiseQuotient(cones * white_of(from)).asDiagonal() * cones;
}

}  // namespace

Layer choose_layer(std::span<const Imf::Header* const> parts, const HdrCallbacks& callbacks) {
  std::vector<Layer> layers;
  for (int part = 0; part < std::ssize(parts); ++part) {
    if (parts[part]->hasType() && Imf::isDeepData(parts[part]->type())) continue;
    for (Layer& layer : layers_of(*parts[part], part)) {
      // OpenEXR reconstructs subsampled chroma only in the first part.
      if (layer.kind != Layer::luminance_chroma || part == 0) layers.push_back(std::move(layer));
    }
  }
  if (layers.empty()) throw Error("it has no flat layer with the channels R, G and B, or Y");

  const auto name_of = [&](const Layer& layer) { return full_name(layer, *parts[layer.part]); };
  const auto is_named_as_picture = [&](const Layer& layer) {
    return is_beauty_pass(name_of(layer)) || (parts.size() == 1 && layer.name.empty());
  };
  Layer best = std::ranges::min(layers, {}, [&](const Layer& layer) {
    return std::tuple(!is_named_as_picture(layer), layer.kind, layer.part, !layer.name.empty());
  });
  if (layers.size() > 1 && !is_named_as_picture(best))
    callbacks.warn("it has several layers, of which " + in_quotes(name_of(best)) + " is used");
  return best;
}

std::optional<Eigen::Matrix3f> to_rec709(const Imf::Header& header, const HdrCallbacks& callbacks) {
  if (!Imf::hasChromaticities(header)) return std::nullopt;
  const Imf::Chromaticities& space = Imf::chromaticities(header);
  const Imf::Chromaticities rec709;
  // A file of CIE XYZ values has an equal-energy white by convention, which says nothing about its light.
  const bool is_xyz =
      space.red == Imath::V2f(1, 0) && space.green == Imath::V2f(0, 1) && space.blue == Imath::V2f(0, 0);
  const Imath::V2f neutral = Imf::hasAdoptedNeutral(header) ? Imf::adoptedNeutral(header)
                             : is_xyz                       ? rec709.white
                                                            : space.white;
  const Eigen::Matrix3f matrix =
      (rgb_to_xyz(rec709).inverse() * adaptation(neutral, rec709.white) * rgb_to_xyz(space)).cast<float>();
  if (!matrix.allFinite()) {
    callbacks.warn("its chromaticities are not valid, so those of Rec. 709 are assumed");
    return std::nullopt;
  }
  // Programs round the chromaticities of Rec. 709 in different ways.
  constexpr float rounding = 2e-3f;
  return matrix.isIdentity(rounding) ? std::nullopt : std::optional(matrix);
}

Imath::Box2i map_window(const Imf::Header& header) {
  const Imath::Box2i &data = header.dataWindow(), &display = header.displayWindow();
  const auto holds = [](const Imath::Box2i& outer, const Imath::Box2i& inner) {
    return outer.intersects(inner.min) && outer.intersects(inner.max);
  };
  // A file that is marked as an environment map spans its data window, by OpenEXR's definition. Any other may be
  // cropped or have overscan.
  return !Imf::hasEnvmap(header) && (holds(display, data) || holds(data, display)) ? display : data;
}

}  // namespace tessera::exr

#endif
