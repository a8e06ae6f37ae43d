// The glTF reader's entry point: checks the version and extensions, and builds the scene from the node hierarchy.
#include <algorithm>
#include <array>
#include <string_view>
#include <utility>

#include "core/interrupt.h"
#include "io/gltf/document.h"
#include "io/gltf/draco.h"
#include "io/gltf/nodes.h"
#include "io/gltf/rig.h"
#include "io/gltf/uri.h"
#include "io/readers.h"

namespace tessera {
namespace gltf {
namespace {

// XMP is only metadata.
constexpr auto supported_extensions = std::to_array<std::string_view>({"EXT_mesh_gpu_instancing",
                                                                       "EXT_meshopt_compression",
                                                                       "EXT_texture_webp",
                                                                       "KHR_draco_mesh_compression",
                                                                       "KHR_lights_punctual",
                                                                       "KHR_materials_anisotropy",
                                                                       "KHR_materials_clearcoat",
                                                                       "KHR_materials_emissive_strength",
                                                                       "KHR_materials_ior",
                                                                       "KHR_materials_diffuse_transmission",
                                                                       "KHR_materials_dispersion",
                                                                       "KHR_materials_iridescence",
                                                                       "KHR_materials_pbrSpecularGlossiness",
                                                                       "KHR_materials_sheen",
                                                                       "KHR_materials_specular",
                                                                       "KHR_materials_transmission",
                                                                       "KHR_materials_unlit",
                                                                       "KHR_materials_variants",
                                                                       "KHR_materials_volume",
                                                                       "KHR_mesh_quantization",
                                                                       "KHR_node_visibility",
                                                                       "KHR_texture_basisu",
                                                                       "KHR_texture_transform",
                                                                       "KHR_xmp",
                                                                       "KHR_xmp_json_ld"});

void check_support(const Document& document) {
  const Value version = document["asset"]["version"];
  if (!version.string().starts_with("2.") && version.string() != "2")
    version.fail("this is glTF ", version.string(), ", but only 2.0 can be read");
  // A later minor version can be read, unless the file declares that it needs that version.
  const Value min_version = document["asset"]["minVersion"];
  if (const std::string needed = min_version.string("2.0");
      needed != "2.0" && needed != "2" && !needed.starts_with("1."))
    min_version.fail("the file needs glTF ", needed, ", but only 2.0 can be read");
  const auto supported = [](const Value& name) { return std::ranges::count(supported_extensions, name.string()) > 0; };
  for (const Value& name : document["extensionsRequired"].elements()) {
    if (!supported(name)) name.fail("the file needs the extension ", name.string(), ", which is not supported");
    if (name.string() == "KHR_draco_mesh_compression" && !has_draco)
      name.fail("the file needs Draco, and Tessera was built without it");
  }
  for (const Value& name : document["extensionsUsed"].elements()) {
    if (!supported(name)) document.loader.warn("the extension " + name.string() + " is not supported, and is ignored");
  }
}

// An image that no material uses is never read, so a malformed entry is no error here.
void report_images(const Document& document) try {
  for (const Value& image : document["images"].elements()) {
    check_interrupt();
    if (const Value uri = image["uri"]; uri && !is_data_uri(uri))
      document.loader.report_reference(file_names_of(uri), {});
  }
} catch (const FileError&) {
  return;
}

}  // namespace
}  // namespace gltf

void read_gltf(const Source& source, Loader& loader) {
  gltf::Document document(source.bytes(), loader);
  gltf::check_support(document);
  if (loader.options().on_file) gltf::report_images(document);
  RigBinding binding{std::make_shared<const Rig>(gltf::read_rig(document))};
  gltf::add_nodes(document, binding);

  SceneData& scene = detail::Access::edit(loader.scene);
  if (!binding.deformed.empty()) binding.pose(nullptr, 0, scene);
  binding.keep_only_animated();
  if (!binding.rig->clips.empty()) scene.rig = std::make_shared<const RigBinding>(std::move(binding));
}

}  // namespace tessera
