#include "settings.h"

#include "arrays.h"
#include "bindings.h"
#include "edited_scene.h"

namespace tessera::python {

TESSERA_FIELDS(Ground, TESSERA_FIELD(up), TESSERA_FIELD(height), TESSERA_FIELD(strength), TESSERA_FIELD(contact));
TESSERA_FIELDS(Edges, TESSERA_FIELD(outlines), TESSERA_FIELD(wireframe), TESSERA_FIELD(crease_angle),
               TESSERA_FIELD(color));
TESSERA_FIELDS(DepthOfField, TESSERA_FIELD(aperture), TESSERA_FIELD(focus));
TESSERA_FIELDS(Bloom, TESSERA_FIELD(strength), TESSERA_FIELD(radius), TESSERA_FIELD(threshold));
TESSERA_FIELDS(Selective, TESSERA_FIELD(thresholds), TESSERA_FIELD(periphery), TESSERA_FIELD(attention));
TESSERA_FIELDS(Reuse, TESSERA_FIELD(light), TESSERA_FIELD(targets));
TESSERA_FIELDS(Settings, TESSERA_FIELD(size), TESSERA_FIELD(mode), TESSERA_FIELD(region), TESSERA_FIELD(motion_since),
               TESSERA_FIELD(msaa), TESSERA_FIELD(shading), TESSERA_FIELD(texture_anisotropy),
               TESSERA_FIELD(environment), TESSERA_FIELD(background), TESSERA_FIELD(ground), TESSERA_FIELD(tone_map),
               TESSERA_FIELD(exposure), TESSERA_FIELD(depth_of_field), TESSERA_FIELD(bloom), TESSERA_FIELD(point_size),
               TESSERA_FIELD(line_width), TESSERA_FIELD(occlusion), TESSERA_FIELD(shadows),
               TESSERA_FIELD(environment_rays), TESSERA_FIELD(reflections), TESSERA_FIELD(bounces),
               TESSERA_FIELD(selective), TESSERA_FIELD(reuse), TESSERA_FIELD(dynamic_resolution),
               TESSERA_FIELD(min_psnr), TESSERA_FIELD(samples), TESSERA_FIELD(seed), TESSERA_FIELD(up),
               TESSERA_FIELD(ambient), TESSERA_FIELD(background_image), TESSERA_FIELD(lod), TESSERA_FIELD(skybox),
               TESSERA_FIELD(supersampling), TESSERA_FIELD(metered_exposure), TESSERA_FIELD(compositing),
               TESSERA_FIELD(edges), TESSERA_FIELD(auto_point_size), TESSERA_FIELD(eye_dome_lighting),
               TESSERA_FIELD(scene_lights), TESSERA_FIELD(key_light), TESSERA_FIELD(environment_follows_camera),
               TESSERA_FIELD(reflection_cutoff), TESSERA_FIELD(denoise), TESSERA_FIELD(noise_target),
               TESSERA_FIELD(time_budget), TESSERA_FIELD(firefly_clamp), TESSERA_FIELD(max_depth));

// The templates of `fields.h` find these four through the namespace of `Name`.

static void read(nb::handle value, const Name& name, std::optional<Environment>& result) {
  if (value.is_none()) return result.reset();
  if (nb::isinstance<nb::str>(value)) {
    constexpr std::array built_in{Environment::none, Environment::studio, Environment::showroom};
    result = built_in[read_choice(value, name, "none studio showroom")]();
    return;
  }
  result = unwrap<Environment>(value, name, "a tessera.Environment, 'studio', 'showroom' or 'none'");
  read(value.attr("strength"), {"strength", &name}, result->strength);
  read(value.attr("rotation"), {"rotation", &name}, result->rotation);
}

static void read(nb::handle value, const Name& name, Background& result) {
  if (!nb::isinstance<nb::str>(value)) return read(value, name, result.color);
  const bool is_transparent = read_choice(value, name, "transparent environment") == 0;
  result = is_transparent ? Background::transparent() : Background::environment();
}

static void read(nb::handle value, const Name& name, std::optional<Moment>& result) {
  if (value.is_none()) return result.reset();
  if (!is_a(value, "Moment")) refuse_type(name, "a tessera.Moment", value);
  result.emplace();
  const nb::object cameras = value.attr("cameras");
  for (const nb::handle camera : nb::tuple(nb::handle(cameras)))
    result->cameras.push_back(camera_of(camera, {"cameras", &name}));
  if (const nb::object scene = value.attr("scene"); !scene.is_none()) result->scene = scene_of(scene, {"scene", &name});
}

static void read(nb::handle value, const Name& name, std::shared_ptr<const Image<Rgba8>>& result) {
  result = value.is_none() ? nullptr : std::make_shared<const Image<Rgba8>>(Buffer(value, name).to_rgba());
}

namespace {

thread_local int open_callbacks = 0;

void call_back_from_frame(Call& call, const std::function<void()>& work) {
  struct Scope {
    Scope() { ++open_callbacks; }
    ~Scope() { --open_callbacks; }
  } const scope;
  call.call_back(work);
}

// The shader gets copies, since it may keep them after the tile is gone.
void run_shader(nb::handle shader, const GBufferTile& tile) {
  nb::dict arrays;
  const auto add = [&](const char* name, auto values) {
    arrays[name] = to_array(std::vector(values.begin(), values.end()), {values.size()});
  };
  add("pixels", tile.pixels), add("depth", tile.depth), add("positions", tile.positions), add("normals", tile.normals);
  add("to_eye", tile.to_eye), add("uv", tile.uv), add("base_color", tile.base_color);
  add("roughness", tile.roughness), add("metallic", tile.metallic), add("color", tile.color);
  add("instance_ids", tile.instance_ids), add("triangle_ids", tile.triangle_ids), add("labels", tile.labels);

  const Buffer result(Call::call_python(shader, arrays), "the shader's result");
  const std::span colors = result.span<const Color>();
  if (colors.size() != tile.color.size()) refuse_value("the shader's result", "one colour per sample", result.array());
  std::ranges::copy(colors, tile.color.begin());
}

Image<Rgba8> copy_of(ImageView<const Rgba8> view) {
  Image<Rgba8> image(view.size());
  for (int y = 0; y < view.size().height; ++y) std::copy_n(view.row(y), view.size().width, &image(0, y));
  return image;
}

void check_settings(const Settings& settings) { Renderer({.threads = 1}).render(std::span<const View>(), settings); }

// Returns the settings that differ between the rungs of the ladder, for each rung.
nb::list ladder_of(const nb::dict& keywords) {
  Call call;
  const FrameSettings best(keywords, &call);
  best.check();
  nb::list ladder;
  for (const Settings& rung : quality_ladder(best.settings)) {
    nb::dict fields;
    const auto f = [&](const char* name, auto member) { fields[name] = write(rung.*member); };
    using Struct = Settings;
    TESSERA_FIELD(mode), TESSERA_FIELD(samples), TESSERA_FIELD(dynamic_resolution), TESSERA_FIELD(msaa),
        TESSERA_FIELD(reflections), TESSERA_FIELD(environment_rays), TESSERA_FIELD(shadows);
    if (!best.settings.reuse) fields["reuse"] = rung.reuse.has_value();
    if (!best.settings.selective) fields["selective"] = rung.selective.has_value();
    ladder.append(fields);
  }
  return ladder;
}

}  // namespace

FrameSettings::FrameSettings(nb::dict keywords, Call* call, Settings defaults)
    : settings(std::move(defaults)), keywords_(std::move(keywords)) {
  settings.on_warning = warnings.collector();
  for_each_keyword(keywords_, [&](const std::string& key, nb::handle value) {
    if (!read_field(settings, key, value) && !read_interruption(key, value, settings.deadline, settings.stop_token) &&
        !read_callback(key, value, call))
      throw TypeMismatch("there is no setting called '" + key + "'");
  });
}

// The callbacks borrow their functions from `keywords_`. A renderer may keep copies of them, but never calls those.
bool FrameSettings::read_callback(std::string_view key, nb::handle value, Call* call) {
  if (key != "shader" && key != "on_progress" && key != "forwarding") return false;
  if (value.is_none()) return true;
  if (call == nullptr)
    throw ArgumentError(std::string(key) + " needs render(), since it calls Python during the frame");
  if (key == "shader") {
    settings.shader = [=](const GBufferTile& tile) { call_back_from_frame(*call, [&] { run_shader(value, tile); }); };
  } else if (key == "on_progress") {
    if (PyCallable_Check(value.ptr()) == 0) refuse_type("on_progress", "a function", value);
    settings.on_progress = [=](double fraction) {
      bool goes_on = true;
      call_back_from_frame(*call, [&] {
        const nb::object result = Call::call_python(value, write(fraction));
        goes_on = result.is_none() || as<bool>(result, "the result of on_progress");
      });
      return goes_on;
    };
  } else {
    if (!is_a(value, "Forwarding")) refuse_type("forwarding", "a tessera.Forwarding", value);
    const auto on_image = [=](ImageView<const Rgba8> image) {
      call_back_from_frame(*call, [&] { Call::call_python(value.attr("on_image"), to_array(copy_of(image))); });
    };
    settings.forwarding = {on_image, as<std::optional<double>>(value.attr("deadline_ms"), "forwarding.deadline_ms")};
  }
  return true;
}

void FrameSettings::run(const std::function<void()>& work) const {
  const auto check_alone = [this](Settings alone) {
    if (alone.region || alone.supersampling > 1) alone.size = settings.size;
    without_gil([&] { check_settings(alone); });
  };
  naming_the_field(settings, keywords_, check_alone, work);
}

void FrameSettings::check() const {
  Settings at_once = settings;
  at_once.deadline.reset();
  at_once.stop_token = {};
  at_once.motion_since.reset();
  run([&] { without_gil([&] { check_settings(at_once); }); });
}

void refuse_call_from_callback() {
  if (open_callbacks > 0) throw std::runtime_error("a shader or a callback of a frame must not use a renderer");
}

void bind_settings(nb::module_& module) {
  module.def("quality_ladder", ladder_of);
  nb::class_<Balancer>(module, "Balancer")
      .def_static("of", [](std::size_t rungs, double ms) { return Balancer(std::vector<Settings>(rungs), ms); })
      .def("rung", &Balancer::rung)
      .def("report", &Balancer::report);

  nb::class_<Environment>(module, "Environment")
      .def_static("studio", Environment::studio)
      .def_static("showroom", Environment::showroom)
      .def_static("of",
                  [](nb::handle pixels) {
                    const Buffer buffer(pixels, "pixels");
                    return without_gil([image = buffer.image<const RgbaFloat>()] { return Environment(image); });
                  })
      .def("pixels", [](const Environment& environment) { return to_array(environment.image()); });
}

}  // namespace tessera::python
