// Checks every AOV against geometry.
#include <cmath>

#include "support/oracle.h"

namespace tessera::test {
namespace {

constexpr Size view_size{70, 50};
constexpr Intrinsics real_lens{.fx = 60, .fy = 52, .cx = 39.3, .cy = 20.6};
constexpr Outputs all_aovs{.color = false,
                           .depth = true,
                           .normals = true,
                           .positions = true,
                           .instance_ids = true,
                           .triangle_ids = true,
                           .labels = true,
                           .motion = true,
                           .base_color = true,
                           .uv = true};

Transform rotated_at(const Vec3& placement, double angle) {
  return moved(placement).rotate(Eigen::AngleAxisd(angle, Vec3(1, 3, 0.5).normalized()));
}

// Three squares at two times. The first is static and shows its back face, the second moves, and the third deforms.
struct Squares {
  explicit Squares(const Vec3& origin) {
    for (int i = 0; i < 3; ++i) {
      const Material material{
          .base_color = {0.25f * static_cast<float>(i), 0.5f, 1}, .metallic = 1, .double_sided = true};
      const Transform placement = rotated_at(origin + Vec3(1.5 * (i - 1), 0.3 * i, -0.4 * i), i == 0 ? 2.7 : 0.4 * i);
      ids.push_back(scene.add(Instance{.mesh = scene.add(unit_square()),
                                       .material = scene.add(material),
                                       .transform = placement,
                                       .label = 70'000u + i}));
      append(unit_square().positions, placement, before);
    }
    earlier = scene;
    const std::vector<float> wider{-1.2f, -1, 0, 1, -1.1f, 0, 1.3f, 1, 0, -1, 0.8f, 0};
    scene.set_transform(ids[1], rotated_at(origin + Vec3(0.1, 0.2, -0.2), 0.5));
    scene.set_vertices(scene.get(ids[2]).mesh, wider);
    for (int i = 0; i < 3; ++i) append(i == 2 ? wider : unit_square().positions, scene.get(ids[i]).transform, now);
  }

  static void append(std::span<const float> positions, const Transform& placement, std::vector<Triangle>& to) {
    const auto corner = [&](int i) -> Vec3 { return placement * Eigen::Vector3f(&positions[3 * i]).cast<double>(); };
    to.insert(to.end(), {{corner(0), corner(1), corner(2)}, {corner(0), corner(2), corner(3)}});
  }

  Scene scene, earlier;
  std::vector<InstanceId> ids;
  std::vector<Triangle> before, now;
};

Vec3 interpolate(const Triangle& corners, const Vec3& barycentrics) {
  return corners[0] + (corners[1] - corners[0]) * barycentrics[1] + (corners[2] - corners[0]) * barycentrics[2];
}

// Returns whether all AOVs of one pixel are correct.
bool is_right(const Frame& frame, int x, int y, const OracleHit& hit, const Squares& squares, const Camera& camera,
              const Camera& last) {
  if (hit.triangle < 0) {
    return frame.depth(x, y) == 0 && frame.normals(x, y) == Xyz{} && frame.positions(x, y) == XyzDouble{} &&
           frame.motion(x, y) == Xy{} && frame.uv(x, y) == Xy{} && frame.base_color(x, y) == RgbaFloat{} &&
           frame.instance_ids(x, y) + frame.triangle_ids(x, y) + frame.labels(x, y) == 0;
  }
  const int square = hit.triangle / 2;
  const Triangle& corners = squares.now[hit.triangle];
  const Vec3 position = interpolate(corners, hit.barycentrics),
             normal = (corners[1] - corners[0]).cross(corners[2] - corners[0]).normalized() * (square == 0 ? -1 : 1);
  const Vec3 uv = interpolate(hit.triangle % 2 == 0 ? Triangle{Vec3(0, 1, 0), Vec3(1, 1, 0), Vec3(1, 0, 0)}
                                                    : Triangle{Vec3(0, 1, 0), Vec3(1, 0, 0), Vec3(0, 0, 0)},
                              hit.barycentrics);
  const Eigen::Vector2d motion = Eigen::Vector2d(x + 0.5, y + 0.5) -
                                 pixel_of(last, view_size, interpolate(squares.before[hit.triangle], hit.barycentrics));
  return std::abs(frame.depth(x, y) - hit.depth) < 5e-4 &&
         (Eigen::Vector3f(frame.normals(x, y).data()).cast<double>() - normal).norm() < 1e-5 &&
         (Vec3(frame.positions(x, y).data()) - position).norm() < 2e-5 &&
         (camera.unproject({x + 0.5, y + 0.5, hit.depth}, view_size) - position).norm() < 1e-6 &&
         (Eigen::Vector2f(frame.motion(x, y).data()).cast<double>() - motion).norm() < 1e-3 &&
         (Eigen::Vector2f(frame.uv(x, y).data()).cast<double>() - uv.head<2>()).norm() < 2e-5 &&
         frame.base_color(x, y) == RgbaFloat{0.25f * static_cast<float>(square), 0.5f, 1, 1} &&
         squares.scene.instance_id(frame.instance_ids(x, y)) == squares.ids[square] &&
         frame.labels(x, y) == 70'000u + square &&
         (squares.scene.corners(squares.ids[square], frame.triangle_ids(x, y))[2] - corners[2]).norm() < 1e-6;
}

TEST_CASE("every AOV matches geometry in every mode, with any camera, at the origin and at large coordinates") {
  Intrinsics distorted = real_lens;
  distorted.distortion = {-0.21, 0.06, 0.004, -0.003, 0.01};
  const Matrix4 off_center_box{{0.4, 0, 0, 0.1}, {0, 0.5, 0, -0.2}, {0, 0, -0.1, -1}, {0, 0, 0, 1}};
  for (const Vec3& origin : {Vec3(0, 0, 0), Vec3(612'345.678, 310.5, -5'412'345.25)}) {
    const Squares squares(origin);
    for (int lens = 0; lens < 3; ++lens) {
      const auto camera_at = [&](const Vec3& eye) {
        const Camera plain = Camera::perspective(look_at(origin + eye, origin));
        return lens == 2 ? Camera::opengl(off_center_box, plain.pose().inverse())
                         : Camera::opencv(lens == 0 ? real_lens : distorted, plain.extrinsics());
      };
      const Camera last = camera_at({0.5, 1.1, 4.4}), camera = camera_at({0.3, 1, 4.2});
      Image<std::optional<OracleHit>> hits(view_size);
      CHECK(count_pixels(view_size, [&](int x, int y) {
              hits(x, y) = cast_clear_of_edges(squares.now, true, camera, view_size, x + 0.5, y + 0.5);
              return hits(x, y) && hits(x, y)->triangle >= 0;
            }) > 800);

      for (const Mode mode : all_modes) {
        Settings settings{.size = view_size,
                          .mode = mode,
                          .outputs = all_aovs,
                          .depth_of_field = DepthOfField{0.5},
                          .environment_rays = 2,
                          .reflections = false,
                          .selective = Selective{},
                          .samples = 1};
        settings.outputs.color = origin.isZero();
        INFO("lens ", lens, ", mode ", mode, ", at ", origin.x());
        FOR_EACH_WIDTH {
          renderer.forget_history();
          CHECK(renderer.render(squares.earlier, last, settings).motion == Image<Xy>(view_size));
          const Frame frame = renderer.render(squares.scene, camera, settings);
          CHECK(count_pixels(view_size, [&](int x, int y) {
                  return hits(x, y) && !is_right(frame, x, y, *hits(x, y), squares, camera, last);
                }) == 0);
          CHECK((frame.stats.samples_shaded > 0) == settings.outputs.color);
          CHECK(renderer.render(squares.scene, camera, settings).motion == Image<Xy>(view_size));

          Settings given = settings;
          given.motion_since = Moment{{last}, squares.earlier};
          CHECK(renderer.render(squares.scene, camera, given).motion == frame.motion);
        }
      }
    }
  }
}

TEST_CASE("a new instance is treated as static, and a point that was behind the camera has a NaN motion vector") {
  Scene scene;
  const InstanceId first = add_square(scene, {}, moved({5, 0, -1}));
  add_square(scene, {}, moved({9, 0, -1}));
  Settings settings{.size = {8, 8},
                    .outputs = all_aovs,
                    .motion_since = Moment{{Camera::perspective(moved({0.25, 0, 0}), 90)}, scene}};
  scene.remove(first);
  CHECK(add_wall(scene, {}).number() == first.number());
  CHECK(renderers()[0].render(scene, ahead(), settings).motion(3, 3)[0] == doctest::Approx(1));
  settings.motion_since = Moment{{Camera::perspective(moved({0, 0, -2}))}};
  CHECK(std::isnan(renderers()[0].render(scene, ahead(), settings).motion(3, 3)[0]));
  CHECK(contains(message_of<ArgumentError>([&] { return scene.instance_id(3); }), "no instance number 3"));
}

TEST_CASE("motion vectors are rejected if the earlier frame has another region, camera count or scene") {
  const Scene scene = mixed_scene(1);
  Renderer renderer;
  const auto refusal = [&](const Region& region, const std::optional<Moment>& since) {
    return message_of<ArgumentError>([&] {
      return renderer.render(scene, ahead(),
                             {.size = {8, 8}, .outputs = all_aovs, .region = region, .motion_since = since});
    });
  };
  const Region left{0, 0, {4, 8}}, right{4, 0, {4, 8}};
  CHECK(refusal(left, std::nullopt).empty());
  CHECK(refusal(left, std::nullopt).empty());
  CHECK(refusal(right, Moment{}).empty());
  CHECK(contains(refusal(left, std::nullopt), "another region"));
  CHECK(contains(refusal(left, Moment{{ahead(), ahead()}}), "2 cameras"));
  CHECK(contains(refusal(left, Moment{.scene = mixed_scene(1)}), "earlier copy"));
}

TEST_CASE("AOVs show glass, skip texels that fail the alpha test, and show blended surfaces from alpha 0.5") {
  Image<Rgba8> ramp({2, 1}, {255, 0, 0, 200});
  ramp(0, 0).a = 100;
  for (const AlphaMode alpha_mode : {AlphaMode::opaque, AlphaMode::mask, AlphaMode::blend}) {
    Scene scene;
    add_square(scene, {}, placed({0, 0, -2}, {2, 2, 1}));
    add_wall(scene, {.transmission = 1,
                     .base_color_map = {scene.add(Texture{ramp, {.magnify = Filter::nearest}})},
                     .alpha_mode = alpha_mode});
    for (const Mode mode : all_modes) {
      Settings settings{.size = {8, 8}, .mode = mode, .outputs = all_aovs, .environment_rays = 0, .samples = 1};
      settings.outputs.color = true;
      const Frame frame = renderers()[0].render(scene, ahead(), settings);
      CHECK(frame.instance_ids(1, 4) == (alpha_mode == AlphaMode::opaque ? 2 : 1));
      CHECK((frame.instance_ids(6, 4) == 2 && rgb(frame.base_color(6, 4)).isApprox(Vec3::UnitX(), 1e-3)));
    }
  }
}

}  // namespace
}  // namespace tessera::test
