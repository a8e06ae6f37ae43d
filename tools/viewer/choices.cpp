#include "choices.h"

#include <tessera/image_tools.h>

#include <array>

namespace viewer {
namespace {

using namespace tessera;

constexpr std::array mode_names{"raster", "hybrid", "ray", "path"};

struct Switch {
  char key;
  const char* name;
  bool Choices::*state;
};

constexpr std::array<Switch, 7> switches{{{'r', "reuse", &Choices::reuse},
                                          {'t', "selective sampling", &Choices::selective},
                                          {'y', "dynamic resolution", &Choices::dynamic_resolution},
                                          {'u', "forwarding", &Choices::forwarding},
                                          {'o', "occlusion culling", &Choices::occlusion},
                                          {'m', "MSAA", &Choices::msaa},
                                          {'b', "balancing for 30 fps", &Choices::balanced}}};

struct Picture {
  const char* name;
  bool Outputs::*output;
  Image<Rgba8> (*of)(const Frame& frame);
};

constexpr std::array<Picture, 8> pictures{
    {{"colour", &Outputs::color, [](const Frame& f) { return f.color; }},
     {"depth", &Outputs::depth, [](const Frame& f) { return preview_depth(f.depth); }},
     {"normals", &Outputs::normals, [](const Frame& f) { return preview_normals(f.normals); }},
     {"instance ids", &Outputs::instance_ids, [](const Frame& f) { return preview_ids(f.instance_ids); }},
     {"triangle ids", &Outputs::triangle_ids, [](const Frame& f) { return preview_ids(f.triangle_ids); }},
     {"motion", &Outputs::motion, [](const Frame& f) { return preview_motion(f.motion); }},
     {"sampled and reused", &Outputs::sampled, [](const Frame& f) { return f.sampled; }},
     {"warped depth", &Outputs::warped_depth, [](const Frame& f) { return preview_depth(f.warped_depth); }}}};

}  // namespace

bool Choices::press(int key) {
  for (const Switch& one : switches) {
    if (key != one.key) continue;
    this->*one.state = !(this->*one.state);
    return true;
  }
  const bool is_mode = key >= '1' && key <= '4';
  if (is_mode) mode = static_cast<Mode>(key - '1');
  if (key == 'v') picture = (picture + 1) % pictures.size();
  return is_mode || key == 'v';
}

Settings Choices::settings(Size size) const {
  Settings settings{.size = size,
                    .mode = mode,
                    .outputs = {.color = pictures[picture].output == &Outputs::sampled},
                    .msaa = msaa ? 4 : 1,
                    .occlusion = occlusion ? Occlusion::on : Occlusion::off,
                    .dynamic_resolution = dynamic_resolution,
                    .samples = 1};
  settings.outputs.*pictures[picture].output = true;
  if (reuse) settings.reuse = Reuse{};
  if (selective) settings.selective = Selective{};
  return settings;
}

Image<Rgba8> Choices::picture_of(const Frame& frame) const { return pictures[picture].of(frame); }

std::string Choices::keys() const {
  std::string lines = std::string("1-4  mode: ") + mode_names[static_cast<int>(mode)] +
                      "\nV  picture: " + pictures[picture].name + '\n';
  for (const Switch& one : switches)
    lines += static_cast<char>(one.key - 'a' + 'A') + std::string("  ") + one.name +
             (this->*one.state ? ": on\n" : ": off\n");
  return lines;
}

std::string Choices::summary() const {
  std::string words = std::string(mode_names[static_cast<int>(mode)]) + ", " + pictures[picture].name;
  for (const Switch& one : switches) {
    if (this->*one.state != Choices{}.*one.state) words += (this->*one.state ? ", " : ", no ") + std::string(one.name);
  }
  return words;
}

}  // namespace viewer
