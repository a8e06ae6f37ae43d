// The header of a PLY file: its format, elements and properties.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>
#include <vector>

#include "io/loader.h"

namespace tessera::ply {

struct Type {
  enum Kind { signed_integer, unsigned_integer, real };

  Kind kind = real;
  int size = 0;  // in bytes; 0 for none
};

struct Property {
  std::string name;  // in lower case
  Type type;
  Type count_type;  // the type of a list's length; its size is 0 for a scalar property
};

struct Element {
  std::string name;  // in lower case
  std::uint64_t count;
  std::vector<Property> properties;
};

struct Header {
  enum Format { text, little_endian, big_endian };

  Format format = text;
  std::vector<Element> elements;
  std::vector<std::string> textures;
  std::size_t size = 0;  // in bytes
};

// Parses the header, and checks that the rest of the file is long enough for the element counts.
Header read_header(std::string_view file, const Loader& loader);

}  // namespace tessera::ply
