// Parses and validates the header of a PLY file.
#include "io/ply/header.h"

#include <array>
#include <cmath>

#include "io/tokenizer.h"

namespace tessera::ply {
namespace {

Type type_named(std::string_view word) {
  constexpr auto s = Type::signed_integer, u = Type::unsigned_integer, r = Type::real;
  constexpr std::array<std::tuple<std::string_view, std::string_view, Type>, 10> types{{{"char", "int8", {s, 1}},
                                                                                        {"uchar", "uint8", {u, 1}},
                                                                                        {"short", "int16", {s, 2}},
                                                                                        {"ushort", "uint16", {u, 2}},
                                                                                        {"int", "int32", {s, 4}},
                                                                                        {"uint", "uint32", {u, 4}},
                                                                                        {"int64", "int64", {s, 8}},
                                                                                        {"uint64", "uint64", {u, 8}},
                                                                                        {"float", "float32", {r, 4}},
                                                                                        {"double", "float64", {r, 8}}}};
  for (const auto& [name, sized_name, type] : types) {
    if (word == name || word == sized_name) return type;
  }
  throw ArgumentError(in_quotes(word) + " is not a type");
}

Header::Format format_named(std::string_view word) {
  if (word == "ascii") return Header::text;
  require(word == "binary_little_endian" || word == "binary_big_endian", in_quotes(word), " is not a format of PLY");
  return word == "binary_big_endian" ? Header::big_endian : Header::little_endian;
}

void read_line(std::string_view line, Header& header) {
  const std::string lower = lower_case(std::string(line));
  Tokenizer tokens(lower);
  const std::string_view keyword = tokens.next();
  if (keyword == "format") {
    header.format = format_named(tokens.next());
  } else if (keyword == "element") {
    const std::string name(tokens.next());
    const double count = tokens.number().value_or(-1);
    require(count >= 0 && count < 0x1p53 && count == std::floor(count), "an element needs a name and a count");
    header.elements.push_back({name, static_cast<std::uint64_t>(count), {}});
  } else if (keyword == "property") {
    require(!header.elements.empty(), "a property comes before any element");
    const Type count_type = tokens.peek() == "list" ? (tokens.next(), type_named(tokens.next())) : Type{};
    const Type type = type_named(tokens.next());
    header.elements.back().properties.push_back({std::string(tokens.next()), type, count_type});
  } else if (keyword == "comment" && tokens.next() == "texturefile") {
    header.textures.emplace_back(Tokenizer(line.substr(tokens.position() - lower.data())).rest());
  } else if (!Tokenizer(keyword).skip_comments().done()) {
    // Other lines are free text, but a garbled declaration would shift every value after it.
    require(!to_number(keyword), "the header has no end_header");
    require(keyword.find("property") == std::string_view::npos && keyword.find("element") == std::string_view::npos,
            in_quotes(keyword), " is not a keyword of PLY: check it for invisible characters");
  }
}

void check_counts(const Header& header, std::uint64_t bytes_left, const Loader& loader) {
  for (const Element& element : header.elements) {
    std::uint64_t min_bytes = 0;
    for (const Property& property : element.properties) {
      min_bytes +=
          header.format == Header::text ? 1 : (property.count_type.size > 0 ? property.count_type : property.type).size;
    }
    if (min_bytes > 0 && element.count > bytes_left / min_bytes)
      loader.fail("the file is cut short: it cannot hold the ", element.count, " of ", in_quotes(element.name),
                  " that its header counts");
    bytes_left -= element.count * min_bytes;
  }
}

}  // namespace

Header read_header(std::string_view file, const Loader& loader) {
  Header header;
  const std::size_t first_end = file.find_first_of("\r\n");
  const bool lone_cr =
      first_end != std::string_view::npos && file[first_end] == '\r' && !file.substr(first_end).starts_with("\r\n");
  for (Tokenizer tokens(file); !tokens.done();) {
    check_interrupt();
    const std::string_view line = tokens.line();
    if (lower_case(std::string(Tokenizer(line).next())) == "end_header") {
      // Binary data may start with a byte that looks like a line end, so exactly one line end is consumed.
      const std::size_t end = tokens.position() - file.data();
      header.size = std::min(end + (!lone_cr && file.substr(end).starts_with("\r\n") ? 2 : 1), file.size());
      check_counts(header, file.size() - header.size, loader);
      return header;
    }
    try {
      read_line(line, header);
    } catch (const ArgumentError& error) {
      loader.fail("line ", line_number_at(file, line.data()), ": ", error.what());
    }
  }
  loader.fail("the file is cut short: the header has no end_header");
}

}  // namespace tessera::ply
