// Decodes Draco meshes, if the build has the Draco library.
#include "io/gltf/draco.h"

#if TESSERA_DRACO
#include <draco/compression/decode.h>
#include <draco/compression/point_cloud/point_cloud_decoder.h>
#include <draco/core/varint_decoding.h>
#include <draco/metadata/metadata_decoder.h>
#endif

#include <algorithm>
#include <optional>

#include "core/interrupt.h"

namespace tessera::gltf {

#if TESSERA_DRACO

namespace {

struct DeclaredCounts {
  std::uint32_t faces = 0, vertices = 0;
};

// Reads the counts at the start of the bitstream, for which the decoder allocates its tables. Edgebreaker's count of
// vertices leaves out those that it splits at the seams of attributes.
std::optional<DeclaredCounts> declared_counts(draco::DecoderBuffer buffer) {
  draco::DracoHeader header{};
  if (!draco::PointCloudDecoder::DecodeHeader(&buffer, &header).ok()) return std::nullopt;
  const int version = DRACO_BITSTREAM_VERSION(header.version_major, header.version_minor);
  buffer.set_bitstream_version(version);
  if (version >= DRACO_BITSTREAM_VERSION(1, 3) && (header.flags & METADATA_FLAG_MASK) != 0) {
    draco::GeometryMetadata metadata;
    if (!draco::MetadataDecoder().DecodeGeometryMetadata(&buffer, &metadata)) return std::nullopt;
  }

  const bool sequential = header.encoder_method == draco::MESH_SEQUENTIAL_ENCODING;
  const bool has_varints = version >= (sequential ? DRACO_BITSTREAM_VERSION(2, 2) : DRACO_BITSTREAM_VERSION(2, 0));
  const auto read = [&](std::uint32_t& count) {
    return has_varints ? draco::DecodeVarint(&count, &buffer) : buffer.Decode(&count);
  };
  DeclaredCounts counts;
  std::uint8_t traversal_method = 0;
  std::uint32_t new_vertices = 0;
  const bool complete = sequential ? read(counts.faces) && read(counts.vertices)
                                   : buffer.Decode(&traversal_method) &&
                                         (version >= DRACO_BITSTREAM_VERSION(2, 2) || read(new_vertices)) &&
                                         read(counts.vertices) && read(counts.faces);
  return complete ? std::optional(counts) : std::nullopt;
}

}  // namespace

DracoMesh::DracoMesh(const Value& extension, Bytes compressed, Loader& loader) {
  draco::DecoderBuffer buffer;
  buffer.Init(as_text(compressed).data(), compressed.size());
  // Many primitives can name the same data, and each decodes it.
  loader.count_against(&LoadLimits::bytes, compressed.size());
  const std::optional<DeclaredCounts> declared = declared_counts(buffer);
  if (!declared) extension.fail("the compressed data is damaged: it has no valid Draco header");
  loader.count_against(&LoadLimits::triangles, declared->faces);
  loader.count_against(&LoadLimits::vertices, declared->vertices);

  auto decoded = draco::Decoder().DecodeMeshFromBuffer(&buffer);
  if (!decoded.ok()) extension.fail("the compressed data is damaged: ", decoded.status().error_msg_string());
  mesh_ = std::move(decoded).value();
  vertex_count_ = mesh_->num_points();
  loader.count_against(&LoadLimits::vertices, vertex_count_ - std::min<std::size_t>(vertex_count_, declared->vertices));
  for (draco::FaceIndex face(0); face < mesh_->num_faces(); ++face) {
    check_interrupt(face.value());
    for (const draco::PointIndex& corner : mesh_->face(face)) {
      if (corner.value() >= vertex_count_) extension.fail("the compressed data is damaged: an index is out of range");
      indices_.push_back(corner.value());
    }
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
    check_interrupt(point.value());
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

DracoMesh::DracoMesh(const Value& extension, Bytes /*compressed*/, Loader& /*loader*/) {
  extension.fail("Tessera was built without Draco");
}

std::vector<float> DracoMesh::attribute(const Value& id, bool /*normalized*/, int /*min_width*/, int /*width*/) const {
  id.fail("Tessera was built without Draco");
}

#endif

}  // namespace tessera::gltf
