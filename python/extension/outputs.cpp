#include "outputs.h"

namespace tessera::python {
namespace {

// Calls `f` with the index, the name and the members of each output.
void for_each_output(const auto& f) {
  int index = 0;
#define TESSERA_OUTPUT(name, member) f(index++, name, &Outputs::member, &FrameView::member, &Frame::member)
  TESSERA_OUTPUT("rgb", rgb);
  TESSERA_OUTPUT("rgba", color);
  TESSERA_OUTPUT("linear", linear);
  TESSERA_OUTPUT("depth", depth);
  TESSERA_OUTPUT("normals", normals);
  TESSERA_OUTPUT("shading_normals", shading_normals);
  TESSERA_OUTPUT("positions", positions);
  TESSERA_OUTPUT("instance_ids", instance_ids);
  TESSERA_OUTPUT("triangle_ids", triangle_ids);
  TESSERA_OUTPUT("labels", labels);
  TESSERA_OUTPUT("motion", motion);
  TESSERA_OUTPUT("base_color", base_color);
  TESSERA_OUTPUT("uv", uv);
  TESSERA_OUTPUT("sampled", sampled);
  TESSERA_OUTPUT("warped_depth", warped_depth);
  TESSERA_OUTPUT("guide_albedo", guide_albedo);
  TESSERA_OUTPUT("guide_normals", guide_normals);
#undef TESSERA_OUTPUT
}

int index_of_output(nb::handle value, const Name& argument) {
  static const std::string names = [] {
    std::string all;
    for_each_output([&](int index, const char* name, auto...) { all += (index > 0 ? " " : "") + std::string(name); });
    return all;
  }();
  return read_choice(value, argument, names);
}

template <class Pixel>
using ViewMember = ImageView<Pixel> FrameView::*;

}  // namespace

Targets::Targets(const nb::tuple& outputs, const nb::dict& out, Size size, std::optional<std::size_t> batch)
    : is_batch_(batch.has_value()) {
  static const Name out_name("out");
  Shape shape{static_cast<std::size_t>(size.height), static_cast<std::size_t>(size.width)};
  if (batch) shape.insert(shape.begin(), *batch);
  unsigned wanted = 0;
  for (const nb::handle name : outputs) wanted |= 1U << index_of_output(name, "each of outputs");
  for (const auto [name, array] : out) wanted |= 1U << index_of_output(name, "each key of out");

  for_each_output([&]<class Pixel>(int index, const char* name, auto, ViewMember<Pixel>, auto) {
    if ((wanted >> index & 1) == 0) return;
    const nb::str key(name);
    const nb::object array = out.contains(key) ? out[key] : new_array(layout_of<Pixel>(), shape);
    buffers_.emplace_back(index, Buffer(array, {name, &out_name})).second.check_images(layout_of<Pixel>(), shape, true);
    arrays[key] = array;
  });
}

FrameView Targets::view(std::size_t index) const {
  FrameView images;
  for (const std::pair<int, Buffer>& target : buffers_) {
    for_each_output([&]<class Pixel>(int output, const char*, auto, ViewMember<Pixel> image, auto) {
      if (output == target.first)
        images.*image = target.second.image_at<Pixel>(is_batch_ ? std::optional(index) : std::nullopt);
    });
  }
  return images;
}

Outputs read_outputs(const nb::tuple& outputs) {
  Outputs chosen{.color = false};
  for (const nb::handle name : outputs) {
    const int wanted = index_of_output(name, "each of outputs");
    for_each_output([&](int index, const char*, auto flag, auto...) { chosen.*flag |= index == wanted; });
  }
  return chosen;
}

nb::dict to_arrays(Frame frame) {
  nb::dict arrays;
  for_each_output([&](int, const char* name, auto, auto, auto image) {
    if (!(frame.*image).empty()) arrays[name] = to_array(std::move(frame.*image));
  });
  return arrays;
}

}  // namespace tessera::python
