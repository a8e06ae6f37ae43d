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
  Type count_type;  // of a list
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

// The rest of the file is known to be long enough for its counts.
Header read_header(std::string_view file, const Loader& loader);

}  // namespace tessera::ply
