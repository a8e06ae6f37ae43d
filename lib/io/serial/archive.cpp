#include "io/serial/archive.h"

#include <libdeflate.h>

#include <algorithm>
#include <cstring>
#include <string_view>
#include <utility>

#include "core/check.h"

namespace tessera::serial {
namespace {

// The start of the stream and its checksum must stay the same in all versions, so that each can name the other.
constexpr std::string_view signature = "Tessera scene ", version = TESSERA_VERSION;

using Checksum = std::uint32_t;

Checksum checksum_of(Bytes bytes) { return libdeflate_crc32(0, bytes.data(), bytes.size()); }

}  // namespace

Archive::Archive() : is_reading_(false) {
  const std::string header = text(signature, version, '\n');
  written_.assign(header.begin(), header.end());
}

Archive::Archive(Bytes stream) : is_reading_(true) {
  require(as_text(stream).starts_with(signature), "the bytes are not a serialised scene");
  Checksum checksum = 0;
  std::memcpy(&checksum, stream.last(sizeof(checksum)).data(), sizeof(checksum));
  const Bytes content = stream.first(stream.size() - sizeof(checksum));
  const std::size_t header_end = as_text(content).find('\n');
  expect(checksum == checksum_of(content) && header_end != std::string_view::npos);
  const std::string_view writer = as_text(content.first(header_end)).substr(signature.size());
  require(writer == version, "the scene was serialised by Tessera ", writer, ", and this is Tessera ", version,
          ": only the same version can read it");
  unread_ = content.subspan(header_end + 1);
}

void Archive::transfer_bytes(void* data, std::size_t size) {
  auto* first = static_cast<std::uint8_t*>(data);
  if (!is_reading_) {
    written_.insert(written_.end(), first, first + size);
    return;
  }
  expect(size <= unread_.size());
  std::copy_n(unread_.begin(), size, first);
  unread_ = unread_.subspan(size);
}

std::size_t Archive::transfer_count(std::size_t count) {
  std::uint64_t stored = count;
  transfer_bytes(&stored, sizeof(stored));
  expect(!is_reading_ || stored <= unread_.size());
  return stored;
}

std::vector<std::uint8_t> Archive::finish() && {
  Checksum checksum = checksum_of(written_);
  transfer_bytes(&checksum, sizeof(checksum));
  return std::move(written_);
}

void Archive::expect(bool condition) { require(condition, "the serialised scene is damaged or incomplete"); }

}  // namespace tessera::serial
