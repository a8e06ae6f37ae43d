// Times loading each format from memory at one and ten times the size, and loading and drawing a point cloud.
#include <benchmark/benchmark.h>
#include <tessera/tessera.h>

#include <cmath>
#include <sstream>
#include <string>

#include "peak_memory.h"
#include "shapes.h"
#include "units.h"

namespace tessera::bench {
namespace {

template <class T>
void append(std::string& file, const T* values, std::size_t count) {
  file.append(reinterpret_cast<const char*>(values), count * sizeof(T));
}

std::string as_obj(const Shape& shape) {
  std::ostringstream file;
  for (std::size_t i = 0; i < shape.positions.size(); i += 3) {
    file << "v " << shape.positions[i] << ' ' << shape.positions[i + 1] << ' ' << shape.positions[i + 2] << '\n';
    file << "vn " << shape.normals[i] << ' ' << shape.normals[i + 1] << ' ' << shape.normals[i + 2] << '\n';
  }
  for (std::size_t i = 0; i < shape.indices.size(); ++i)
    file << (i % 3 == 0 ? "\nf " : " ") << shape.indices[i] + 1 << "//" << shape.indices[i] + 1;
  return file.str();
}

std::string as_ply(const Shape& shape) {
  std::string file =
      "ply\nformat binary_little_endian 1.0\nelement vertex " + std::to_string(shape.positions.size() / 3) +
      "\nproperty float x\nproperty float y\nproperty float z\nelement face " +
      std::to_string(shape.indices.size() / 3) + "\nproperty list uchar uint vertex_indices\nend_header\n";
  append(file, shape.positions.data(), shape.positions.size());
  for (std::size_t i = 0; i < shape.indices.size(); i += 3) append(file += '\3', &shape.indices[i], 3);
  return file;
}

std::string as_stl(const Shape& shape) {
  std::string file(80, ' ');
  const auto triangles = static_cast<std::uint32_t>(shape.indices.size() / 3);
  append(file, &triangles, 1);
  for (std::size_t i = 0; i < shape.indices.size(); ++i) {
    file.append(i % 3 == 0 ? 12 : 0, '\0');
    append(file, &shape.positions[std::size_t{3} * shape.indices[i]], 3);
    file.append(i % 3 == 2 ? 2 : 0, '\0');
  }
  return file;
}

std::string as_glb(const Shape& shape) {
  using std::to_string;
  const std::size_t split = 4 * shape.positions.size(), bytes = split + 4 * shape.indices.size();
  std::string json =
      R"({"asset":{"version":"2.0"},"nodes":[{"mesh":0}],)"
      R"("meshes":[{"primitives":[{"attributes":{"POSITION":0},"indices":1}]}],"buffers":[{"byteLength":)" +
      to_string(bytes) + R"(}],"bufferViews":[{"buffer":0,"byteLength":)" + to_string(bytes) +
      R"(}],"accessors":[{"bufferView":0,"componentType":5126,"type":"VEC3","count":)" + to_string(split / 12) +
      R"(},{"bufferView":0,"componentType":5125,"type":"SCALAR","byteOffset":)" + to_string(split) + R"(,"count":)" +
      to_string(shape.indices.size()) + "}]}";
  json.resize((json.size() + 3) / 4 * 4, ' ');

  std::string file = "glTF";
  const auto number = [&](std::size_t value) { file.append(reinterpret_cast<const char*>(&value), 4); };
  number(2), number(28 + json.size() + bytes), number(json.size());
  file += "JSON" + json;
  number(bytes);
  file.append("BIN", 4);
  append(file, shape.positions.data(), shape.positions.size());
  append(file, shape.indices.data(), shape.indices.size());
  return file;
}

// Returns the vertices of a torus, with no faces.
Shape point_cloud(std::int64_t points) {
  Shape shape = torus(static_cast<int>(std::sqrt(static_cast<double>(points) / 2)));
  shape.indices.clear();
  return shape;
}

Scene load_bytes(const std::string& file) {
  return load({reinterpret_cast<const std::uint8_t*>(file.data()), file.size()}, "model");
}

void measure_loading(benchmark::State& state, const std::string& file) {
  state.counters["file_MB"] = static_cast<double>(file.size()) / 1e6;
  state.counters["peak_MB"] = peak_megabytes([&] { return load_bytes(file); });
  for ([[maybe_unused]] const auto iteration : state) benchmark::DoNotOptimize(load_bytes(file));
}

void loading(benchmark::State& state, std::string (*write)(const Shape&)) {
  measure_loading(state, write(torus(static_cast<int>(std::sqrt(static_cast<double>(state.range(0)) / 4)))));
}

void loading_points(benchmark::State& state) { measure_loading(state, as_ply(point_cloud(state.range(0)))); }

void drawing_points(benchmark::State& state) {
  const Scene scene = load_bytes(as_ply(point_cloud(state.range(0))));
  const Camera camera = Camera::framing(scene.bounds());
  const Settings settings{.size = {1920, 1080}, .msaa = static_cast<int>(state.range(1))};
  Renderer renderer;
  Frame frame = renderer.render(scene, camera, settings);
  state.counters["first_frame"] = frame.stats.ms.total;
  for ([[maybe_unused]] const auto iteration : state) renderer.render(scene, camera, settings, frame);
}

void two_sizes(benchmark::internal::Benchmark* benchmark) {
  benchmark->Arg(400'000)->Arg(4'000'000)->Apply(in_milliseconds);
}

BENCHMARK_CAPTURE(loading, glb, as_glb)->Apply(two_sizes);
BENCHMARK_CAPTURE(loading, obj, as_obj)->Apply(two_sizes);
BENCHMARK_CAPTURE(loading, ply, as_ply)->Apply(two_sizes);
BENCHMARK_CAPTURE(loading, stl, as_stl)->Apply(two_sizes);
BENCHMARK(loading_points)->Arg(1'000'000)->Arg(10'000'000)->Apply(in_milliseconds);
BENCHMARK(drawing_points)->ArgsProduct({{1'000'000, 10'000'000}, {1, 4}})->Apply(in_milliseconds);

}  // namespace
}  // namespace tessera::bench
