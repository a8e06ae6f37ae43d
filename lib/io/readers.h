// One reader per model format. Each reader fills the loader's scene, and must be called inside an `Arena`.
#pragma once

#include "io/loader.h"
#include "io/source.h"

namespace tessera {

// Detects the format, and runs one of the readers below.
void read_model(const Source& source, Loader& loader);

void read_gltf(const Source& source, Loader& loader);
void read_obj(const Source& source, Loader& loader);
void read_ply(const Source& source, Loader& loader);
void read_stl(const Source& source, Loader& loader);

// Reads an OBJ file in chunks of about `chunk_size` bytes. The chunk size affects only time and memory.
void read_obj_in_chunks(const Source& source, std::size_t chunk_size, Loader& loader);

// True if the triangle count in a binary STL header matches the file's size.
bool is_binary_stl(Bytes head, std::uint64_t size);

}  // namespace tessera
