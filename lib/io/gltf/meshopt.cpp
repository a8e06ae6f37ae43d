// Decodes compressed buffer views with meshoptimizer.
#include "io/gltf/meshopt.h"

#include <meshoptimizer.h>

namespace tessera::gltf {
namespace {

// No meshopt codec compresses by more than this ratio.
constexpr std::uint64_t max_compression_ratio = 128;

void apply_filter(const Value& filter, std::size_t count, std::size_t stride, void* data) {
  const std::string name = filter.string("NONE");
  if (name == "OCTAHEDRAL" && (stride == 4 || stride == 8)) return meshopt_decodeFilterOct(data, count, stride);
  if (name == "QUATERNION" && stride == 8) return meshopt_decodeFilterQuat(data, count, stride);
  if (name == "EXPONENTIAL" && stride % 4 == 0) return meshopt_decodeFilterExp(data, count, stride);
  if (name != "NONE") filter.fail(name, " is not a filter for elements of ", stride, " bytes");
}

}  // namespace

// meshoptimizer only asserts its preconditions, so all of them are checked here.
std::vector<std::uint8_t> decode_meshopt(const Value& extension, Bytes compressed, Loader& loader) {
  const std::string& mode = extension["mode"].string();
  const std::uint64_t count = extension["count"].integer(), stride = extension["byteStride"].integer();
  const bool attributes = mode == "ATTRIBUTES", triangles = mode == "TRIANGLES";
  if (!attributes && !triangles && mode != "INDICES") extension["mode"].fail(mode, " is not a mode");
  if (attributes ? stride == 0 || stride % 4 != 0 || stride > 256 : stride != 2 && stride != 4)
    extension["byteStride"].fail("cannot be ", stride, " in the mode ", mode);
  if (count == 0 || (triangles && count % 3 != 0) || count * stride > max_compression_ratio * compressed.size()) {
    extension["count"].fail("cannot be ", count, " in the mode ", mode, ", with ", compressed.size(), " bytes of data");
  }
  loader.count_against(&LoadLimits::bytes, count * stride);

  std::vector<std::uint8_t> bytes(count * stride);
  int (*decode)(void*, std::size_t, std::size_t, const unsigned char*, std::size_t) = meshopt_decodeIndexSequence;
  if (attributes) decode = meshopt_decodeVertexBuffer;
  if (triangles) decode = meshopt_decodeIndexBuffer;
  if (decode(bytes.data(), count, stride, compressed.data(), compressed.size()) != 0)
    extension.fail("the compressed data is damaged");
  apply_filter(extension["filter"], count, stride, bytes.data());
  return bytes;
}

}  // namespace tessera::gltf
