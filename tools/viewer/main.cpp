// `tessera-viewer`: an interactive model viewer.
#include <tessera/tessera.h>

#include <chrono>
#include <cmath>
#include <filesystem>
#include <iostream>
#include <string>
#include <utility>
#include <vector>

#include "orbit_camera.h"
#include "render_loop.h"
#include "render_options.h"
#include "window.h"

namespace viewer {
namespace {

using namespace tessera;

constexpr const char* other_keys =
    "Drag  orbit;  right drag  look;  wheel  zoom\nW A S D Q E  walk;  F  frame the model\n"
    "Space  play;  N  next animation\nP  save the picture\nH  hide these;  Esc  quit\n";

class Viewer {
 public:
  Viewer(Size size, bool z_up) : window_(size) {
    options_.z_up = z_up;
    render_loop_.configure(options_, size);
  }

  void open(const std::filesystem::path& file) {
    std::string warning;
    scene_ = load(file, {.on_warning = [&](const std::string& message) { warning = "Warning: " + message; },
                         .check_images = true});
    name_ = file.filename().string();
    message_ = warning;
    playing_ = false;
    animation_ = 0;
    seconds_ = 0;
    frame_model();
  }

  void run() {
    using Clock = std::chrono::steady_clock;
    constexpr int idle_delay_ms = 10;
    for (Clock::time_point last = Clock::now(); !quit_;) {
      // Poll instead of using SDL_WaitEvent, which can leave a message in flight to the window. X11 reports that
      // message as an error once the window is closed.
      if (render_loop_.is_idle() && !is_moving()) SDL_Delay(idle_delay_ms);
      const Clock::time_point now = Clock::now();
      try {
        for (SDL_Event event; SDL_PollEvent(&event) != 0;) handle(event);
        advance(std::chrono::duration<double>(now - std::exchange(last, now)).count());
        needs_redraw_ |= render_loop_.update(scene_, orbit_.camera());
      } catch (const Error& error) {
        message_ = error.what();
        needs_redraw_ = true;
      }
      if (std::exchange(needs_redraw_, false)) show();
    }
  }

 private:
  void handle(const SDL_Event& event) {
    constexpr double radians_per_pixel = 0.005, zoom_per_notch = 0.9;
    if (event.type == SDL_QUIT) {
      quit_ = true;
    } else if (event.type == SDL_KEYDOWN && event.key.repeat == 0) {
      press(event.key.keysym.sym);
    } else if (event.type == SDL_MOUSEMOTION && event.motion.state != 0) {
      const double right = radians_per_pixel * event.motion.xrel, down = radians_per_pixel * event.motion.yrel;
      (event.motion.state & SDL_BUTTON_LMASK) != 0 ? orbit_.orbit(right, down) : orbit_.look(right, down);
      render_loop_.invalidate();
    } else if (event.type == SDL_MOUSEWHEEL) {
      orbit_.zoom(std::pow(zoom_per_notch, event.wheel.y));
      render_loop_.invalidate();
    } else if (event.type == SDL_DROPFILE) {
      const std::string file = event.drop.file;
      SDL_free(event.drop.file);
      open(file);
    } else if (event.type == SDL_WINDOWEVENT) {
      if (event.window.event == SDL_WINDOWEVENT_SIZE_CHANGED) render_loop_.configure(options_, window_.size());
      needs_redraw_ = true;
    }
  }

  void press(SDL_Keycode key) {
    needs_redraw_ = true;
    if (options_.press(key)) render_loop_.configure(options_, window_.size());
    if (key == SDLK_ESCAPE) quit_ = true;
    if (key == SDLK_h) shows_keys_ = !shows_keys_;
    if (key == SDLK_f || key == SDLK_z) frame_model();
    if (key == SDLK_p) save_screenshot();
    if (key != SDLK_SPACE && key != SDLK_n) return;

    const std::vector<Animation> animations = scene_.animations();
    playing_ = !animations.empty() && (key == SDLK_n || !playing_);
    if (playing_ && key == SDLK_n) {
      animation_ = (animation_ + 1) % animations.size();
      seconds_ = 0;
    }
    message_ = animations.empty() ? "The model has no animations"
                                  : (playing_ ? "Playing " : "Paused ") + animations[animation_].name;
  }

  [[nodiscard]] static Vec3 walk_direction() {
    const Uint8* down = SDL_GetKeyboardState(nullptr);
    const auto axis = [&](SDL_Keycode more, SDL_Keycode less) {
      return 1.0 * (down[SDL_GetScancodeFromKey(more)] - down[SDL_GetScancodeFromKey(less)]);
    };
    return {axis(SDLK_d, SDLK_a), axis(SDLK_e, SDLK_q), axis(SDLK_s, SDLK_w)};
  }

  [[nodiscard]] bool is_moving() const { return playing_ || !walk_direction().isZero(); }

  void advance(double seconds) {
    constexpr double walk_speed = 0.3;  // per second, in the unit of `OrbitCamera::walk`
    if (!is_moving()) return;
    orbit_.walk(walk_direction() * walk_speed * seconds);
    render_loop_.invalidate();
    if (!playing_) return;
    const double duration = scene_.animations()[animation_].duration;
    seconds_ = duration > 0 ? std::fmod(seconds_ + seconds, duration) : 0;
    scene_.pose(animation_, seconds_);
  }

  void frame_model() {
    const auto [width, height] = window_.size();
    orbit_ = OrbitCamera(scene_.bounds(), 1.0 * width / height, options_.z_up);
    render_loop_.invalidate();
  }

  void save_screenshot() {
    std::string file;
    for (int number = 1; file.empty() || std::filesystem::exists(file); ++number)
      file = "tessera-" + std::to_string(number) + ".png";
    save(render_loop_.image(), file);
    message_ = "Saved " + file;
  }

  void show() {
    const std::string status = render_loop_.status();
    window_.show(render_loop_.image(),
                 status + '\n' + (shows_keys_ ? options_.keys() + other_keys : "H  keys\n") + message_);
    window_.set_title("Tessera: " + name_ + ", " + options_.summary() + ", " + status +
                      (render_loop_.is_idle() ? "" : " ..."));
  }

  Window window_;
  Scene scene_;
  OrbitCamera orbit_;
  RenderOptions options_;
  RenderLoop render_loop_;
  std::string name_ = "no model", message_ = "Drop a glTF, GLB, OBJ, PLY or STL file here";
  std::size_t animation_ = 0;
  double seconds_ = 0;
  bool playing_ = false, shows_keys_ = true, needs_redraw_ = true, quit_ = false;
};

}  // namespace
}  // namespace viewer

int main(int argc, char** argv) try {
  std::vector<std::string> arguments(argv + 1, argv + argc);
  const bool z_up = std::erase(arguments, "--z-up") > 0;
  if (arguments.size() > 1 || (arguments.size() == 1 && arguments[0].starts_with('-'))) {
    std::cerr << "usage: tessera-viewer [--z-up] [MODEL]\n";
    return 2;
  }
  viewer::Viewer app({960, 540}, z_up);
  if (!arguments.empty()) app.open(arguments[0]);
  app.run();
} catch (const std::exception& error) {
  std::cerr << "tessera-viewer: " << error.what() << '\n';
  return 1;
}
