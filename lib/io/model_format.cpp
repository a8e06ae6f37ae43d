// Detects a model's format, and runs its reader.
#include <array>
#include <string_view>

#include "io/loader.h"
#include "io/readers.h"
#include "io/text_encoding.h"
#include "io/tokenizer.h"

namespace tessera {
namespace {

using Reader = void (*)(const Source&, Loader&);

// Format detection reads this many bytes, which is enough to get past the comments at the top of a file.
constexpr std::size_t sniffed_bytes = 1 << 16;

// Throws a specific error for files that are often mistaken for a supported model, such as archives and web pages.
void reject_known_non_models(std::string_view head, std::string_view start, const Loader& loader) {
  constexpr std::array<std::pair<std::string_view, const char*>, 9> known{
      {{"version https://git-lfs", lfs_advice},
       {"<", "this is a web page or XML, not a model in a format that can be read"},
       {"PK\x03\x04", "this is a ZIP archive: unpack it first"},
       {"\x1f\x8b", "this is compressed with gzip: unpack it first"},
       {"Kaydara FBX", "this is an FBX file: export it as glTF"},
       {"; FBX", "this is an FBX file: export it as glTF"},
       {"BLENDER", "this is a Blender file: export it as glTF"},
       {"\x89PNG", "this is a picture, not a model"},
       {"\xff\xd8\xff", "this is a picture, not a model"}}};
  if (start.empty()) loader.fail("the file is empty");
  for (const auto& [signature, cause] : known) {
    if (head.starts_with(signature) || start.starts_with(signature)) loader.fail(cause);
  }
}

// Chooses the reader by the file's content, or by its extension if the content is ambiguous.
Reader reader_for(std::string_view head, const Loader& loader) {
  const std::string_view start = Tokenizer(without_bom(head)).rest();
  const std::string extension = extension_of(loader.file()),
                    word = lower_case(std::string(Tokenizer(start).next().substr(0, 6)));
  if (start.starts_with("glTF")) return read_gltf;
  if (word == "ply") return read_ply;
  if (extension == ".stl" && head.find('\0') != std::string_view::npos && !head.starts_with("PK\x03\x04") &&
      !head.starts_with("\x1f\x8b"))
    return read_stl;
  if (start.starts_with('{')) return read_gltf;
  reject_known_non_models(head, start, loader);
  if (word.starts_with("solid") || extension == ".stl") return read_stl;
  for (Tokenizer text(start); !text.done();) {
    if (Tokenizer line(text.line()); line.next() == "v" && line.number()) return read_obj;
  }
  if (extension == ".obj") return read_obj;
  loader.fail("this is not a glTF, GLB, OBJ, PLY or STL file, the only formats that can be read");
}

}  // namespace

void read_model(const Source& source, Loader& loader) {
  const std::vector<std::uint8_t> head = source.bytes(0, sniffed_bytes);
  if (is_binary_stl(head, source.size())) return read_stl(source, loader);
  const char* encoding = detect_wide_encoding(as_text(head));
  const auto text = encoding != nullptr ? convert_to_utf8(as_text(source.bytes()), encoding) : std::nullopt;
  if (!text) return reader_for(as_text(head), loader)(source, loader);
  reader_for(std::string_view(*text).substr(0, sniffed_bytes), loader)(Source(as_bytes(*text)), loader);
}

}  // namespace tessera
