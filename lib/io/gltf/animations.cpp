// Converts glTF animation channels and their samplers to keyframe tracks.
#include "io/gltf/animations.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <map>
#include <string_view>

#include "io/gltf/accessor.h"

namespace tessera::gltf {
namespace {

// Finding a fault and its JSON path can take a pass over the whole file, so reading stops after this many.
constexpr int max_damaged_animations = 32;

class TrackReader {
 public:
  TrackReader(Document& document, std::span<const Rig::Node> nodes) : document_(document), nodes_(nodes) {}

  std::vector<Track> read(const Value& animation) {
    constexpr std::array<std::string_view, 4> paths{"translation", "rotation", "scale", "weights"};
    std::vector<Track> tracks;
    for (const Value& channel : animation["channels"].elements()) {
      const Value target = channel["target"];
      const auto* path = std::ranges::find(paths, target["path"].string());
      if (!target["node"] || path == paths.end()) {
        document_.loader.warn("an animation of something other than a node is left out");
        continue;
      }
      Track& track = tracks.emplace_back();
      track.node = static_cast<int>(target["node"].index_in(document_["nodes"]));
      track.property = static_cast<Track::Property>(path - paths.begin());
      if (nodes_[track.node].matrix && track.property != Track::weights)
        document_.loader.warn("an animated node has a matrix, and so stands still");
      read_keyframes(channel["sampler"].lookup_in(animation["samplers"]), track);
    }
    return tracks;
  }

 private:
  struct Keys {
    std::shared_ptr<const std::vector<float>> values;
    bool is_sorted;
  };

  void read_keyframes(const Value& sampler, Track& track) {
    constexpr std::array<std::string_view, 3> kinds{"STEP", "LINEAR", "CUBICSPLINE"};
    const auto* kind = std::ranges::find(kinds, sampler["interpolation"].string("LINEAR"));
    if (kind == kinds.end()) sampler["interpolation"].fail("must be STEP, LINEAR or CUBICSPLINE");
    track.interpolation = static_cast<Track::Interpolation>(kind - kinds.begin());

    const int width = std::array{3, 4, 3, 1}[track.property];
    const Keys& times = keys(sampler["input"], 1);
    if (times.values->empty() || !times.is_sorted)
      sampler["input"].fail("the times must increase, and there must be one");
    track.times = times.values;
    track.values = keys(sampler["output"], width).values;
    const std::size_t needed = track.times->size() * (track.interpolation == Track::cubic ? 3 : 1),
                      count = track.values->size() / width;
    if (track.property == Track::weights ? count % needed != 0 : count != needed)
      sampler["output"].fail("has ", count, " values for ", track.times->size(), " times");
    // Each pose gives every channel its own copy of the morph weights.
    if (track.property == Track::weights)
      document_.loader.count_against(&LoadLimits::bytes, count / needed * sizeof(double));
  }

  // Each accessor is read and checked only once, since many tracks share their keyframes.
  const Keys& keys(const Value& reference, int width) {
    Keys& known = keys_[{reference.integer(), width}];
    if (known.values) return known;
    std::vector<float> values = Accessor(document_, reference, width, width).floats();
    if (!std::ranges::all_of(values, [](float value) { return std::isfinite(value); }))
      reference.fail("the accessor has a number that is not finite");
    known.is_sorted = std::ranges::is_sorted(values);
    known.values = std::make_shared<std::vector<float>>(std::move(values));
    return known;
  }

  Document& document_;
  std::span<const Rig::Node> nodes_;
  std::map<std::pair<std::uint64_t, int>, Keys> keys_;
};

}  // namespace

std::vector<Rig::Clip> read_animations(Document& document, std::span<const Rig::Node> nodes) {
  const Value animations = document["animations"];
  std::vector<Rig::Clip> clips;
  int damaged = 0;
  const auto tolerate = [&](const std::string& consequence, const auto& read) {
    try {
      read();
    } catch (const InvalidValue& error) {
      ++damaged;
      document.loader.warn(consequence + ": " + error.fault());
    }
  };

  tolerate("the animations are damaged, and are left out", [&] {
    document.count_objects(animations.size());
    clips.resize(animations.size());
  });
  TrackReader reader(document, nodes);
  for (std::size_t i = 0; i < clips.size(); ++i) {
    if (damaged == max_damaged_animations) {
      document.loader.warn(text(damaged, " animations are damaged, and those from number ", i, " on move nothing"));
      break;
    }
    Rig::Clip& clip = clips[i];
    tolerate(text("animation ", i, " is damaged, and moves nothing"), [&] {
      clip.animation.name = animations.element(i)["name"].string("");
      clip.tracks = reader.read(animations.element(i));
    });
    for (const Track& track : clip.tracks)
      clip.animation.duration = std::max<double>(clip.animation.duration, track.times->back());
  }
  return clips;
}

}  // namespace tessera::gltf
