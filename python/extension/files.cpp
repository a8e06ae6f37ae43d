// Loading models, environments and images. A source is a path as bytes, or a `memoryview` of a file's contents.
#include "arrays.h"
#include "bindings.h"
#include "call.h"
#include "edited_scene.h"

namespace tessera::python {

TESSERA_FIELDS(LoadLimits, TESSERA_FIELD(bytes), TESSERA_FIELD(vertices), TESSERA_FIELD(triangles),
               TESSERA_FIELD(instances), TESSERA_FIELD(texels), TESSERA_FIELD(nesting),
               TESSERA_FIELD(instanced_triangles));
TESSERA_FIELDS(LoadOptions, TESSERA_FIELD(threads), TESSERA_FIELD(strict), TESSERA_FIELD(scene), TESSERA_FIELD(variant),
               TESSERA_FIELD(limits), TESSERA_FIELD(check_images), TESSERA_FIELD(max_texture_size));

namespace {

using Bytes = std::span<const std::uint8_t>;

// One call of a loader. Its result comes with the warnings, and with the files that the source refers to.
class Load {
 public:
  explicit Load(const nb::dict& keywords) {
    options.on_warning = warnings_.collector();
    options.on_file = [this](const std::filesystem::path& file) { files_.insert(file.native()); };
    for_each_keyword(keywords, [&](const std::string& key, nb::handle value) {
      if (key == "root") options.root = as<std::string>(value, "root");
      if (!read_field(options, key, value)) read_interruption(key, value, options.deadline, options.stop_token);
    });
  }

  nb::tuple run(nb::handle source, const auto& from_file, const auto& from_bytes, const auto& to_python) {
    std::optional<decltype(from_bytes(Bytes()))> result;
    if (nb::isinstance<nb::bytes>(source)) {
      const std::filesystem::path file = as<std::string>(source, "source");
      call.run(options.stop_token, [&] { result = from_file(file); });
    } else {
      const Buffer buffer(source, "source");
      call.run(options.stop_token, [&, bytes = buffer.span<const std::uint8_t>()] { result = from_bytes(bytes); });
    }
    nb::list files;
    for (const std::string& file : files_) files.append(nb::bytes(file.data(), file.size()));
    return nb::make_tuple(to_python(std::move(*result)), warnings_.list(), files);
  }

  Call call;
  LoadOptions options;

 private:
  Warnings warnings_;
  std::set<std::string> files_;
};

FileSource file_source(Call& call, nb::handle function) {
  if (function.is_none()) return {};
  return [&call, function](const std::string& path) {
    std::optional<std::vector<std::uint8_t>> contents;
    call.call_back([&] {
      const nb::object result = Call::call_python(function, write(path));
      if (result.is_none()) return;
      const Buffer buffer(result, "the contents of a file");
      const Bytes bytes = buffer.span<const std::uint8_t>();
      contents.emplace(bytes.begin(), bytes.end());
    });
    return contents;
  };
}

nb::tuple load_model(nb::handle source, nb::handle name_value, nb::handle files, const nb::dict& keywords) {
  Load job(keywords);
  const auto name = as<std::string>(name_value, "name");
  return job.run(
      source, [&](const auto& file) { return load(file, job.options); },
      [&](Bytes bytes) { return load(bytes, name, file_source(job.call, files), job.options); },
      [](Scene scene) { return EditedScene(std::move(scene)); });
}

nb::tuple load_map(nb::handle source, const nb::dict& keywords) {
  Load job(keywords);
  return job.run(
      source, [&](const auto& file) { return load_environment(file, job.options); },
      [&](Bytes bytes) { return decode_environment(bytes, job.options); },
      [](Environment environment) { return environment; });
}

nb::tuple load_pixels(nb::handle source, const nb::dict& keywords) {
  Load job(keywords);
  return job.run(
      source, [&](const auto& file) { return load_image(file, job.options); },
      [&](Bytes bytes) { return decode_image(bytes, job.options); },
      [](Image<Rgba8> image) { return to_array(std::move(image)); });
}

}  // namespace

void bind_files(nb::module_& module) {
  module.def("load", load_model).def("load_environment", load_map).def("load_image", load_pixels);
}

}  // namespace tessera::python
