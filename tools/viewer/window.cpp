// Blits images to an SDL window in software, and draws the text overlay.
#include "window.h"

#include <stb/stb_easy_font.h>

#include <algorithm>
#include <array>
#include <stdexcept>
#include <vector>

namespace viewer {
namespace {

template <class T>
T* checked(T* result) {
  if (result == nullptr) throw std::runtime_error(SDL_GetError());
  return result;
}

void draw_text(std::string text, SDL_Surface* surface) {
  struct Corner {
    float x, y, z, color;
  };
  constexpr int margin = 6, strokes_per_letter = 16;
  std::ranges::replace_if(
      text, [](char c) { return c != '\n' && (c < ' ' || c > '~'); }, '?');
  std::vector<std::array<Corner, 4>> strokes(text.size() * strokes_per_letter);
  strokes.resize(stb_easy_font_print(margin, margin, text.data(), nullptr, strokes.data(),
                                     static_cast<int>(strokes.size() * sizeof(strokes[0]))));

  const SDL_Rect panel{0, 0, stb_easy_font_width(text.data()) + 2 * margin, stb_easy_font_height(text.data()) + margin};
  SDL_FillRect(surface, &panel, SDL_MapRGB(surface->format, 24, 24, 24));
  for (const auto& corners : strokes) {
    const SDL_Rect stroke{static_cast<int>(corners[0].x), static_cast<int>(corners[0].y),
                          static_cast<int>(corners[2].x - corners[0].x), static_cast<int>(corners[2].y - corners[0].y)};
    SDL_FillRect(surface, &stroke, SDL_MapRGB(surface->format, 240, 240, 240));
  }
}

}  // namespace

Window::Video::Video() {
  SDL_SetHint(SDL_HINT_FRAMEBUFFER_ACCELERATION, "0");  // OpenGL may not be available
  if (SDL_Init(SDL_INIT_VIDEO) != 0) throw std::runtime_error(SDL_GetError());
  // Without a display, SDL falls back to an invisible offscreen window.
  if (std::string(SDL_GetCurrentVideoDriver()) == "offscreen") throw std::runtime_error("there is no display");
}

Window::Window(tessera::Size size)
    : window_(checked(SDL_CreateWindow("Tessera", SDL_WINDOWPOS_UNDEFINED, SDL_WINDOWPOS_UNDEFINED, size.width,
                                       size.height, SDL_WINDOW_RESIZABLE)),
              SDL_DestroyWindow) {}

tessera::Size Window::size() const {
  tessera::Size size;
  SDL_GetWindowSize(window_.get(), &size.width, &size.height);
  return size;
}

void Window::set_title(const std::string& title) { SDL_SetWindowTitle(window_.get(), title.c_str()); }

void Window::show(const tessera::Image<tessera::Rgba8>& image, const std::string& text) {
  SDL_Surface* surface = checked(SDL_GetWindowSurface(window_.get()));
  if (const auto [width, height] = image.size(); !image.empty()) {
    SDL_Surface* pixels = checked(SDL_CreateRGBSurfaceWithFormatFrom(
        const_cast<tessera::Rgba8*>(image.pixels().data()), width, height, 32, 4 * width, SDL_PIXELFORMAT_RGBA32));
    SDL_SetSurfaceBlendMode(pixels, SDL_BLENDMODE_NONE);
    SDL_BlitScaled(pixels, nullptr, surface, nullptr);
    SDL_FreeSurface(pixels);
  }
  draw_text(text, surface);
  SDL_UpdateWindowSurface(window_.get());
}

}  // namespace viewer
