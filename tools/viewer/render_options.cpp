// The viewer's key bindings for modes, output views and feature toggles.
#include "render_options.h"

#include <tessera/image_tools.h>

#include <array>

namespace viewer {
namespace {

using namespace tessera;

constexpr std::array mode_names{"raster", "hybrid", "ray", "path"};

constexpr std::array<std::pair<const char*, Denoise>, 3> denoisers{
    {{"off", Denoise::off}, {"filter", Denoise::filter}, {"the best", Denoise::on}}};

struct Toggle {
  char key;
  const char* name;
  bool RenderOptions::*state;
};

constexpr std::array<Toggle, 8> toggles{{{'r', "reuse", &RenderOptions::reuse},
                                         {'t', "selective sampling", &RenderOptions::selective},
                                         {'y', "dynamic resolution", &RenderOptions::dynamic_resolution},
                                         {'u', "forwarding", &RenderOptions::forwarding},
                                         {'o', "occlusion culling", &RenderOptions::occlusion},
                                         {'m', "MSAA", &RenderOptions::msaa},
                                         {'b', "balancing for 30 fps", &RenderOptions::balanced},
                                         {'z', "Z up", &RenderOptions::z_up}}};

struct OutputView {
  const char* name;
  bool Outputs::*output;
  Image<Rgba8> (*of)(const Frame& frame);
};

constexpr std::array<OutputView, 8> output_views{
    {{"colour", &Outputs::color, [](const Frame& f) { return f.color; }},
     {"depth", &Outputs::depth, [](const Frame& f) { return preview_depth(f.depth); }},
     {"normals", &Outputs::normals, [](const Frame& f) { return preview_normals(f.normals); }},
     {"instance ids", &Outputs::instance_ids, [](const Frame& f) { return preview_ids(f.instance_ids); }},
     {"triangle ids", &Outputs::triangle_ids, [](const Frame& f) { return preview_ids(f.triangle_ids); }},
     {"motion", &Outputs::motion, [](const Frame& f) { return preview_motion(f.motion); }},
     {"sampled and reused", &Outputs::sampled, [](const Frame& f) { return f.sampled; }},
     {"warped depth", &Outputs::warped_depth, [](const Frame& f) { return preview_depth(f.warped_depth); }}}};

}  // namespace

bool RenderOptions::press(int key) {
  for (const Toggle& toggle : toggles) {
    if (key != toggle.key) continue;
    this->*toggle.state = !(this->*toggle.state);
    return true;
  }
  const bool is_mode = key >= '1' && key <= '4';
  if (is_mode) mode = static_cast<Mode>(key - '1');
  if (key == 'v') view_index = (view_index + 1) % output_views.size();
  if (key == 'x') denoiser_index = (denoiser_index + 1) % denoisers.size();
  return is_mode || key == 'v' || key == 'x';
}

Settings RenderOptions::settings(Size size) const {
  Settings settings{.size = size,
                    .mode = mode,
                    .outputs = {.color = output_views[view_index].output == &Outputs::sampled},
                    .msaa = msaa ? 4 : 1,
                    .occlusion = occlusion ? Occlusion::on : Occlusion::off,
                    .dynamic_resolution = dynamic_resolution,
                    .samples = 1,
                    .denoise = denoisers[denoiser_index].second};
  settings.outputs.*output_views[view_index].output = true;
  settings.up = z_up ? Vec3::UnitZ() : Vec3::UnitY();
  if (reuse) settings.reuse = Reuse{};
  if (selective) settings.selective = Selective{};
  return settings;
}

Image<Rgba8> RenderOptions::image_of(const Frame& frame) const { return output_views[view_index].of(frame); }

std::string RenderOptions::keys() const {
  std::string lines = std::string("1-4  mode: ") + mode_names[static_cast<int>(mode)] +
                      "\nV  picture: " + output_views[view_index].name +
                      "\nX  denoiser of path: " + denoisers[denoiser_index].first + '\n';
  for (const Toggle& toggle : toggles)
    lines += static_cast<char>(toggle.key - 'a' + 'A') + std::string("  ") + toggle.name +
             (this->*toggle.state ? ": on\n" : ": off\n");
  return lines;
}

std::string RenderOptions::summary() const {
  std::string words = std::string(mode_names[static_cast<int>(mode)]) + ", " + output_views[view_index].name;
  for (const Toggle& toggle : toggles) {
    if (this->*toggle.state != RenderOptions{}.*toggle.state)
      words += (this->*toggle.state ? ", " : ", no ") + std::string(toggle.name);
  }
  return denoiser_index == 0 ? words : words + ", denoiser: " + denoisers[denoiser_index].first;
}

}  // namespace viewer
