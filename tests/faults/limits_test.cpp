// Holds small hostile files to the bound on memory that docs/files.md states.
#include <sys/resource.h>

#include <fstream>

#include "faults/child.h"
#include "support/files.h"
#include "support/png_files.h"
#include "support/scenes.h"

namespace tessera::test {
namespace {

// The sanitizers reserve address space of their own.
#if defined(__SANITIZE_ADDRESS__) || defined(__SANITIZE_THREAD__)
constexpr bool is_sanitized = true;
#elif defined(__has_feature)
constexpr bool is_sanitized = __has_feature(address_sanitizer) || __has_feature(thread_sanitizer);
#else
constexpr bool is_sanitized = false;
#endif

constexpr LoadLimits low_limits{.bytes = 500'000,
                                .vertices = 20'000,
                                .triangles = 20'000,
                                .instances = 2000,
                                .texels = 2'200'000,
                                .instanced_triangles = 2'000'000};
constexpr Size frame_size{32, 32};

constexpr std::uint64_t stated_bound(std::uint64_t bytes_per_texel) {
  constexpr std::uint64_t samples = 4 * frame_size.width * frame_size.height;
  return (128 << 20) + (16 << 20) + 64 * low_limits.bytes + 400 * low_limits.vertices + 250 * low_limits.triangles +
         6000 * low_limits.instances + bytes_per_texel * low_limits.texels + 400 * samples;
}

void cap_address_space(std::uint64_t more_bytes) {
  std::uint64_t pages = 0;
  std::ifstream("/proc/self/statm") >> pages;
  const rlim_t cap = pages * getpagesize() + more_bytes;
  const rlimit limit{cap, cap};
  setrlimit(RLIMIT_AS, &limit);
}

enum class Outcome { drawn, refused };

// True if loading and drawing have the expected outcome within the bound. Running out of memory is neither outcome.
bool ends_as(Outcome expected, const std::filesystem::path& model, const std::filesystem::path& environment = {}) {
  return is_true_in_child([&] {
    cap_address_space(stated_bound(environment.empty() ? 32 : 32 + 80));
    const LoadOptions options{.threads = 1, .limits = low_limits};
    try {
      Settings settings{.size = frame_size};
      if (!environment.empty()) settings.environment = load_environment(environment, options);
      std::ignore = Renderer({.threads = 1}).render(load(model, options), ahead(), settings);
      return expected == Outcome::drawn;
    } catch (const FileError& error) {
      if (expected == Outcome::refused && contains(error.what(), "limit")) return true;
      throw;
    }
  });
}

struct HostileModel : Model {
  Json texture_of(const std::string& png, const Json& sampler = Json::object()) {
    json["images"].push_back({{"bufferView", view(png)}});
    return texture_on(json["images"].size() - 1, sampler);
  }

  Json texture_on(std::size_t image, const Json& sampler) {
    json["samplers"].push_back(sampler);
    json["textures"].push_back({{"source", image}, {"sampler", json["samplers"].size() - 1}});
    return {{"index", json["textures"].size() - 1}};
  }

  void add_square(const Json& look) {
    json["materials"].push_back(look);
    json["meshes"][0]["primitives"].push_back(Json(primitive()));
    json["meshes"][0]["primitives"].back()["material"] = json["materials"].size() - 1;
  }

  std::filesystem::path file() { return folder.write("model.glb", glb()); }
};

constexpr Rgba8 any_color{9, 99, 199, 200};

TEST_CASE_FIXTURE(HostileModel, "shared images stay within the bound on memory" * doctest::skip(is_sanitized)) {
  SUBCASE("in all their pairs") {
    std::vector<Json> maps(16);
    for (Json& map : maps) map = texture_of(flat_png({256, 128}, any_color));
    for (const Json& normals : maps) {
      for (const Json& color : maps)
        add_square({{"pbrMetallicRoughness", {{"baseColorTexture", color}}}, {"normalTexture", normals}});
    }
    CHECK(ends_as(Outcome::drawn, file()));
  }
  SUBCASE("under many samplers") {
    texture_of(flat_png({1400, 1400}, any_color));
    for (int i = 0; i < 54; ++i) {
      const std::array wraps{10497, 33071, 33648};
      const Json sampler{{"wrapS", wraps[i % 3]},
                         {"wrapT", wraps[i / 3 % 3]},
                         {"magFilter", 9728 + i / 9 % 2},
                         {"minFilter", 9984 + i / 18}};
      add_square({{"pbrMetallicRoughness", {{"baseColorTexture", texture_on(0, sampler)}}}});
    }
    CHECK(ends_as(Outcome::refused, file()));
  }
  SUBCASE("from which many images are derived") {
    const Json map = texture_of(flat_png({1024, 1024}, any_color));
    for (int i = 1; i <= 100; ++i)
      add_square({{"extensions",
                   {{"KHR_materials_pbrSpecularGlossiness",
                     {{"glossinessFactor", i / 100.0}, {"specularGlossinessTexture", map}}}}}});
    CHECK(ends_as(Outcome::refused, file()));
  }
}

TEST_CASE_FIXTURE(HostileModel, "images that expand stay within the bound on memory" * doctest::skip(is_sanitized)) {
  const auto add_masked = [&](const std::string& png) {
    add_square({{"pbrMetallicRoughness", {{"baseColorTexture", texture_of(png)}}}, {"alphaMode", "MASK"}});
  };
  SUBCASE("as large as the limit allows") {
    add_masked(flat_png({1480, 1480}, any_color));
    CHECK(ends_as(Outcome::drawn, file(), folder.write("sky.png", flat_png({2048, 1024}, any_color))));
  }
  SUBCASE("one texel wide, so that their mipmaps are mostly border") {
    for (int i = 0; i < 64; ++i) add_masked(flat_png({1, 32768}, any_color));
    CHECK(ends_as(Outcome::refused, file()));
  }
  SUBCASE("with far more data than texels") {
    add_masked(flat_png({1, 1}, any_color, 220'000'000));
    CHECK(ends_as(Outcome::drawn, file()));
  }
  SUBCASE("as an environment") {
    CHECK(ends_as(Outcome::refused, file(), folder.write("sky.png", flat_png({16384, 8192}, any_color))));
  }
}

TEST_CASE_FIXTURE(HostileModel,
                  "geometry that expands stays within the bound on memory" * doctest::skip(is_sanitized)) {
  SUBCASE("as instances in one place") {
    std::vector<std::uint16_t> indices(3 * 1400);
    for (std::size_t i = 0; i < indices.size(); ++i) indices[i] = i % 3;
    primitive()["indices"] = accessor(indices, 1);
    json["nodes"][0]["translation"][2] = -8;
    json["nodes"][0]["extensions"]["EXT_mesh_gpu_instancing"]["attributes"]["TRANSLATION"] =
        accessor(std::vector<float>(3 * 1400), 3);
    CHECK(ends_as(Outcome::drawn, file()));
  }
  SUBCASE("as many meshes and materials") {
    for (std::size_t i = 1; i < low_limits.instances; ++i) add_square(Json::object());
    CHECK(ends_as(Outcome::drawn, file()));
  }
  SUBCASE("as JSON") {
    json["extras"] = std::vector(160'000, Json::object());
    CHECK(ends_as(Outcome::drawn, file()));
  }
  SUBCASE("as one OBJ polygon") {
    std::string obj = "v 0 0 -1\nv 1 0 -1\nv 0 1 -1\nf";
    for (int i = 0; i < 80'000; ++i) obj += " 1 2 3";
    CHECK(ends_as(Outcome::refused, folder.write("a.obj", obj)));
  }
}

}  // namespace
}  // namespace tessera::test
