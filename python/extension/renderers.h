// Renderers: frames, batches and frames in flight.
#pragma once

#include "call.h"

namespace tessera::python {

// A renderer that can be stopped at the end of the program, even if Python never destroys it.
class OwnedRenderer {
 public:
  explicit OwnedRenderer(const RendererOptions& options);
  OwnedRenderer(const OwnedRenderer&) = delete;
  OwnedRenderer& operator=(const OwnedRenderer&) = delete;
  ~OwnedRenderer();

  // Returns the renderer, unless this thread is in a callback of a frame.
  Renderer& get();

  // Stops all calls and frames in flight, before the program's static objects are destroyed.
  static void stop_all();

 private:
  std::optional<Renderer> renderer_;
};

RendererOptions read_options(nb::handle threads, nb::handle simd);

void bind_renderers(nb::module_& module);

}  // namespace tessera::python
