#include "renderers.h"

#include <nanobind/stl/pair.h>
#include <nanobind/stl/vector.h>

#include "bindings.h"
#include "edited_scene.h"
#include "outputs.h"
#include "settings.h"

namespace tessera::python {

TESSERA_FIELDS(Timings, TESSERA_FIELD(total), TESSERA_FIELD(prepare), TESSERA_FIELD(cull), TESSERA_FIELD(setup),
               TESSERA_FIELD(raster), TESSERA_FIELD(resolve), TESSERA_FIELD(light), TESSERA_FIELD(trace),
               TESSERA_FIELD(reuse), TESSERA_FIELD(denoise), TESSERA_FIELD(lens), TESSERA_FIELD(encode),
               TESSERA_FIELD(caller_waited), TESSERA_FIELD(renderer_waited));
TESSERA_FIELDS(CullCounts, TESSERA_FIELD(drawn), TESSERA_FIELD(late), TESSERA_FIELD(outside), TESSERA_FIELD(occluded));
TESSERA_FIELDS(Stats, TESSERA_FIELD(triangles_drawn), TESSERA_FIELD(triangles_culled), TESSERA_FIELD(triangles_binned),
               TESSERA_FIELD(samples_shaded), TESSERA_FIELD(rays), TESSERA_FIELD(path_samples),
               TESSERA_FIELD(drawn_size), TESSERA_FIELD(pixels_sampled), TESSERA_FIELD(pixels_interpolated),
               TESSERA_FIELD(pixels_reused), TESSERA_FIELD(cut), TESSERA_FIELD(change), TESSERA_FIELD(exposure));

namespace {

std::set<OwnedRenderer*>& living_renderers() {
  static auto* renderers = new std::set<OwnedRenderer*>;
  return *renderers;
}

// Returns the size of the images. A size that is out of range throws before any memory is spent on it.
Size image_size(const FrameSettings& frame) {
  const Size size = frame.settings.region ? frame.settings.region->size : frame.settings.size;
  if (std::min(size.width, size.height) < 1 || std::max(size.width, size.height) > max_frame_size) frame.check();
  return size;
}

nb::tuple render(OwnedRenderer& self, nb::handle scene_value, nb::handle camera_value, const nb::dict& keywords,
                 const nb::tuple& outputs, const nb::dict& out) {
  Renderer& renderer = self.get();
  const Scene scene = scene_of(scene_value);
  const Camera camera = camera_of(camera_value);
  Call call;
  FrameSettings frame(keywords, &call);
  const Targets targets(outputs, out, image_size(frame), std::nullopt);
  const FrameView view = targets.view(0);
  Stats stats;
  frame.run([&] {
    call.run(frame.settings.stop_token, [&] { stats = renderer.render(scene, camera, frame.settings, view); });
  });
  return nb::make_tuple(targets.arrays, stats, frame.warnings.list());
}

// Moves an object or an instance in each view. The package has checked the poses, which are 4 x 4 by rows.
void move_in_views(std::vector<View>& views, nb::handle id, const Buffer& poses) {
  using Rows = std::array<double, 16>;
  const std::span matrices = poses.span<const Rows>();
  if (matrices.size() != views.size()) refuse_value("poses", "one pose per view", poses.array());
  const auto move = [&](auto item) {
    for (std::size_t i = 0; i < views.size(); ++i) {
      Transform pose(Eigen::Matrix<double, 4, 4, Eigen::RowMajor>(matrices[i].data()));
      if (!is_affine(pose) || !pose.matrix().allFinite())
        refuse_value(("the pose of view " + std::to_string(i) + " in poses").c_str(),
                     "finite, with a last row of (0, 0, 0, 1)", write(pose));
      pose.makeAffine();
      views[i].scene.set_transform(item, pose);
    }
  };
  nb::isinstance<ObjectId>(id) ? move(nb::cast<ObjectId>(id)) : move(nb::cast<InstanceId>(id));
}

nb::tuple render_batch(OwnedRenderer& self, const nb::tuple& scenes, const nb::tuple& cameras,
                       const std::vector<std::pair<nb::handle, nb::handle>>& poses, const nb::dict& keywords,
                       const nb::tuple& outputs, const nb::dict& out) {
  Renderer& renderer = self.get();
  Call call;
  FrameSettings frame(keywords, &call);
  const std::size_t count = std::min(scenes.size(), cameras.size());
  const Targets targets(outputs, out, image_size(frame), count);
  std::vector<View> views;
  views.reserve(count);
  for (std::size_t i = 0; i < count; ++i)
    views.push_back({scene_of(scenes[i]), camera_of(cameras[i]), targets.view(i)});
  for (const auto& [id, matrices] : poses) move_in_views(views, id, {matrices, "poses"});
  std::vector<Stats> stats;
  frame.run([&] { call.run(frame.settings.stop_token, [&] { stats = renderer.render(views, frame.settings); }); });
  return nb::make_tuple(targets.arrays, stats, frame.warnings.list());
}

nb::tuple refine(OwnedRenderer& self, int samples) {
  Frame frame;
  without_gil([&, &renderer = self.get()] { renderer.refine(samples, frame); });
  const Stats stats = frame.stats;
  return nb::make_tuple(to_arrays(std::move(frame)), stats);
}

// The package lets one thread at a time wait for it.
struct FrameInFlight {
  FutureFrame future;
  Warnings warnings;
};

FrameInFlight submit(OwnedRenderer& self, nb::handle scene_value, nb::handle camera_value, const nb::dict& keywords,
                     const nb::tuple& outputs) {
  Renderer& renderer = self.get();
  const Scene scene = scene_of(scene_value);
  const Camera camera = camera_of(camera_value);
  FrameSettings frame(keywords, nullptr);
  frame.settings.outputs = read_outputs(outputs);
  return {without_gil([&] { return renderer.submit(scene, camera, frame.settings); }), frame.warnings};
}

void bind_frames_in_flight(nb::module_& module) {
  nb::class_<FrameInFlight>(module, "FrameInFlight")
      .def("cancel", [](FrameInFlight& self) { self.future.cancel(); })
      .def("wait",
           [](const FrameInFlight& self, double ms) {
             refuse_call_from_callback();
             return without_gil([&] { return self.future.ready(ms); });
           })
      .def("take", [](FrameInFlight& self) {
        Frame frame = self.future.get();
        const Stats stats = frame.stats;
        return nb::make_tuple(to_arrays(std::move(frame)), stats, self.warnings.list());
      });
}

}  // namespace

OwnedRenderer::OwnedRenderer(const RendererOptions& options) : renderer_(options) { living_renderers().insert(this); }
OwnedRenderer::~OwnedRenderer() { living_renderers().erase(this); }

Renderer& OwnedRenderer::get() {
  refuse_call_from_callback();
  return *renderer_;
}

void OwnedRenderer::stop_all() {
  if (!Call::stop_all()) return;
  for (OwnedRenderer* owned : living_renderers()) owned->renderer_.reset();
}

RendererOptions read_options(nb::handle threads, nb::handle simd) {
  const RendererOptions options{as<int>(threads, "threads"),
                                as<std::optional<Simd>>(simd, "simd").value_or(Simd::avx512)};
  if (options.threads < 0) refuse_value("threads", "at least 0", threads);
  return options;
}

void bind_renderers(nb::module_& module) {
  Py_AtExit(OwnedRenderer::stop_all);
  bind_frames_in_flight(module);

  nb::class_<Stats>(module, "Stats").def("fields", [](const Stats& stats) {
    return nb::make_tuple(write(stats.ms), write(stats.instances), write(stats.clusters), write(stats));
  });

  using Self = OwnedRenderer;
  nb::class_<Self>(module, "Renderer")
      .def("__init__",
           [](Self* self, nb::handle threads, nb::handle simd, nb::handle frames_in_flight) {
             RendererOptions options = read_options(threads, simd);
             read(frames_in_flight, "frames_in_flight", options.frames_in_flight);
             if (options.frames_in_flight < 1) refuse_value("frames_in_flight", "at least 1", frames_in_flight);
             new (self) Self(options);
           })
      .def("render", render)
      .def("render_batch", render_batch)
      .def("refine", refine)
      .def("submit", submit)
      .def("forget_history", [](Self& self) { without_gil([&renderer = self.get()] { renderer.forget_history(); }); })
      .def("release_memory", [](Self& self) { without_gil([&renderer = self.get()] { renderer.release_memory(); }); })
      .def("threads", [](Self& self) { return self.get().threads(); })
      .def("simd", [](Self& self) { return write(self.get().simd()); });
}

}  // namespace tessera::python
