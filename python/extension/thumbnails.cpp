// Silhouette framing and thumbnails.
#include <nanobind/stl/vector.h>

#include "bindings.h"
#include "edited_scene.h"
#include "outputs.h"
#include "renderers.h"
#include "settings.h"

namespace tessera::python {

TESSERA_FIELDS(ViewAngle, TESSERA_FIELD(azimuth), TESSERA_FIELD(elevation));
TESSERA_FIELDS(SilhouetteFraming, TESSERA_FIELD(aspect), TESSERA_FIELD(up), TESSERA_FIELD(fov),
               TESSERA_FIELD(projection), TESSERA_FIELD(margin));

namespace {

template <Record T>
T record_of(const nb::dict& keywords) {
  T record;
  read_fields(record, keywords);
  return record;
}

std::vector<Scene> poses_of(const nb::tuple& scenes) {
  std::vector<Scene> poses;
  for (const nb::handle scene : scenes) poses.push_back(scene_of(scene));
  return poses;
}

std::vector<Camera> views(const nb::tuple& scenes, const std::vector<nb::dict>& angles, const nb::dict& framing) {
  std::vector<ViewAngle> read_angles(angles.size());
  std::ranges::transform(angles, read_angles.begin(), record_of<ViewAngle>);
  return without_gil([&, poses = poses_of(scenes), options = record_of<SilhouetteFraming>(framing)] {
    return frame_views(poses, read_angles, options);
  });
}

std::vector<Camera> turntable(const nb::tuple& scenes, std::size_t frames, const nb::dict& framing) {
  return without_gil(
      [frames, poses = poses_of(scenes), start = record_of<ViewAngle>(framing),
       options = record_of<SilhouetteFraming>(framing)] { return frame_turntable(poses, frames, start, options); });
}

std::vector<nb::dict> standard_angles(const nb::dict& first) {
  std::vector<nb::dict> angles;
  for (const ViewAngle angle : standard_views(record_of<ViewAngle>(first))) angles.push_back(write(angle));
  return angles;
}

// Runs one of the thumbnail functions. `look` has the keywords that are no settings.
nb::list run_thumbnail(const nb::dict& look, const nb::dict& keywords, const Outputs& outputs,
                       const std::function<void(Renderer&, const ThumbnailOptions&)>& work) {
  refuse_call_from_callback();
  ThumbnailOptions options{.view = record_of<ViewAngle>(look),
                           .framing = record_of<SilhouetteFraming>(look),
                           .clay = as<bool>(look["clay"], "clay")};
  Renderer renderer(read_options(look["threads"], nb::none()));
  Call call;
  FrameSettings frame(keywords, &call, options.settings);
  frame.settings.outputs = outputs;
  options.settings = frame.settings;
  frame.run([&] { call.run(options.settings.stop_token, [&] { work(renderer, options); }); });
  return frame.warnings.list();
}

// Without `frames`, it returns one thumbnail.
nb::tuple thumbnails(nb::handle scene_value, nb::handle frames_value, const nb::dict& look, const nb::dict& keywords,
                     const nb::tuple& outputs) {
  const Scene scene = scene_of(scene_value);
  const auto count = as<std::optional<std::uint32_t>>(frames_value, "frames");
  std::vector<Frame> frames(1);
  const nb::list warnings =
      run_thumbnail(look, keywords, read_outputs(outputs), [&](Renderer& renderer, const ThumbnailOptions& options) {
        if (count) frames = renderer.thumbnail_turntable(scene, *count, options);
        if (!count) frames[0] = renderer.thumbnail(scene, options);
      });
  nb::list results;
  for (Frame& frame : frames) {
    const Stats stats = frame.stats;
    results.append(nb::make_tuple(to_arrays(std::move(frame)), stats));
  }
  return nb::make_tuple(results, warnings);
}

nb::tuple sheet(nb::handle scene_value, const nb::dict& look, const nb::dict& keywords) {
  const Scene scene = scene_of(scene_value);
  Image<Rgba8> image;
  const nb::list warnings = run_thumbnail(look, keywords, {}, [&](Renderer& renderer, const ThumbnailOptions& options) {
    image = renderer.thumbnail_sheet(scene, options);
  });
  return nb::make_tuple(to_array(std::move(image)), warnings);
}

}  // namespace

void bind_thumbnails(nb::module_& module) {
  module.def("frame_views", views)
      .def("frame_turntable", turntable)
      .def("standard_views", standard_angles)
      .def("thumbnails", thumbnails)
      .def("thumbnail_sheet", sheet);
}

}  // namespace tessera::python
