// The viewer's SDL window.
#pragma once

#include <SDL.h>
#include <tessera/image.h>

#include <memory>
#include <string>

namespace viewer {

// A window that shows an image with a text overlay. Throws `std::runtime_error` if SDL fails.
class Window {
 public:
  explicit Window(tessera::Size size);

  [[nodiscard]] tessera::Size size() const;
  void set_title(const std::string& title);

  // Stretches the image to fill the window, and draws `text` over it.
  void show(const tessera::Image<tessera::Rgba8>& image, const std::string& text);

 private:
  struct Video {
    Video();
    Video(const Video&) = delete;
    Video& operator=(const Video&) = delete;
    ~Video() { SDL_Quit(); }
  };

  Video video_;
  std::unique_ptr<SDL_Window, decltype(&SDL_DestroyWindow)> window_;
};

}  // namespace viewer
