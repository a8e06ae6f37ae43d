// Decodes Draco meshes, if the build has the Draco library.
#include "io/gltf/draco.h"

#if TESSERA_DRACO
#include <draco/compression/decode.h>
#endif

namespace tessera::gltf {

#if TESSERA_DRACO

DracoMesh::DracoMesh(const Value& extension, Bytes compressed) {
  draco::DecoderBuffer buffer;
  buffer.Init(as_text(compressed).data(), compressed.size());
  auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
  if (!decoded.ok()) extension.fail("the compressed data is damaged: ", decoded.status().error_msg_string());
  mesh_ = std::move(decoded).value();
  vertex_count_ = mesh_->num_points();
  for (draco::FaceIndex face(0); face < mesh_->num_faces(); ++face) {
    for (const draco::PointIndex& corner : mesh_->face(face)) indices_.push_back(corner.value());
  }
}

std::vector<float> DracoMesh::attribute(const Value& id, bool normalized, int min_width, int width) const {
  const int index = mesh_->GetAttributeIdByUniqueId(static_cast<std::uint32_t>(id.integer()));
  if (index < 0) id.fail("the compressed data has no attribute ", id.integer());
  draco::PointAttribute& source = *mesh_->attribute(index);
  const int stored_width = source.num_components();
  if (stored_width < min_width || stored_width > width)
    id.fail("the compressed attribute has ", stored_width, " components, but ", width, " are needed");
  source.set_normalized(normalized);

  std::vector<float> values(vertex_count_ * width, 1.0f);
  for (draco::PointIndex point(0); point < mesh_->num_points(); ++point) {
    const bool mapped = source.is_mapping_identity() || point.value() < source.indices_map_size();
    if (!mapped || source.mapped_index(point).value() >= source.size() ||
        !source.ConvertValue(source.mapped_index(point), static_cast<std::int8_t>(stored_width),
                             &values[std::size_t{point.value()} * width])) {
      id.fail("the compressed attribute is damaged");
    }
  }
  return values;
}

#else

DracoMesh::DracoMesh(const Value& extension, Bytes /*compressed*/) {
  extension.fail("Tessera was built without Draco");
}

std::vector<float> DracoMesh::attribute(const Value& id, bool /*normalized*/, int /*min_width*/, int /*width*/) const {
  id.fail("Tessera was built without Draco");
}

#endif

}  // namespace tessera::gltf
