// A libFuzzer target for the file readers. An input is either a Radiance HDR image or a model. A model may be followed
// by a line of "--" and the contents of one more file, to which every path in the model resolves. Without libFuzzer,
// the program replays the files that it is given.
#include <tessera/io.h>

#include <fstream>
#include <iostream>
#include <iterator>
#include <string_view>

#include "io/load_image.h"

// NOLINTNEXTLINE(readability-identifier-naming)
extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  constexpr std::string_view separator = "\n--\n";
  const std::span all(data, size);
  if (tessera::as_text(all).starts_with("#?")) {
    try {
      static_cast<void>(tessera::read_environment(tessera::Source(all), "sky", {}));
    } catch (const tessera::Error&) {
      return 0;
    }
    return 0;
  }
  const std::size_t end = std::min(tessera::as_text(all).find(separator), size);
  const std::span other_file = all.subspan(std::min(end + separator.size(), size));
  const tessera::FileSource files = [&](const std::string& path) {
    return path.starts_with("gone") ? std::nullopt : std::optional(std::vector(other_file.begin(), other_file.end()));
  };
  const tessera::LoadOptions options{
      .threads = 1,
      .limits = {.bytes = 1 << 24, .vertices = 1 << 16, .triangles = 1 << 16, .instances = 1 << 12, .texels = 1 << 18}};
  try {
    tessera::Scene scene = tessera::load(all.first(end), size % 2 == 0 ? "model" : "model.stl", files, options);
    if (!scene.animations().empty()) scene.pose(0, 0.5, 1);
    static_cast<void>(scene.bounds());
  } catch (const tessera::FileError&) {
    return 0;  // rejecting the input is correct behaviour
  }
  return 0;
}

#ifndef TESSERA_LIBFUZZER
int main(int argc, char** argv) {
  for (const char* name : std::span(argv, argc).subspan(1)) {
    std::ifstream file(name, std::ios::binary);
    const std::vector<std::uint8_t> bytes(std::istreambuf_iterator<char>(file), {});
    for (std::size_t size = 0; size <= bytes.size(); ++size) LLVMFuzzerTestOneInput(bytes.data(), size);
    std::cout << name << ", whole and truncated at every byte\n";
  }
}
#endif
