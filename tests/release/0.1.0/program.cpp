// A program that uses the whole public API of Tessera 0.1.0. This file is frozen: see ../README.md.
//
// Each struct is initialized twice with all of its members. The designated initializer pins their names and their
// order. The positional one gives the last member a value other than its default, which a member that was inserted
// before it would take away.
//
// Usage: program INPUTS_FOLDER OUTPUT_FOLDER
#include <tessera/tessera.h>

#include <algorithm>
#include <array>
#include <atomic>
#include <cmath>
#include <compare>
#include <cstdint>
#include <filesystem>
#include <fstream>
#include <initializer_list>
#include <iostream>
#include <limits>
#include <numbers>
#include <optional>
#include <source_location>
#include <span>
#include <stdexcept>
#include <string>
#include <type_traits>
#include <unordered_set>
#include <utility>
#include <vector>

#ifndef TESSERA_API
#error "TESSERA_API is not defined"
#endif

namespace {

namespace fs = std::filesystem;
namespace ts = tessera;

int failures = 0;

void expect(bool holds, std::source_location place = std::source_location::current()) {
  if (holds) return;
  std::cerr << place.file_name() << ':' << place.line() << ": this check failed\n";
  ++failures;
}

template <class Exception, class Work>
bool throws(const Work& work) {
  try {
    work();
  } catch (const Exception&) {
    return true;
  }
  return false;
}

bool about(double value, double expected, double tolerance = 1e-3) { return std::abs(value - expected) <= tolerance; }

template <class Enum>
constexpr bool count_from_zero(std::initializer_list<Enum> values) {
  int next = 0;
  return std::ranges::all_of(values, [&](Enum value) { return static_cast<int>(value) == next++; });
}

// ---- Enumerators, constants and aliases

static_assert(count_from_zero({ts::Projection::perspective, ts::Projection::orthographic}));
static_assert(count_from_zero({ts::Mode::raster, ts::Mode::hybrid, ts::Mode::ray, ts::Mode::path}));
static_assert(count_from_zero({ts::Shading::pbr, ts::Shading::unlit}));
static_assert(count_from_zero({ts::Occlusion::on, ts::Occlusion::off, ts::Occlusion::warp,
                               ts::Occlusion::last_visible}));
static_assert(count_from_zero({ts::KeptLight::none, ts::KeptLight::traced, ts::KeptLight::all}));
static_assert(count_from_zero({ts::KeptTargets::none, ts::KeptTargets::specular, ts::KeptTargets::reflection,
                               ts::KeptTargets::normal, ts::KeptTargets::color}));
static_assert(count_from_zero({ts::ToneMap::neutral, ts::ToneMap::aces, ts::ToneMap::none}));
static_assert(count_from_zero({ts::LightType::directional, ts::LightType::point, ts::LightType::spot}));
static_assert(count_from_zero({ts::AlphaMode::opaque, ts::AlphaMode::mask, ts::AlphaMode::blend}));
static_assert(count_from_zero({ts::Topology::triangles, ts::Topology::lines, ts::Topology::points}));
static_assert(count_from_zero({ts::Faces::visible, ts::Faces::both}));
static_assert(count_from_zero({ts::Wrap::repeat, ts::Wrap::mirror, ts::Wrap::clamp}));
static_assert(count_from_zero({ts::Filter::nearest, ts::Filter::linear}));
static_assert(count_from_zero({ts::MipFilter::none, ts::MipFilter::nearest, ts::MipFilter::linear}));
static_assert(std::ranges::is_sorted(std::array{ts::Simd::scalar, ts::Simd::sse4, ts::Simd::neon, ts::Simd::avx2,
                                                ts::Simd::avx512}));

// A limit may rise, but not fall.
static_assert(ts::max_frame_size >= 16384 && ts::max_bounces >= 32 && ts::max_path_samples >= 1 << 20);
static_assert(ts::max_environment_rays >= 4096 && ts::max_texture_anisotropy >= 16 && ts::max_point_size >= 256);
static_assert(ts::max_environment_pixels >= 1 << 27);

static_assert(std::is_same_v<ts::Vec3, Eigen::Vector3d> && std::is_same_v<ts::Bounds, Eigen::AlignedBox3d>);
static_assert(std::is_convertible_v<Eigen::Affine3d, ts::Transform>);
static_assert(std::is_convertible_v<Eigen::Matrix4d, ts::Matrix4>);
static_assert(std::is_same_v<ts::Xy, std::array<float, 2>> && std::is_same_v<ts::Xyz, std::array<float, 3>>);
static_assert(std::is_same_v<ts::XyzDouble, std::array<double, 3>>);
static_assert(std::is_same_v<ts::MeshId, ts::Handle<ts::Mesh>>);
static_assert(sizeof(ts::Rgba8) == 4 && sizeof(ts::RgbaFloat) == 16);

// ---- The scene that most checks draw

constexpr double infinity = std::numeric_limits<double>::infinity();
constexpr ts::Size side{32, 32};
constexpr ts::Rgba8 red{255, 0, 0, 255}, green{0, 255, 0, 255}, grey{0x40, 0x40, 0x40, 255};

constexpr std::array<float, 12> square_positions{-1, -1, 0, 1, -1, 0, 1, 1, 0, -1, 1, 0};
constexpr std::array<std::uint32_t, 6> square_indices{0, 1, 2, 0, 2, 3};
constexpr std::array<float, 12> square_normals{0, 0, 1, 0, 0, 1, 0, 0, 1, 0, 0, 1};
constexpr std::array<float, 16> square_tangents{1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1, 1, 0, 0, 1};
constexpr std::array<float, 8> square_uv{0, 1, 1, 1, 1, 0, 0, 0};
constexpr std::array<float, 16> square_colors{1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1, 1};
constexpr ts::Mesh square{.positions = square_positions,
                          .indices = square_indices,
                          .normals = square_normals,
                          .tangents = square_tangents,
                          .uv0 = square_uv,
                          .uv1 = square_uv,
                          .colors = square_colors,
                          .topology = ts::Topology::triangles};

ts::Transform shifted(double x, double y, double z) { return ts::Transform(Eigen::Translation3d(x, y, z)); }

// An unlit red square, two units ahead of the camera. It covers the pixels from 8 to 23 in a picture of `side`.
// The pixel (20, 16) shows the point (0.5625, -0.0625, 0) of its first triangle.
struct RedSquare {
  ts::Scene scene;
  ts::MeshId mesh = scene.add(square);
  ts::MaterialId material = scene.add(ts::Material{.base_color = {1, 0, 0}, .unlit = true});
  ts::InstanceId instance = scene.add(ts::Instance{.mesh = mesh,
                                                   .material = material,
                                                   .transform = shifted(0, 0, 0),
                                                   .visible = true,
                                                   .name = "square",
                                                   .label = 7});
  ts::Camera camera = ts::Camera::perspective(ts::look_at({0, 0, 2}, {0, 0, 0}), 90);
};

constexpr ts::Outputs every_output{.color = true,
                                   .linear = true,
                                   .depth = true,
                                   .normals = true,
                                   .positions = true,
                                   .instance_ids = true,
                                   .triangle_ids = true,
                                   .labels = true,
                                   .motion = true,
                                   .base_color = true,
                                   .uv = true,
                                   .sampled = true,
                                   .warped_depth = true};

// ---- The checks

void try_errors() {
  static_assert(std::is_base_of_v<std::runtime_error, ts::Error>);
  expect(std::string(ts::Error("text").what()) == "text");
  expect(std::string(ts::FileError("file", "cause").what()) == "file: cause");
  expect(throws<ts::Error>([] { throw ts::ArgumentError(std::string("text")); }));
  expect(throws<ts::Error>([] { throw ts::FileError("file", "cause"); }));
  expect(throws<ts::Error>([] { throw ts::Cancelled(); }));
  expect(throws<ts::Error>([] { throw ts::OutOfMemory(); }));
}

void try_images() {
  expect(ts::Size{.width = 3, .height = 2} == ts::Size{3, 2});
  expect(ts::Region{.x = 1, .y = 2, .size = {3, 4}} == ts::Region{1, 2, {3, 4}});
  expect(ts::Rgba8{.r = 1, .g = 2, .b = 3, .a = 4} == ts::Rgba8{1, 2, 3, 4});
  expect(ts::RgbaFloat{.r = 1, .g = 2, .b = 3, .a = 4} == ts::RgbaFloat{1, 2, 3, 4});
  expect(ts::Color{.r = 1, .g = 2, .b = 3} == ts::Color{1, 2, 3});

  ts::Image<float> image({3, 2}, 1);
  const ts::Image<float>& constant = image;
  image(2, 1) = 5;
  image.pixels()[0] = 4;
  expect(constant(0, 0) == 4 && constant.pixels()[5] == 5 && constant.size() == ts::Size{3, 2} && !constant.empty());
  expect(ts::Image<float>().empty() && ts::Image<float>({1, 1}) == ts::Image<float>({1, 1}, 0));
  expect(throws<ts::ArgumentError>([] { return ts::Image<float>({-1, 1}); }));

  const ts::ImageView<float> writable = image;
  const ts::ImageView<const float> of_image = constant, of_view = writable;
  writable(1, 0) = 6;
  expect(of_image(1, 0) == 6 && of_view.row(1)[2] == 5 && of_view.stride() == 12 && of_view.size() == image.size());
  const ts::ImageView<float> packed(image.pixels().data(), {2, 3}), bottom_up(writable.row(1), {3, 2}, -12);
  expect(packed(1, 2) == 5 && bottom_up(0, 1) == 4 && ts::ImageView<float>().empty());
}

void try_cameras() {
  const ts::Transform pose = ts::look_at({0, 0, 2}, {0, 0, 0}, ts::Vec3::UnitY());
  ts::Camera camera = ts::Camera::perspective(pose, 90);
  expect(camera.projection() == ts::Projection::perspective && camera.pose().isApprox(shifted(0, 0, 2)));
  const ts::ImagePoint corner = camera.project({1, 1, 0}, side);
  expect(about(corner.x, 24) && about(corner.y, 8) && about(corner.depth, 2));
  expect(camera.unproject({24, 8, 2}, side).isApprox(ts::Vec3(1, 1, 0)));
  expect(camera.unproject({.x = 24, .y = 8, .depth = 2}, side).isApprox(ts::Vec3(1, 1, 0)));
  expect(about(ts::Camera::perspective(pose).intrinsics(side).fy, 16 / std::tan(std::numbers::pi / 8)));
  expect(about(ts::Camera::orthographic(pose, 8).project({1, 1, 0}, side).x, 20));

  const ts::Intrinsics lens = camera.intrinsics(side);
  expect(about(lens.fx, 16) && about(lens.fy, 16) && about(lens.cx, 15.5) && about(lens.cy, 15.5));
  expect(about(ts::Camera::opencv(lens, camera.extrinsics()).project({1, 1, 0}, side).y, 8));
  const ts::Distortion distortion{.k1 = 0.1, .k2 = 0.02, .p1 = 0.003, .p2 = 0.004, .k3 = 0.005};
  expect(ts::Intrinsics{16, 16, 15, 15, {0.1, 0.02, 0.003, 0.004, 0.005}}.distortion == distortion);
  const ts::Intrinsics distorted{.fx = 16, .fy = 16, .cx = 15.5, .cy = 15.5, .distortion = distortion};
  expect(ts::Camera::opencv(distorted, camera.extrinsics()).project({1, 1, 0}, side).x > 24.2);

  ts::Matrix4 frustum;  // This is glFrustum(-1, 1, -1, 1, 1, 3).
  frustum << 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, -2, -3, 0, 0, -1, 0;
  const ts::Camera opengl = ts::Camera::opengl(frustum, shifted(0, 0, -2));
  expect(about(opengl.project({1, 1, 0}, side).x, 24) && about(opengl.far_depth().value_or(0), 3));

  const ts::Bounds box(ts::Vec3(-1, -1, -1), ts::Vec3(1, 1, 1));
  expect(about(ts::Camera::framing(box).project({0, 0, 0}, side).x, 16, 3));
  const ts::Framing framing{
      .aspect = 1, .direction = {-1, 0, 0}, .up = {0, 0, 1}, .fov = 30, .projection = ts::Projection::perspective};
  expect(ts::Camera::framing(box, framing).pose().translation().x() > 1);
  expect(ts::Camera::framing(box, {1, {-1, 0, 0}, {0, 0, 1}, 30, ts::Projection::orthographic}).projection() ==
         ts::Projection::orthographic);

  expect(!camera.near_depth() && !camera.far_depth());
  camera.set_clip(0.5, std::nullopt);
  camera.set_pose(shifted(1, 0, 0));
  expect(camera.near_depth() == 0.5 && camera.pose().translation().x() == 1);
  expect(throws<ts::ArgumentError>([&] { camera.set_clip(2, 1); }));
}

void try_materials() {
  ts::Scene scene;
  const ts::Image<ts::Rgba8> texels({2, 2}, green);
  const ts::Sampler sampler{.wrap_u = ts::Wrap::clamp,
                            .wrap_v = ts::Wrap::mirror,
                            .magnify = ts::Filter::nearest,
                            .minify = ts::Filter::linear,
                            .mip = ts::MipFilter::none};
  expect(sampler ==
         ts::Sampler{ts::Wrap::clamp, ts::Wrap::mirror, ts::Filter::nearest, ts::Filter::linear, ts::MipFilter::none});
  expect(ts::Texture{texels, sampler}.sampler == sampler);
  const ts::TextureId texture = scene.add(ts::Texture{.texels = texels, .sampler = sampler});
  const ts::UvTransform transform{.offset_u = 1, .offset_v = 2, .rotation = 3, .scale_u = 4, .scale_v = 5};
  expect(ts::Map{texture, 1, {1, 2, 3, 4, 5}}.transform == transform);
  const ts::Map map{.texture = texture, .uv_set = 1, .transform = transform};

  const ts::Color tint{0.1f, 0.2f, 0.3f};
  const ts::Material designated{.base_color = tint,
                                .alpha = 0.9f,
                                .metallic = 0.1f,
                                .roughness = 0.2f,
                                .emissive = tint,
                                .normal_scale = 2,
                                .occlusion_strength = 0.3f,
                                .ior = 1.4f,
                                .transmission = 0.4f,
                                .thickness = 3,
                                .attenuation_color = tint,
                                .attenuation_distance = 4,
                                .specular = 0.5f,
                                .specular_color = tint,
                                .clearcoat = 0.6f,
                                .clearcoat_roughness = 0.7f,
                                .clearcoat_normal_scale = 5,
                                .sheen_color = tint,
                                .sheen_roughness = 0.8f,
                                .anisotropy = 0.25f,
                                .anisotropy_rotation = 6,
                                .iridescence = 0.75f,
                                .iridescence_ior = 1.2f,
                                .iridescence_thickness_min = 200,
                                .iridescence_thickness_max = 300,
                                .base_color_map = map,
                                .metallic_roughness_map = map,
                                .normal_map = map,
                                .occlusion_map = map,
                                .emissive_map = map,
                                .transmission_map = map,
                                .thickness_map = map,
                                .specular_map = map,
                                .specular_color_map = map,
                                .clearcoat_map = map,
                                .clearcoat_roughness_map = map,
                                .clearcoat_normal_map = map,
                                .sheen_color_map = map,
                                .sheen_roughness_map = map,
                                .anisotropy_map = map,
                                .iridescence_map = map,
                                .iridescence_thickness_map = map,
                                .alpha_mode = ts::AlphaMode::mask,
                                .alpha_cutoff = 0.125f,
                                .double_sided = true,
                                .unlit = false,
                                .name = "all"};
  const ts::Material positional{tint,
                                0.9f,
                                0.1f,
                                0.2f,
                                tint,
                                2,
                                0.3f,
                                1.4f,
                                0.4f,
                                3,
                                tint,
                                4,
                                0.5f,
                                tint,
                                0.6f,
                                0.7f,
                                5,
                                tint,
                                0.8f,
                                0.25f,
                                6,
                                0.75f,
                                1.2f,
                                200,
                                300,
                                map,
                                map,
                                map,
                                map,
                                map,
                                map,
                                map,
                                map,
                                map,
                                map,
                                map,
                                map,
                                map,
                                map,
                                map,
                                map,
                                map,
                                ts::AlphaMode::mask,
                                0.125f,
                                true,
                                false,
                                "all"};
  for (const ts::Material& given : {designated, positional}) {
    const ts::Material kept = scene.get(scene.add(given));
    expect(kept.name == "all" && kept.roughness == 0.2f && kept.iridescence_thickness_max == 300);
    expect(kept.sheen_color == tint && kept.iridescence_thickness_map.texture == texture && kept.double_sided);
  }

  const ts::Material plain;
  expect(plain.base_color == ts::Color{1, 1, 1} && plain.metallic == 0 && plain.roughness == 0.5f && plain.ior == 1.5f);
  expect(plain.alpha_mode == ts::AlphaMode::opaque && plain.alpha_cutoff == 0.5f && !plain.double_sided);
}

void try_lights(ts::Renderer& renderer) {
  RedSquare stage;
  stage.scene.replace(stage.material, ts::Material{.roughness = 1, .specular = 0});
  const auto radiance = [&] {
    return renderer.render(stage.scene, stage.camera, {.size = side, .outputs = {.linear = true}}).linear(16, 16).g;
  };
  // A white matte surface that faces pi lux has a radiance of 1.
  constexpr float pi = std::numbers::pi_v<float>;
  const ts::LightId light = stage.scene.add(ts::Light{.intensity = pi, .direction = {0, 0, -1}});
  expect(about(radiance(), 1, 0.03));
  stage.scene.replace(light, ts::Light{.type = ts::LightType::spot,
                                       .color = {1, 0.5f, 1},
                                       .intensity = 4 * pi,
                                       .position = {0, 0, 2},
                                       .direction = {0, 0, -1},
                                       .range = 100,
                                       .inner_angle = 20,
                                       .outer_angle = 30,
                                       .name = "spot"});
  expect(about(radiance(), 0.5, 0.03));
  stage.scene.replace(light, ts::Light{ts::LightType::point, {1, 1, 1}, pi, {0, 0, 2}, {0, 0, 1}, 100, 20, 30, "bulb"});
  expect(about(radiance(), 0.25, 0.03) && stage.scene.get(light).name == "bulb");
  expect(stage.scene.lights() == std::vector{light});
  stage.scene.remove(light);
  expect(stage.scene.lights().empty());
}

void try_environments(ts::Renderer& renderer) {
  const ts::Image<ts::RgbaFloat> picture({8, 4}, {0.25f, 0.25f, 0.25f, 1});
  ts::Environment sky(picture);
  sky.strength = 2;
  sky.rotation = 90;
  const RedSquare stage;
  const ts::Frame frame = renderer.render(
      stage.scene, stage.camera,
      {.size = side, .outputs = {.linear = true}, .environment = sky, .background = ts::Background::environment()});
  expect(about(frame.linear(0, 0).r, 0.5, 0.01));
  expect(ts::Environment(sky) == sky && ts::Environment::studio() != ts::Environment::none());
}

void try_scenes(ts::Renderer& renderer) {
  RedSquare stage;
  ts::Scene& scene = stage.scene;
  const ts::Scene copy = scene;
  const auto shown = [&] { return renderer.render(scene, stage.camera, {.size = side}).color(20, 16); };
  expect(static_cast<bool>(stage.instance) && !ts::InstanceId{} && stage.instance.number() == 1);
  expect(scene.instance_id(1) == stage.instance && std::is_eq(stage.instance <=> scene.instance_id(1)));
  expect(std::unordered_set<ts::MeshId>{stage.mesh, stage.mesh}.size() == 1);
  expect(std::hash<ts::MeshId>{}(stage.mesh) == std::hash<ts::MeshId>{}(scene.meshes().at(0)));
  expect(scene.get(stage.instance).label == 7 && scene.corners(stage.instance, 2)[2].isApprox(ts::Vec3(-1, 1, 0)));

  const ts::Image<ts::Rgba8> red_texels({1, 1}, red), green_texels({1, 1}, green);
  const ts::TextureId texture = scene.add(ts::Texture{green_texels});
  scene.replace(stage.material, ts::Material{.base_color_map = {texture}, .unlit = true});
  expect(shown() == green);
  scene.replace(texture, ts::Texture{red_texels});
  expect(shown() == red);
  scene.set_visible(stage.instance, false);
  expect(shown() == grey && scene.bounds().isEmpty());
  scene.replace(stage.instance, ts::Instance{stage.mesh, stage.material, shifted(0, 0, 0), true, "again", 9});
  expect(shown() == red && scene.get(stage.instance).label == 9);
  scene.set_transform(stage.instance, shifted(5, 0, 0));
  expect(about(scene.bounds().max().x(), 6) && about(copy.bounds().max().x(), 1));

  std::array<float, 12> larger = square_positions;
  for (float& coordinate : larger) coordinate *= 2;
  scene.set_vertices(stage.mesh, larger);
  expect(about(scene.bounds().max().x(), 7));
  scene.set_vertices(stage.mesh, square_positions, square_normals, square_tangents);
  expect(about(scene.bounds().max().x(), 6));

  const ts::Counts counts = scene.counts();
  expect(counts.triangles == 2 && counts.lines == 0 && counts.points == 0 && counts.vertices == 4);
  expect(counts.instances == 1 && counts.meshes == 1 && counts.materials == 1 && counts.textures == 1);
  scene.replace(stage.mesh, ts::Mesh{square_positions, square_indices, square_normals, square_tangents, square_uv,
                                     square_uv, square_colors, ts::Topology::lines});
  expect(scene.counts().lines == 3);

  scene.add(ts::NamedCamera{.name = "first", .camera = stage.camera});
  scene.add(ts::NamedCamera{"second", ts::Camera::orthographic(shifted(0, 0, 1), 2)});
  expect(scene.cameras().at(0).name == "first");
  expect(scene.cameras().at(1).camera.projection() == ts::Projection::orthographic);

  expect(scene.instances() == std::vector{stage.instance} && scene.materials() == std::vector{stage.material});
  expect(scene.textures() == std::vector{texture});
  expect(throws<ts::ArgumentError>([&] { scene.remove(stage.mesh); }));
  scene.remove(stage.instance);
  scene.remove(stage.mesh);
  scene.remove(stage.material);
  scene.remove(texture);
  expect(scene.instances().empty() && scene.meshes().empty() && scene.materials().empty() && scene.textures().empty());
  expect(throws<ts::ArgumentError>([&] { return scene.get(stage.instance); }));
}

void try_default_settings() {
  const ts::Settings plain;
  expect(plain.size == ts::Size{1280, 720} && plain.mode == ts::Mode::raster && plain.msaa == 4);
  expect(plain.outputs.color && !plain.outputs.linear && !plain.outputs.depth && plain.shading == ts::Shading::pbr);
  expect(plain.texture_anisotropy == 1 && plain.background.color == grey && plain.tone_map == ts::ToneMap::neutral);
  expect(plain.point_size == 2 && plain.line_width == 1 && plain.occlusion == ts::Occlusion::on);
  expect(plain.shadows && plain.environment_rays == 128 && plain.reflections && plain.bounces == 6);
  expect(!plain.region && !plain.environment && !plain.ground && !plain.exposure && !plain.depth_of_field);
  expect(!plain.bloom && !plain.selective && !plain.reuse && !plain.dynamic_resolution && !plain.forwarding);
  expect(plain.min_psnr == 30 && plain.samples == 64 && plain.seed == 0);
  expect(ts::Bloom{} == ts::Bloom{0.2f, 0.1f, 1} && ts::Selective{}.thresholds == std::vector<float>{4, 8});
}

void try_settings(ts::Renderer& renderer) {
  const RedSquare stage;
  const ts::Background background{.color = green, .shows_environment = false};
  expect(ts::Background{grey, true} == ts::Background::environment() && ts::Background::transparent().color.a == 0);
  const ts::Ground ground{.up = {0, 1, 0}, .height = -2};
  const ts::DepthOfField lens{.aperture = 0.01, .focus = 2};
  const ts::Bloom bloom{.strength = 0.1f, .radius = 0.2f, .threshold = 3};
  expect(ground == ts::Ground{{0, 1, 0}, -2} && lens == ts::DepthOfField{0.01, 2} && bloom == ts::Bloom{0.1f, 0.2f, 3});
  const ts::Moment moment{.cameras = {stage.camera}, .scene = stage.scene};
  const ts::Selective selective{.thresholds = {2, 4}, .periphery = 2, .attention = {0.25f, 0.75f}};
  expect(ts::Selective{{2, 4}, 2, {0.25f, 0.75f}}.attention == selective.attention);
  const ts::Outputs outputs{true, false, true, false, true, false, true, false, true, false, true, false, true};
  expect(outputs.depth && !outputs.sampled && outputs.warped_depth);

  const ts::Region region{16, 12, {16, 8}};
  const ts::Shader shader = [](const ts::GBufferTile& /*tile*/) {};
  const auto go_on = [](double /*share*/) { return true; };
  const ts::Settings designated{.size = side,
                                .mode = ts::Mode::hybrid,
                                .outputs = outputs,
                                .region = region,
                                .motion_since = moment,
                                .msaa = 1,
                                .shading = ts::Shading::unlit,
                                .shader = shader,
                                .texture_anisotropy = 2,
                                .environment = ts::Environment::none(),
                                .background = background,
                                .ground = ground,
                                .tone_map = ts::ToneMap::aces,
                                .exposure = 1.5f,
                                .depth_of_field = lens,
                                .bloom = bloom,
                                .point_size = 3,
                                .line_width = 4,
                                .occlusion = ts::Occlusion::off,
                                .shadows = false,
                                .environment_rays = 8,
                                .reflections = false,
                                .bounces = 2,
                                .selective = selective,
                                .reuse = std::nullopt,
                                .dynamic_resolution = false,
                                .min_psnr = 40,
                                .forwarding = std::nullopt,
                                .samples = 5,
                                .seed = 6,
                                .on_progress = go_on};
  const ts::Settings positional{side,
                                ts::Mode::hybrid,
                                outputs,
                                region,
                                moment,
                                1,
                                ts::Shading::unlit,
                                shader,
                                2,
                                ts::Environment::none(),
                                background,
                                ground,
                                ts::ToneMap::aces,
                                1.5f,
                                lens,
                                bloom,
                                3,
                                4,
                                ts::Occlusion::off,
                                false,
                                8,
                                false,
                                2,
                                selective,
                                std::nullopt,
                                false,
                                40,
                                std::nullopt,
                                5,
                                6,
                                go_on};
  for (const ts::Settings& settings : {designated, positional}) {
    const ts::Frame frame = renderer.render(stage.scene, stage.camera, settings);
    expect(frame.color.size() == region.size && frame.color(2, 4) == red && frame.color(14, 0) == green);
    expect(settings.seed == 6 && settings.on_progress != nullptr);
  }
}

void try_outputs(ts::Renderer& renderer) {
  RedSquare stage;
  const ts::Scene earlier = stage.scene;
  renderer.forget_history();
  for (const ts::Mode mode : {ts::Mode::raster, ts::Mode::hybrid, ts::Mode::ray, ts::Mode::path}) {
    const ts::Frame frame =
        renderer.render(stage.scene, stage.camera, {.size = side, .mode = mode, .outputs = every_output, .samples = 2});
    expect(frame.color(20, 16) == red && frame.color(0, 0) == grey && about(frame.linear(20, 16).r, 1));
    expect(about(frame.depth(20, 16), 2) && frame.depth(0, 0) == 0 && about(frame.normals(20, 16)[2], 1));
    expect(about(frame.positions(20, 16)[0], 0.5625) && about(frame.uv(20, 16)[1], 0.53125));
    expect(frame.instance_ids(20, 16) == 1 && frame.triangle_ids(20, 16) == 1 && frame.labels(20, 16) == 7);
    expect(about(frame.base_color(20, 16).r, 1) && about(frame.motion(20, 16)[0], 0));
    expect(frame.sampled(20, 16) == ts::Rgba8{255, 255, 255, 255} && frame.warped_depth.size() == side);
    expect(frame.stats.ms.total > 0 && frame.stats.drawn_size == side);
    expect(frame.stats.instances.drawn == (mode <= ts::Mode::hybrid ? 1 : 0));
    expect(mode != ts::Mode::ray || frame.stats.rays > 0);
  }

  stage.scene.set_transform(stage.instance, shifted(0.25, 0, 0));
  ts::Settings settings{.size = side, .outputs = {.motion = true}, .motion_since = ts::Moment{{stage.camera}, earlier}};
  expect(about(renderer.render(stage.scene, stage.camera, settings).motion(20, 16)[0], 2));
  settings.motion_since.reset();
  expect(about(renderer.render(earlier, stage.camera, settings).motion(20, 16)[0], -2));
  renderer.forget_history();
  expect(about(renderer.render(stage.scene, stage.camera, settings).motion(20, 16)[0], 0));
}

void try_frame_memory(ts::Renderer& renderer) {
  const RedSquare stage;
  ts::Frame f;
  renderer.render(stage.scene, stage.camera, {.size = side, .outputs = every_output}, f);
  const ts::Frame designated{.color = f.color,
                             .linear = f.linear,
                             .depth = f.depth,
                             .normals = f.normals,
                             .positions = f.positions,
                             .instance_ids = f.instance_ids,
                             .triangle_ids = f.triangle_ids,
                             .labels = f.labels,
                             .motion = f.motion,
                             .base_color = f.base_color,
                             .uv = f.uv,
                             .sampled = f.sampled,
                             .warped_depth = f.warped_depth,
                             .stats = f.stats};
  const ts::Frame positional{f.color,  f.linear, f.depth,      f.normals, f.positions, f.instance_ids, f.triangle_ids,
                             f.labels, f.motion, f.base_color, f.uv,      f.sampled,   f.warped_depth, f.stats};
  expect(designated.color(20, 16) == red && positional.stats.drawn_size == side);

  const ts::FrameView designated_view{.color = f.color,
                                      .linear = f.linear,
                                      .depth = f.depth,
                                      .normals = f.normals,
                                      .positions = f.positions,
                                      .instance_ids = f.instance_ids,
                                      .triangle_ids = f.triangle_ids,
                                      .labels = f.labels,
                                      .motion = f.motion,
                                      .base_color = f.base_color,
                                      .uv = f.uv,
                                      .sampled = f.sampled,
                                      .warped_depth = f.warped_depth};
  const ts::FrameView positional_view{f.color,        f.linear,       f.depth,       f.normals, f.positions,
                                      f.instance_ids, f.triangle_ids, f.labels,      f.motion,  f.base_color,
                                      f.uv,           f.sampled,      f.warped_depth};
  for (const ts::FrameView& view : {designated_view, positional_view}) {
    f.color(20, 16) = {};
    f.labels(20, 16) = 0;
    const ts::Stats stats = renderer.render(stage.scene, stage.camera, {.size = side}, view);
    expect(f.color(20, 16) == red && f.labels(20, 16) == 7 && stats.triangles_drawn == 2 && !view.warped_depth.empty());
  }
}

// The library fills these structs, but a program may make its own.
void try_records() {
  const ts::Timings timings{.total = 1,
                            .prepare = 2,
                            .cull = 3,
                            .setup = 4,
                            .raster = 5,
                            .resolve = 6,
                            .light = 7,
                            .trace = 8,
                            .reuse = 9,
                            .lens = 10,
                            .encode = 11,
                            .caller_waited = 12,
                            .renderer_waited = 13};
  expect(ts::Timings{1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13}.renderer_waited == timings.renderer_waited);
  const ts::CullCounts culled{.drawn = 1, .late = 2, .outside = 3, .occluded = 4};
  expect(ts::CullCounts{1, 2, 3, 4}.occluded == culled.occluded);
  const ts::Stats stats{.ms = timings,
                        .instances = culled,
                        .clusters = culled,
                        .triangles_drawn = 1,
                        .triangles_culled = 2,
                        .triangles_binned = 3,
                        .samples_shaded = 4,
                        .rays = 5,
                        .path_samples = 6,
                        .drawn_size = side,
                        .pixels_sampled = 7,
                        .pixels_interpolated = 8,
                        .pixels_reused = 9,
                        .cut = true,
                        .change = 0.5};
  expect(ts::Stats{timings, culled, culled, 1, 2, 3, 4, 5, 6, side, 7, 8, 9, true, 0.5}.change == stats.change);
  const ts::Counts counts{.triangles = 1,
                          .lines = 2,
                          .points = 3,
                          .vertices = 4,
                          .instances = 5,
                          .meshes = 6,
                          .materials = 7,
                          .textures = 8,
                          .lights = 9};
  expect(ts::Counts{1, 2, 3, 4, 5, 6, 7, 8, 9}.lights == counts.lights);
  expect(ts::Animation{"walk", 2}.duration == ts::Animation{.name = "walk", .duration = 2}.duration);
  const ts::RayHit hit{.instance = {}, .triangle = 1, .distance = 2, .position = {3, 4, 5}, .barycentric = {1, 0, 0}};
  expect(ts::RayHit{{}, 1, 2, {3, 4, 5}, {1, 0, 0}}.barycentric == hit.barycentric);
  const ts::Image<ts::Rgba8> picture(side);
  const ts::Comparison comparison{.psnr = 1, .differing_share = 0.5, .difference = picture};
  expect(ts::Comparison{1, 0.5, picture}.difference == comparison.difference);
  const ts::Image<std::uint16_t> values(side);
  expect(ts::Quantized{values, 3}.lost == ts::Quantized{.values = values, .lost = 3}.lost);
}

void try_shaders(ts::Renderer& renderer) {
  const RedSquare stage;
  const auto paint_green = [](const ts::GBufferTile& t) {
    const ts::GBufferTile designated{.pixels = t.pixels,
                                     .depth = t.depth,
                                     .positions = t.positions,
                                     .normals = t.normals,
                                     .to_eye = t.to_eye,
                                     .uv = t.uv,
                                     .base_color = t.base_color,
                                     .roughness = t.roughness,
                                     .metallic = t.metallic,
                                     .instance_ids = t.instance_ids,
                                     .triangle_ids = t.triangle_ids,
                                     .labels = t.labels,
                                     .color = t.color};
    const ts::GBufferTile positional{t.pixels,       t.depth,      t.positions, t.normals,  t.to_eye,
                                     t.uv,           t.base_color, t.roughness, t.metallic, t.instance_ids,
                                     t.triangle_ids, t.labels,     t.color};
    for (std::size_t i = 0; i < designated.color.size(); ++i) {
      if (about(t.depth[i], 2) && t.labels[i] == 7 && t.base_color[i].r > 0.99f) positional.color[i] = {0, 1, 0};
    }
  };
  const ts::Settings settings{.size = side, .shading = ts::Shading::unlit, .shader = paint_green};
  expect(renderer.render(stage.scene, stage.camera, settings).color(20, 16) == green);
}

void try_batches(ts::Renderer& renderer) {
  const RedSquare stage;
  const std::vector<ts::Camera> cameras{stage.camera, ts::Camera::perspective(shifted(9, 0, 2))};
  std::vector<ts::Frame> frames = renderer.render(stage.scene, cameras, {.size = side});
  expect(frames.size() == 2 && frames[0].color(20, 16) == red && frames[1].color(20, 16) == grey);
  renderer.render(stage.scene, cameras, {.size = {8, 8}}, frames);
  expect(frames[0].color(4, 4) == red && frames[1].color.size() == ts::Size{8, 8});

  // Without settings, a frame has the default size.
  expect(renderer.render(ts::Scene(), stage.camera).color.size() == ts::Size{1280, 720});
  expect(renderer.render(ts::Scene(), std::span(cameras).first(1)).at(0).color.size() == ts::Size{1280, 720});
  expect(renderer.submit(ts::Scene(), stage.camera).get().color.size() == ts::Size{1280, 720});
  expect(throws<ts::ArgumentError>([&] { return renderer.render(stage.scene, stage.camera, {.size = {0, 0}}); }));
}

void try_futures(ts::Renderer& renderer) {
  const RedSquare stage;
  ts::FutureFrame future;
  expect(!future.valid() && !future.ready());
  future = renderer.submit(stage.scene, stage.camera, {.size = side});
  expect(future.valid() && future.ready(infinity));
  ts::Frame frame = future.get();
  expect(frame.color(20, 16) == red && !future.valid());

  future = renderer.submit(stage.scene, stage.camera, {.size = side}, std::move(frame));
  future.cancel();
  // A frame that is nearly done may still arrive.
  throws<ts::Cancelled>([&] { expect(future.get().color(20, 16) == red); });
  expect(!future.valid());
}

void try_paths(ts::Renderer& renderer) {
  const RedSquare stage;
  double progress = 0;
  const auto listen = [&](double share) {
    progress = share;
    return true;
  };
  ts::Frame frame = renderer.render(stage.scene, stage.camera,
                                    {.size = side, .mode = ts::Mode::path, .samples = 8, .on_progress = listen});
  expect(frame.stats.path_samples == 8 && progress > 0);
  renderer.refine(4, frame);
  expect(frame.stats.path_samples == 12 && frame.color(20, 16) == red);
}

void try_sequences(ts::Renderer& renderer) {
  RedSquare stage;
  stage.scene.replace(stage.material, ts::Material{.roughness = 1});
  const ts::Reuse reuse{.light = ts::KeptLight::all, .targets = ts::KeptTargets::normal};
  expect(ts::Reuse{ts::KeptLight::all, ts::KeptTargets::normal}.targets == reuse.targets);
  std::atomic<int> forwarded = 0;
  const auto count = [&](ts::ImageView<const ts::Rgba8> image) { forwarded += image.empty() ? 0 : 1; };
  const ts::Forwarding forwarding{.on_image = count, .deadline_ms = 1e6};
  expect(ts::Forwarding{count, 1e6}.deadline_ms == forwarding.deadline_ms);

  const ts::Settings settings{.size = {128, 128}, .reuse = reuse, .forwarding = forwarding};
  expect(renderer.render(stage.scene, stage.camera, settings).stats.cut);
  stage.camera.set_pose(shifted(0.02, 0, 2));
  const ts::Stats stats = renderer.render(stage.scene, stage.camera, settings).stats;
  expect(!stats.cut && stats.change > 0 && stats.pixels_reused > 0 && forwarded == 1);
}

void try_balancer() {
  const std::vector<ts::Settings> ladder = ts::quality_ladder({.mode = ts::Mode::hybrid});
  expect(ladder.size() > 1 && ladder.front().mode == ts::Mode::hybrid);
  ts::Balancer balancer({{.msaa = 4}, {.msaa = 1}}, 10);
  expect(balancer.rung() == 0 && balancer.settings().msaa == 4);
  for (int i = 0; i < 30; ++i) balancer.report(100);
  expect(balancer.rung() == 1 && balancer.settings().msaa == 1);
}

void try_ray_queries(ts::Renderer& renderer) {
  const RedSquare stage;
  const ts::RayHit hit = renderer.pick(stage.scene, stage.camera, side, 20, 16);
  expect(static_cast<bool>(hit) && hit.instance == stage.instance && hit.triangle == 1);
  expect(about(hit.position.x(), 0.5625) && about(hit.barycentric[0] + hit.barycentric[1] + hit.barycentric[2], 1));

  // The first ray meets the front, the second one meets the back, and the third one ends early.
  const std::vector<ts::Ray> rays{
      {.origin = {0.5, 0, 3}, .direction = {0, 0, -1}, .min_distance = 1, .max_distance = 5},
      {{0.5, 0, -3}, {0, 0, 1}},
      {{0.5, 0, 3}, {0, 0, -1}, 1, 2}};
  const std::vector<ts::RayHit> hits = renderer.intersect(stage.scene, rays);
  expect(about(hits.at(0).distance, 3) && !hits.at(1) && !hits.at(2));
  expect(about(renderer.intersect(stage.scene, rays, ts::Faces::both).at(1).distance, 3));
  expect(renderer.occluded(stage.scene, rays) == std::vector{true, true, false});
}

void try_renderer_options() {
  ts::Renderer first({.threads = 1, .simd = ts::Simd::scalar, .frames_in_flight = 1});
  ts::Renderer second(std::move(first));
  expect(second.threads() == 1 && second.simd() == ts::Simd::scalar);
  const ts::RendererOptions positional{1, ts::Simd::avx2, 3};
  second = ts::Renderer(positional);
  expect(second.simd() <= ts::Simd::avx2 && positional.frames_in_flight == 3);
}

void try_occlusion_predictor() {
  const RedSquare stage;
  const ts::Image<float> wall({64, 64}, 2);
  const std::vector<ts::Bounds> boxes{{ts::Vec3(-0.2, -0.2, 0.5), ts::Vec3(0.2, 0.2, 1)},
                                      {ts::Vec3(-0.2, -0.2, -3), ts::Vec3(0.2, 0.2, -2)}};
  ts::OcclusionPredictor first;
  ts::OcclusionPredictor second(std::move(first));
  expect(second.visible(wall, stage.camera, stage.camera, boxes) == std::vector{true, false});
  second = ts::OcclusionPredictor({.threads = 1});
  expect(second.visible(wall, stage.camera, stage.camera, boxes) == std::vector{true, false});
}

void try_image_tools(const ts::Frame& frame) {
  const ts::Image<ts::Rgba8> dark({2, 2}, {10, 10, 10, 255}), light({2, 2}, {20, 20, 20, 255});
  const ts::Comparison result = ts::compare(dark, light);
  expect(about(result.psnr, 20 * std::log10(25.5)) && result.differing_share == 1 && !result.difference.empty());
  expect(ts::compare(dark, light, 10).differing_share == 0 && ts::compare(dark, dark).psnr == infinity);

  const auto shows_square = [](const ts::Image<ts::Rgba8>& preview) { return preview(20, 16) != preview(0, 0); };
  expect(shows_square(ts::preview_depth(frame.depth)) && shows_square(ts::preview_ids(frame.labels)));
  expect(shows_square(ts::preview_normals(frame.normals)) && shows_square(ts::preview_positions(frame.positions)));
  expect(shows_square(ts::preview_uv(frame.uv)) && shows_square(ts::preview_motion(frame.uv)));
  expect(ts::preview_color(frame.base_color)(20, 16) == red);

  expect(ts::to_16_bits(frame.depth).values(20, 16) == 2000 && ts::to_16_bits(frame.depth, 1e5).lost == 256);
  expect(ts::to_16_bits(frame.labels).values(20, 16) == 7);
}

void try_saving(const ts::Frame& frame, const fs::path& folder) {
  for (const char* name : {"color.png", "linear.hdr", "data.npy"}) fs::remove(folder / name);
  ts::save(frame.color, folder / "color.png");
  expect(ts::load_image(folder / "color.png") == frame.color);
  ts::save(frame.linear, folder / "linear.hdr");
  expect(ts::load_environment(folder / "linear.hdr") != ts::Environment::none());

  // The header of an NPY file names the type of its values and their shape.
  const fs::path file = folder / "data.npy";
  const auto holds = [&](const char* type, const char* shape) {
    std::ifstream stream(file, std::ios::binary);
    std::string header;
    std::getline(stream.ignore(10), header);
    std::erase(header, ' ');
    return header.find(type) != std::string::npos && header.find(shape) != std::string::npos;
  };
  ts::save(frame.depth, file);
  expect(holds("<f4", "(32,32)"));
  ts::save(frame.labels, file);
  expect(holds("<u4", "(32,32)"));
  ts::save(frame.uv, file);
  expect(holds("<f4", "(32,32,2)"));
  ts::save(frame.normals, file);
  expect(holds("<f4", "(32,32,3)"));
  ts::save(frame.positions, file);
  expect(holds("<f8", "(32,32,3)"));
  ts::save(ts::to_16_bits(frame.depth).values, file);
  expect(holds("<u2", "(32,32)"));
  expect(throws<ts::FileError>([&] { ts::save(frame.color, folder / "absent" / "color.png"); }));
}

void try_loading(const fs::path& inputs) {
  expect(ts::load(inputs / "square.obj").counts().triangles == 2);
  expect(ts::load((inputs / "square.obj").string()).counts().triangles == 2);
  expect(throws<ts::FileError>([] { return ts::load("absent.glb"); }));
  expect(throws<ts::FileError>([&] { return ts::load(inputs / "square.obj", {.limits = {.triangles = 1}}); }));

  int warnings = 0;
  const auto warn = [&](const std::string& /*message*/) { ++warnings; };
  const ts::LoadLimits limits{
      .bytes = 1 << 20, .vertices = 10'000, .triangles = 20'000, .instances = 100, .texels = 1 << 21, .nesting = 50};
  expect(ts::LoadLimits{1, 2, 3, 4, 5, 50}.nesting == limits.nesting);
  const ts::LoadOptions designated{.on_warning = warn,
                                   .threads = 1,
                                   .strict = true,
                                   .root = inputs,
                                   .scene = "motion",
                                   .variant = "plain",
                                   .limits = limits};
  const ts::LoadOptions positional{warn, 1, true, inputs, "motion", "plain", limits};
  for (const ts::LoadOptions& options : {designated, positional}) {
    ts::Scene scene = ts::load(inputs / "yard.glb", options);
    const ts::Animation animation = scene.animations().at(0);
    expect(animation.name == "all" && animation.duration == 1 && options.limits.nesting == 50);
    const ts::InstanceId roller = scene.instances().at(1);
    scene.pose(0, 0.5);
    expect(scene.get(roller).name == "roller" && about(scene.get(roller).transform.translation().x(), -0.9));
    scene.pose(0, 1, 1);
    expect(about(scene.get(roller).transform.translation().x(), -0.4));
  }

  const auto bytes_of = [](const std::string& text) { return std::vector<std::uint8_t>(text.begin(), text.end()); };
  const std::vector<std::uint8_t> model = bytes_of("mtllib a.mtl\nusemtl a\nv 0 0 0\nv 1 0 0\nv 0 1 0\nf 1 2 3\n");
  const ts::FileSource files = [&](const std::string& path) {
    return path == "a.mtl" ? std::optional(bytes_of("newmtl a\nKd 0 1 0\n")) : std::nullopt;
  };
  const ts::Scene scene = ts::load(model, "a.obj", files);
  expect(scene.get(scene.get(scene.instances().at(0)).material).base_color == ts::Color{0, 1, 0});
  expect(ts::load(model, "a.obj").counts().triangles == 1 && warnings == 0);
  expect(ts::load(model, "a.obj", {}, {.on_warning = warn}).counts().triangles == 1 && warnings > 0);
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 3) {
    std::cerr << "usage: program INPUTS_FOLDER OUTPUT_FOLDER\n";
    return 2;
  }
  const fs::path inputs = argv[1], outputs = argv[2];
  fs::create_directories(outputs);

  try_errors();
  try_images();
  try_cameras();
  try_materials();
  try_default_settings();
  try_records();
  try_balancer();
  try_renderer_options();
  try_occlusion_predictor();
  try_loading(inputs);

  ts::Renderer renderer;
  try_lights(renderer);
  try_environments(renderer);
  try_scenes(renderer);
  try_settings(renderer);
  try_outputs(renderer);
  try_frame_memory(renderer);
  try_shaders(renderer);
  try_batches(renderer);
  try_futures(renderer);
  try_paths(renderer);
  try_sequences(renderer);
  try_ray_queries(renderer);

  const RedSquare stage;
  const ts::Frame frame = ts::Renderer().render(stage.scene, stage.camera, {.size = side, .outputs = every_output});
  try_image_tools(frame);
  try_saving(frame, outputs);
  return failures == 0 ? 0 : 1;
}
