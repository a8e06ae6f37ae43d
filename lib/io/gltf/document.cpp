// Parses the GLB container, and loads buffers and buffer views on demand.
#include "io/gltf/document.h"

#include <cstring>
#include <utility>

#include "io/gltf/meshopt.h"
#include "io/gltf/uri.h"

namespace tessera::gltf {
namespace {

constexpr std::uint32_t glb_magic = 0x46546c67, json_chunk = 0x4e4f534a, binary_chunk = 0x004e4942;
constexpr std::size_t glb_header = 12, chunk_header = 8;

// With this charge, no object takes more memory for each counted byte than the parsed JSON can.
constexpr std::size_t bytes_per_object = 32;

std::uint32_t word_at(Bytes bytes, std::size_t offset) {
  std::uint32_t word = 0;
  std::memcpy(&word, &bytes[offset], sizeof(word));
  return word;
}

}  // namespace

Document::Document(std::vector<std::uint8_t> bytes, Loader& owner)
    : loader(owner),
      bytes_(std::move(bytes)),
      chunks_(split(owner.file(), bytes_)),
      json_(owner.file(), chunks_.json, owner.options().limits.nesting),
      buffers_((*this)["buffers"].size()) {}

Document::Chunks Document::split(const std::filesystem::path& file, Bytes bytes) {
  if (bytes.size() < 4 || word_at(bytes, 0) != glb_magic) return {bytes, std::nullopt};
  if (bytes.size() < glb_header) throw FileError(file, "the file is cut short, within the GLB header");
  const std::uint32_t version = word_at(bytes, 4), length = word_at(bytes, 8);
  if (version != 2) throw FileError(file, text("this is GLB version ", version, ", but only 2 can be read"));
  if (length > bytes.size())
    throw FileError(file, text("the file is cut short: it has ", bytes.size(), " of its ", length, " bytes"));
  if (length < glb_header + chunk_header || word_at(bytes, glb_header + 4) != json_chunk) {
    throw FileError(file, "the GLB file does not start with a JSON chunk");
  }

  Chunks chunks;
  for (std::size_t offset = glb_header; offset + chunk_header <= length;) {
    const std::size_t size = word_at(bytes, offset), start = offset + chunk_header;
    if (size > length - start)
      throw FileError(file, text("the GLB chunk at byte ", offset, " reaches past the end of the file"));
    if (offset == glb_header) chunks.json = bytes.subspan(start, size);
    if (word_at(bytes, offset + 4) == binary_chunk && !chunks.binary) chunks.binary = bytes.subspan(start, size);
    offset = start + size;
  }
  return chunks;
}

Bytes Document::buffer_bytes(std::size_t index) {
  const Value buffer = (*this)["buffers"].element(index), uri = buffer["uri"];
  Bytes bytes;
  if (!uri && index == 0 && chunks_.binary) {
    bytes = *chunks_.binary;
  } else {
    auto& stored = buffers_[index];
    if (!stored && is_data_uri(uri)) stored = decode_data_uri(uri);
    if (!stored) {
      std::string cause;
      auto external = loader.read_external(file_names_of(uri), {}, cause);
      if (!external) uri.fail(cause);
      if (is_lfs_pointer(external->bytes)) uri.fail(uri.string(), ": ", lfs_advice);
      stored = std::move(external->bytes);
    }
    bytes = *stored;
  }
  const std::uint64_t length = buffer["byteLength"].integer();
  if (length > bytes.size()) {
    buffer.fail(uri && !is_data_uri(uri) ? uri.string() : "the data", " is cut short: it has ", bytes.size(),
                " of its ", length, " bytes");
  }
  return bytes.first(length);
}

Bytes Document::view_bytes(const Value& reference) {
  const Value view = reference.lookup_in((*this)["bufferViews"]),
              compression = view["extensions"]["EXT_meshopt_compression"];
  if (!compression) return range_of(view);
  std::vector<std::uint8_t>& decoded = decompressed_[reference.integer()];
  if (decoded.empty()) decoded = decode_meshopt(compression, range_of(compression), loader);
  return decoded;
}

void Document::count_objects(std::size_t count) const {
  loader.count_against(&LoadLimits::bytes, count * bytes_per_object);
}

Bytes Document::range_of(const Value& view) {
  const Bytes buffer = buffer_bytes(view["buffer"].index_in((*this)["buffers"]));
  const std::uint64_t offset = view["byteOffset"].integer(0), length = view["byteLength"].integer();
  if (offset + length > buffer.size())
    view.fail("ends at byte ", offset + length, " of a buffer that has ", buffer.size());
  return buffer.subspan(offset, length);
}

}  // namespace tessera::gltf
