// Any sequence of API calls, valid or not, must give an image or throw an `Error`. The sanitizers check for memory
// errors and undefined behaviour.
#include <algorithm>
#include <cstdlib>
#include <limits>

#include "support/scenes.h"

namespace tessera::test {
namespace {

class RandomCaller {
 public:
  explicit RandomCaller(unsigned seed) : random_(seed), renderer_(renderers()[seed % renderers().size()]) {
    renderer_.forget_history();
  }

  void act() try { one_in(3) ? use_renderer() : change(); } catch (const Error&) {
    ++errors;
  }

  int errors = 0, images = 0;

 private:
  bool one_in(int count) { return random_.below(count) == 0; }

  float number(double low = 0, double high = 1) {
    constexpr float infinity = std::numeric_limits<float>::infinity();
    constexpr std::array special{0.0f,  -0.0f, -1.0f,  1e-40f,   1e-20f,    1e9f,
                                 1e20f, 3e38f, -3e38f, infinity, -infinity, std::numeric_limits<float>::quiet_NaN()};
    return one_in(special_interval_) ? special[random_.below(special.size())]
                                     : static_cast<float>(random_.between(low, high));
  }
  int integer(int low, int high) {
    constexpr std::array special{0, -1, std::numeric_limits<int>::min(), std::numeric_limits<int>::max()};
    return one_in(special_interval_) ? special[random_.below(special.size())] : low + random_.below(high - low + 1);
  }
  template <class Enum>
  Enum choice(Enum last) {
    return static_cast<Enum>(random_.below(static_cast<int>(last) + 1));
  }
  Vec3 vector(double extent = 2) {
    return Vec3{number(-extent, extent), number(-extent, extent), number(-extent, extent)} *
           (one_in(5 * special_interval_) ? 1e250 : 1);
  }
  Color color() { return {number(), number(), number()}; }
  Transform transform() {
    return moved(vector(1)).rotate(Eigen::AngleAxisd(number(0, 6), Vec3::UnitX())).scale(vector());
  }

  // Returns any handle that was ever issued, which may be stale, or an empty handle.
  template <class Id>
  Id any_of(const std::vector<Id>& ids) {
    return ids.empty() || one_in(20) ? Id{} : ids[random_.below(static_cast<int>(ids.size()))];
  }

  std::span<const float> values(std::size_t count, double low = -1) {
    std::vector<float>& all = arrays_.emplace_back(one_in(special_interval_) ? random_.below(20) : count);
    std::ranges::generate(all, [&] { return number(low); });
    return all;
  }

  Mesh mesh() {
    const int count = one_in(10) ? 0 : vertices;
    const auto optional = [&](int width, double low) { return values(one_in(2) ? 0 : width * count, low); };
    indices_.resize(std::size_t{6} * random_.below(8));
    std::ranges::generate(indices_, [&] { return one_in(20) ? integer(0, vertices - 1) : random_.below(vertices); });
    return {values(std::size_t{3} * count),
            indices_,
            optional(3, -1),
            optional(4, -1),
            optional(2, -1),
            optional(2, -1),
            optional(4, 0),
            one_in(4) ? choice(Topology::points) : Topology::triangles};
  }

  Texture texture() {
    texels_ = random_.image({random_.below(9), 1 + random_.below(9)});
    return {texels_,
            {choice(Wrap::clamp), choice(Wrap::clamp), choice(Filter::linear), choice(Filter::linear),
             choice(MipFilter::linear)}};
  }

  Material material() {
    Material m{.base_color = color(),
               .alpha = number(),
               .alpha_mode = choice(AlphaMode::blend),
               .double_sided = one_in(2),
               .unlit = one_in(8)};
    for (float* value : {&m.metallic, &m.roughness, &m.emissive.g, &m.normal_scale, &m.ior, &m.transmission,
                         &m.thickness, &m.attenuation_color.r, &m.attenuation_distance, &m.specular_color.b,
                         &m.clearcoat, &m.sheen_color.r, &m.dispersion, &m.diffuse_transmission, &m.anisotropy,
                         &m.anisotropy_rotation, &m.iridescence, &m.iridescence_thickness_max, &m.alpha_cutoff}) {
      if (one_in(3)) *value = number();
    }
    for (Map* map : {&m.base_color_map, &m.normal_map, &m.emissive_map, &m.clearcoat_normal_map, &m.anisotropy_map}) {
      if (one_in(4)) *map = {any_of(textures_), integer(0, 1), {number(), number(), number(), number(), number()}};
    }
    return m;
  }

  Instance instance() { return {any_of(meshes_), any_of(materials_), transform(), !one_in(10)}; }

  Light light() {
    return {choice(LightType::spot), color(),       number(0, 5), vector(), vector(), number(1, 9),
            number(0, 20),           number(20, 90)};
  }

  void change_object() {
    const Object object{transform(), one_in(2) ? std::optional(3u) : std::nullopt, !one_in(5)};
    if (one_in(5)) return scene_.remove(any_of(objects_));
    if (one_in(2) || earlier_.instances().size() > 20) return scene_.replace(any_of(objects_), object);
    objects_.push_back(scene_.add(earlier_, object));
    for (const InstanceId id : scene_.instances(objects_.back())) instances_.push_back(id);
  }

  void change() {
    arrays_.clear();
    const auto edit = [&](auto& ids, const auto& thing) {
      if (one_in(5)) return scene_.remove(any_of(ids));
      one_in(3) ? scene_.replace(any_of(ids), thing) : ids.push_back(scene_.add(thing));
    };
    switch (random_.below(16)) {
      case 0:
        return edit(meshes_, mesh());
      case 1:
        return edit(textures_, texture());
      case 2:
        return edit(materials_, material());
      case 3:
        return edit(lights_, light());
      case 4:
        return scene_.set_transform(any_of(instances_), transform());
      case 5:
        return scene_.set_visible(any_of(instances_), one_in(2));
      case 6:
        return scene_.set_vertices(any_of(meshes_), values(std::size_t{3} * vertices));
      case 7:
        return one_in(4) ? std::swap(scene_, earlier_) : void(earlier_ = scene_);
      case 8:
        return one_in(2) ? scene_.pose(0, number()) : void(scene_.corners(any_of(instances_), integer(0, 3)));
      case 11:
        return scene_.make_static();
      case 9:
        return change_object();
      case 10:
        return one_in(4) ? void(earlier_ = deserialize(serialize(scene_)))
                         : scene_.smooth_normals(any_of(meshes_), number(0, 180));
      default:
        return edit(instances_, instance());
    }
  }

  Camera camera() {
    const Transform pose = look_at(vector(4), vector(0.5));
    Camera camera =
        one_in(4)   ? Camera::orthographic(pose, number(1, 5))
        : one_in(4) ? Camera::framing(scene_.bounds(), {number(0.5, 2), vector()})
        : one_in(4)
            ? Camera::opencv(
                  {number(9, 50), number(9, 50), number(0, 40), number(0, 30), {.k1 = one_in(3) ? number(-1, 1) : 0}},
                  pose)
            : Camera::perspective(pose, number(20, 170));
    if (one_in(12)) camera = Camera::equirectangular(pose);
    if (one_in(12))
      camera = Camera::fisheye({number(5, 50), number(5, 50), number(0, 40), 9, {.k4 = number(-1, 1)}}, pose);
    if (one_in(4)) camera.set_clip(number(0.1, 2), one_in(2) ? std::optional<double>(number(2, 9)) : std::nullopt);
    return camera;
  }

  // Settings change only before some frames, so that the temporal methods get sequences to work on.
  void change_settings() {
    Settings& s = settings_ = {.size = {integer(1, 80), integer(1, 70)},
                               .mode = choice(Mode::path),
                               .msaa = one_in(2) ? 1 : 4,
                               .texture_anisotropy = integer(1, 3),
                               .environment = Environment::none(),
                               .tone_map = choice(ToneMap::raw),
                               .point_size = number(0.5, 5),
                               .line_width = number(0.5, 5),
                               .occlusion = choice(Occlusion::last_visible),
                               .environment_rays = integer(0, 3),
                               .bounces = integer(0, 3),
                               .samples = integer(1, 2)};
    Outputs& o = s.outputs;
    for (bool* wanted :
         {&o.linear, &o.depth, &o.normals, &o.positions, &o.triangle_ids, &o.motion, &o.base_color, &o.uv,
          &o.shading_normals, &o.sampled, &o.warped_depth, &s.dynamic_resolution, &s.background.shows_environment})
      *wanted = one_in(5);
    o.color = !one_in(6);
    if (one_in(2))
      s.environment = white_environment(), s.environment->strength = number(), s.environment->rotation = number();
    if (one_in(8)) s.region = Region{integer(0, 5), integer(0, 5), {integer(1, 20), integer(1, 20)}};
    if (one_in(8)) s.motion_since = Moment{{camera()}, earlier_};
    if (one_in(5)) s.ground = Ground{vector(), one_in(2) ? std::optional<double>(number(-2, 0)) : std::nullopt};
    if (one_in(4)) s.denoise = Denoise::filter;
    if (one_in(4)) s.noise_target = number(), s.firefly_clamp = number(), s.max_depth = integer(0, 3);
    if (one_in(4)) s.lod = number(0, 3);
    if (one_in(4)) s.ambient = {number(), number(), number()};
    if (one_in(5) && !s.background.shows_environment)
      s.background_image =
          std::make_shared<Image<Rgba8>>(Size{random_.below(200), random_.below(90)}, Rgba8{9, 99, 200, 128});
    if (one_in(5)) s.exposure = number();
    if (one_in(6)) s.depth_of_field = DepthOfField{number(), number(1, 4)};
    if (one_in(6)) s.bloom = Bloom{number(), number(), number()};
    if (one_in(4)) s.selective = Selective{{number(0, 9), number(0, 9)}, number(1, 3), {number(), number()}};
    if (one_in(4)) s.reuse = Reuse{choice(KeptLight::all), choice(KeptTargets::color)};
    if (one_in(8)) s.forwarding = Forwarding{[](ImageView<const Rgba8>) {}, number()};
    if (one_in(8))
      s.shader = [value = number()](const GBufferTile& tile) { std::ranges::fill(tile.color, Color{value}); };
  }

  void use_renderer() {
    if (one_in(2)) change_settings();
    if (one_in(2)) camera_ = camera();
    const std::vector<Ray> rays(random_.below(3), Ray{vector(), vector(), number(), number(1, 9)});
    const std::vector<Bounds> boxes(random_.below(3), Bounds(vector(), vector()));
    switch (random_.below(16)) {
      case 0:
        return void(renderer_.pick(scene_, camera_, settings_.size, integer(0, 9), integer(0, 9)));
      case 1:
        return void(renderer_.intersect(scene_, rays, choice(Faces::both)));
      case 2:
        return void(renderer_.occluded(scene_, rays));
      case 3:
        return renderer_.refine(integer(1, 2), frame_);
      case 4:
        return void(renderer_.render(scene_, std::vector(random_.below(4), camera_), settings_));
      case 5:
        return void(OcclusionPredictor().visible(frame_.depth, camera_, camera(), boxes));
      case 7:
        return void(renderer_.annotate(scene_, camera_, settings_, choice(Grouping::label)));
      case 6:
        frame_ = renderer_.submit(scene_, camera_, settings_, std::move(frame_)).get();
        break;
      default:
        renderer_.render(scene_, camera_, settings_, frame_);
    }
    const Size size = settings_.region ? settings_.region->size : settings_.size;
    CHECK(frame_.color.size() == (settings_.outputs.color ? size : Size{}));
    const auto is_finite = [](const RgbaFloat& p) {
      return std::isfinite(p.r) && std::isfinite(p.g) && std::isfinite(p.b) && std::isfinite(p.a);
    };
    CHECK(std::ranges::all_of(frame_.linear.pixels(), is_finite));
    std::ignore = preview_depth(frame_.depth), std::ignore = preview_motion(frame_.motion);
    std::ignore = preview_positions(frame_.positions), std::ignore = preview_uv(frame_.uv);
    std::ignore = preview_normals(frame_.normals), std::ignore = to_16_bits(frame_.depth);
    ++images;
  }

  static constexpr int vertices = 12;

  Random random_;
  int special_interval_ = 15 << random_.below(4);  // one value in this many is a special one, such as NaN
  Renderer& renderer_;
  Scene scene_, earlier_;
  Camera camera_ = Camera::perspective(moved({0, 0, 4}));
  Settings settings_ = plain_settings({40, 30});
  Frame frame_;
  std::vector<MeshId> meshes_;
  std::vector<TextureId> textures_;
  std::vector<MaterialId> materials_;
  std::vector<InstanceId> instances_;
  std::vector<LightId> lights_;
  std::vector<ObjectId> objects_;

  // The storage behind the spans of the last change.
  std::vector<std::vector<float>> arrays_;
  std::vector<std::uint32_t> indices_;
  Image<Rgba8> texels_;
};

TEST_CASE("the maximum environment and bloom strengths give a white image with finite radiance") {
  Settings settings = plain_settings({40, 30});
  settings.outputs.color = true;
  settings.environment = white_environment();
  settings.background = Background::environment();
  settings.bloom = Bloom{.strength = settings.environment->strength = 3e38f};
  FOR_EACH_WIDTH {
    const Frame frame = renderer.render({}, ahead(), settings);
    CHECK(std::isfinite(frame.linear(20, 15).g));
    CHECK(frame.color(20, 15) == Rgba8{255, 255, 255, 255});
  }
}

// The environment variable TESSERA_SEEDS sets the number of seeds, for a longer run.
TEST_CASE("random calls with special values, stale handles and empty spans give an image or an error") {
  const char* asked = std::getenv("TESSERA_SEEDS");
  int errors = 0, images = 0;
  const int seeds = asked != nullptr ? std::atoi(asked) : 16;
  for (int seed = 0; seed < seeds; ++seed) {
    CAPTURE(seed);
    RandomCaller caller(seed);
    for (int step = 0; step < 250; ++step) caller.act();
    errors += caller.errors;
    images += caller.images;
  }
  CHECK(errors > 10 * seeds);
  CHECK(images > 10 * seeds);
}

}  // namespace
}  // namespace tessera::test
