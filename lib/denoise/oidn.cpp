#include "denoise/oidn.h"

#include <tessera/error.h>

#include <memory>
#include <new>

#include "core/check.h"
#include "core/threads.h"
#include "denoise/oidn_api.h"

namespace tessera {
namespace {

// The library wants a pixel's three values to be adjacent.
struct Pixel {
  Xyz color, albedo, normal;
};

void for_each_pixel(NoisyFrame& frame, Buffer<Pixel>& pixels, const auto& visit) {
  const int width = frame.size().width;
  const Planes planes = frame.planes();
  parallel_for(frame.size().height, [&](std::size_t y) {
    for (int x = 0; x < width; ++x) {
      for (int c = 0; c < 3; ++c)
        visit(pixels[y * width + x], c,
              [&](int first) -> float& { return planes[first + c][y * planes.row_stride + x]; });
    }
  });
}

void check_device(oidn::Device* device) {
  const char* message = nullptr;
  const int error = oidn::api().get_device_error(device, &message);
  if (error == oidn::out_of_memory) throw std::bad_alloc();
  if (error == oidn::cancelled) check_interrupt();
  if (error != oidn::no_error) throw Error(text("Open Image Denoise failed: ", message != nullptr ? message : ""));
}

bool continues(void* interrupt, double /*progress*/) { return !static_cast<Interrupt*>(interrupt)->is_due(); }

void run_filter(Buffer<Pixel>& pixels, Size size, bool has_clean_guides, int threads) {
  const oidn::Api& api = oidn::api();
  const std::unique_ptr<oidn::Device, decltype(api.release_device)> device(api.new_device(oidn::cpu_device),
                                                                           api.release_device);
  if (!device) check_device(nullptr);
  api.set_device_int(device.get(), "numThreads", threads);
  api.set_device_bool(device.get(), "setAffinity", false);  // Otherwise it pins the threads of the whole program.
  api.commit_device(device.get());
  check_device(device.get());

  const std::unique_ptr<oidn::Filter, decltype(api.release_filter)> filter(api.new_filter(device.get(), "RT"),
                                                                           api.release_filter);
  check_device(device.get());
  for (const auto& [name, offset] : {std::pair{"color", offsetof(Pixel, color)},
                                     {"albedo", offsetof(Pixel, albedo)},
                                     {"normal", offsetof(Pixel, normal)},
                                     {"output", offsetof(Pixel, color)}})
    api.set_image(filter.get(), name, pixels.data(), oidn::float3_format, size.width, size.height, offset,
                  sizeof(Pixel), 0);
  api.set_filter_bool(filter.get(), "hdr", true);
  // The radiance is exposed already. The library's own exposure would differ between the regions of one frame.
  api.set_filter_float(filter.get(), "inputScale", 1);
  api.set_filter_bool(filter.get(), "cleanAux", has_clean_guides);
  Interrupt interrupt = current_interrupt() != nullptr ? *current_interrupt() : Interrupt{};
  api.set_progress_monitor(filter.get(), continues, &interrupt);
  isolate_from_cancellation([&] {
    api.commit_filter(filter.get());
    api.execute_filter(filter.get());
  });
  check_device(device.get());
}

}  // namespace

bool has_oidn() { return oidn::api().failure.empty(); }

void require_oidn() {
  if (has_oidn()) return;
  throw Error(text("the denoiser oidn needs Open Image Denoise 2, which could not be loaded (", oidn::api().failure,
                   "). Install it, for example with `micromamba create -p FOLDER -c conda-forge openimagedenoise`, and "
                   "set the environment variable TESSERA_OIDN to that folder. The denoiser filter needs no library"));
}

void denoise_with_oidn(NoisyFrame& frame, bool has_clean_guides, int threads) {
  Buffer<Pixel> pixels(static_cast<std::size_t>(area_of(frame.size())));
  for_each_pixel(frame, pixels, [](Pixel& pixel, int c, const auto& plane) {
    pixel.color[c] = plane(NoisyFrame::radiance);
    pixel.albedo[c] = plane(NoisyFrame::albedo);
    pixel.normal[c] = plane(NoisyFrame::normal);
  });
  run_filter(pixels, frame.size(), has_clean_guides, threads);
  for_each_pixel(frame, pixels,
                 [](const Pixel& pixel, int c, const auto& plane) { plane(NoisyFrame::radiance) = pixel.color[c]; });
}

}  // namespace tessera
