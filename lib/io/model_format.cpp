// Detects a model's format, and runs its reader.
#include <string_view>

#include "io/loader.h"
#include "io/other_formats.h"
#include "io/readers.h"
#include "io/text_encoding.h"
#include "io/tokenizer.h"

namespace tessera {
namespace {

using Reader = void (*)(const Source&, Loader&);

// Format detection reads this many bytes, which is enough to get past the comments at the top of a file.
constexpr std::size_t sniffed_bytes = 1 << 16;

bool has_obj_vertex(std::string_view head) {
  for (Tokenizer text(head); !text.done();) {
    if (Tokenizer line(text.line()); line.next() == "v" && line.number()) return true;
  }
  return false;
}

// Chooses the reader by the file's content, or by its extension if the content is ambiguous.
Reader reader_for(std::string_view head, const Loader& loader) {
  const std::string_view start = Tokenizer(without_bom(head)).rest();
  const std::string extension = extension_of(loader.file()),
                    word = lower_case(std::string(Tokenizer(start).skip_comments().next().substr(0, 6)));
  const auto refuse_if_named = [&](const std::optional<std::string>& cause) {
    if (cause) loader.fail(*cause);
  };
  if (start.starts_with("glTF")) return read_gltf;
  if (word == "ply") return read_ply;
  refuse_if_named(name_binary_format(head, extension));
  if (extension == ".stl" && head.find('\0') != std::string_view::npos) return read_stl;
  if (start.starts_with('{')) return read_gltf;
  if (start.empty()) loader.fail("the file is empty");
  refuse_if_named(name_text_format(head, extension));
  if (word.starts_with("solid") || extension == ".stl") return read_stl;
  if (has_obj_vertex(start) || extension == ".obj") return read_obj;
  refuse_if_named(name_format_by_extension(extension));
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
