// Saving, comparing and previewing images.
#include "arrays.h"
#include "bindings.h"
#include "call.h"

namespace tessera::python {
namespace {

// Calls `f` with the array as an image of the pixel type that its dtype and channels give.
template <class... Pixels>
void visit_as(nb::handle array, const char* expected, const auto& f) {
  const Buffer buffer(array, "image");
  const Shape shape = buffer.shape();
  const auto fits = [&](const Layout& layout) {
    return shape.size() >= 2 && buffer.holds(layout) && shape == layout.with_channels({shape[0], shape[1]});
  };
  if (!((fits(layout_of<Pixels>()) && (f(buffer.image<const Pixels>()), true)) || ...))
    refuse_value("image", expected, array);
}

void visit_image(nb::handle array, const auto& f) {
  visit_as<Rgb8, Rgba8, std::uint8_t, std::uint16_t, std::uint32_t, float, Xy, Xyz, RgbaFloat, XyzDouble>(
      array,
      "(H, W), (H, W, 3) or (H, W, 4) of uint8; (H, W) of uint16 or int32; or (H, W) or (H, W, 2 to 4) of floats", f);
}

void save_image(nb::handle array, nb::handle path) {
  const std::filesystem::path file = as<std::string>(path, "path");
  visit_image(array, [&](auto image) { without_gil([&] { save(image, file); }); });
}

nb::bytes encode(nb::handle array, nb::handle format_value) {
  const auto format = as<std::string>(format_value, "format");
  std::vector<std::uint8_t> bytes;
  visit_image(array, [&](auto image) { without_gil([&] { bytes = encode_image(image, format); }); });
  return nb::bytes(bytes.data(), bytes.size());
}

nb::object sheet_of(const nb::tuple& arrays, int columns) {
  std::vector<Image<Rgba8>> images;
  for (const nb::handle array : arrays) images.push_back(Buffer(array, "images").to_rgba());
  return to_array(without_gil([&] { return make_sheet(images, columns); }));
}

// The package uses a writer from one thread only.
void bind_animation_writer(nb::module_& module) {
  nb::class_<AnimationWriter>(module, "AnimationWriter")
      .def_static("of", [](nb::handle path, double fps) { return AnimationWriter(as<std::string>(path, "path"), fps); })
      .def("add",
           [](AnimationWriter& self, nb::handle array) {
             without_gil([&, image = Buffer(array, "frames").to_rgba()] { self.add(image); });
           })
      .def("finish", [](AnimationWriter& self) { without_gil([&] { self.finish(); }); });
}

nb::tuple compare_images(nb::handle first_value, nb::handle second_value, int tolerance) {
  const Image<Rgba8> first = Buffer(first_value, "first").to_rgba(), second = Buffer(second_value, "second").to_rgba();
  Comparison result = without_gil([&] { return compare(first, second, tolerance); });
  return nb::make_tuple(result.psnr, result.differing_share, to_array(std::move(result.difference)));
}

template <class Pixel, Image<Rgba8> (*Preview)(ImageView<const Pixel>)>
nb::object preview(nb::handle array) {
  const Buffer buffer(array, "image");
  return to_array(without_gil([image = buffer.image<const Pixel>()] { return Preview(image); }));
}

nb::tuple quantize(nb::handle array, double scale) {
  Quantized result;
  visit_as<float, std::uint32_t>(array, "(H, W) of floats or integers", [&]<class Pixel>(ImageView<Pixel> image) {
    if constexpr (std::is_floating_point_v<Pixel>) {
      result = to_16_bits(image, scale);
    } else {
      result = to_16_bits(image);
    }
  });
  return nb::make_tuple(to_array(std::move(result.values)), result.lost);
}

// Mixes each pixel with `background` by its alpha, in all four bytes, as OpenGL's MSAA resolve does at a silhouette.
void mix_with_background(nb::handle array, nb::handle background_value) {
  const auto background = as<Rgba8>(background_value, "background");
  const Buffer buffer(array, "image");
  for (Rgba8& pixel : buffer.span<Rgba8>()) {
    const int alpha = pixel.a;
    if (alpha == 255) continue;
    const auto mix = [&](int over, int under) {
      return std::uint8_t((over * alpha + under * (255 - alpha) + 127) / 255);
    };
    pixel = alpha == 0 ? background
                       : Rgba8{mix(pixel.r, background.r), mix(pixel.g, background.g), mix(pixel.b, background.b),
                               mix(255, background.a)};
  }
}

}  // namespace

void bind_images(nb::module_& module) {
  bind_animation_writer(module);
  module.def("save", save_image)
      .def("make_sheet", sheet_of)
      .def("encode_image", encode)
      .def("compare", compare_images)
      .def("to_16_bits", quantize)
      .def("mix_with_background", mix_with_background)
      .def("preview_depth", preview<float, preview_depth>)
      .def("preview_ids", preview<std::uint32_t, preview_ids>)
      .def("preview_normals", preview<Xyz, preview_normals>)
      .def("preview_positions", preview<XyzDouble, preview_positions>)
      .def("preview_motion", preview<Xy, preview_motion>)
      .def("preview_uv", preview<Xy, preview_uv>)
      .def("preview_color", preview<RgbaFloat, preview_color>);
}

}  // namespace tessera::python
