// One reader for each format. Each fills the loader's scene, and is called inside an arena.
#pragma once

#include "io/loader.h"
#include "io/source.h"

namespace tessera {

void read_gltf(const Source& source, Loader& loader);
void read_obj(const Source& source, Loader& loader);
void read_ply(const Source& source, Loader& loader);
void read_stl(const Source& source, Loader& loader);

// An OBJ file is parsed in chunks of about this many bytes, which changes nothing but time and memory.
void read_obj_in_chunks(const Source& source, std::size_t chunk_size, Loader& loader);

// Whether the count in a file's header is that of the triangles that its size holds.
bool is_binary_stl(Bytes head, std::uint64_t size);

}  // namespace tessera
