// The OBJ statement parser: vertices, faces and state changes.
#include "io/obj/chunk.h"

#include <algorithm>
#include <array>

#include "core/check.h"
#include "io/tokenizer.h"

namespace tessera::obj {
namespace {

// Advances to the statement's next token. Returns false at the end of the line or at a comment.
[[gnu::always_inline]] inline bool find_token(const char*& at) {
  if (at[0] == ' ' && at[1] > '#') [[likely]] {  // every whitespace character sorts before #
    ++at;
    return true;
  }
  while (is_blank(*at) && *at != '\n') ++at;
  return *at != '\n' && *at != '#';
}

std::string_view rest_of_line(const char* at) { return {at, std::ranges::find(at, PaddedEnd{}, '\n')}; }

// The slow path for numbers. Returns the position after the number. A # may be part of the number, as in 1.#INF, or may
// start a comment.
const char* read_unusual_number(const char* at, double& value) {
  const std::string_view whole(at, std::ranges::find_if(at, PaddedEnd{}, is_blank));
  for (const std::string_view token : {whole, whole.substr(0, whole.find('#'))}) {
    const std::optional<double> number = Tokenizer(token).number();
    if (!number) continue;
    value = *number;
    return at + token.size();
  }
  throw ArgumentError(in_quotes(whole) + " is not a number");
}

// Reads numbers up to the end of the line or a comment, and returns their count. Numbers beyond `MaxCount` are counted
// but not stored.
template <std::size_t MaxCount>
[[gnu::always_inline]] inline std::size_t read_numbers(const char*& at, std::array<double, MaxCount>& numbers) {
  std::size_t count = 0;
  for (double extra = 0; find_token(at); ++count) {
    check_interrupt(count);
    double& value = count < MaxCount ? numbers[count] : extra;
    if (!parse_plain_decimal(at, PaddedEnd{}, value)) at = read_unusual_number(at, value);
  }
  return count;
}

[[noreturn]] void throw_bad_index(std::size_t Counts::*kind, bool relative, std::uint64_t value,
                                  std::size_t available) {
  const char* name = kind == &Counts::positions ? "vertex " : kind == &Counts::uvs ? "texture coordinate " : "normal ";
  throw ArgumentError(
      text("a face uses ", name, relative ? "-" : "", value, ", but there are ", available, relative ? " so far" : ""));
}

[[noreturn]] void throw_bad_corner(const char* start) {
  throw ArgumentError(in_quotes(Tokenizer(rest_of_line(start)).next()) +
                      " is not a corner of a face; vertices count from 1");
}

// Parses one statement at a time. Each statement's function starts after the keyword, and returns the position at which
// it stopped.
class Parser {
 public:
  Parser(const Counts& total, VertexArrays& arrays, Chunk& chunk, std::size_t text_size)
      : total_(total), arrays_(arrays), chunk_(chunk), seen_(chunk.before) {
    constexpr std::size_t typical_corner_length = 6;  // in characters; shorter corners make the vectors grow
    corners.reserve(text_size / typical_corner_length);
    sizes.reserve(text_size / typical_corner_length / 3);
  }

  const char* statement(const char* at) {
    if (!find_token(at)) return at;
    if (is_blank(at[1])) {
      if (*at == 'f' || *at == 'l' || *at == 'p') return face(*at, at + 1);
      if (*at == 'v') return position(at + 1);
    } else if (*at == 'v' && is_blank(at[2])) {
      if (at[1] == 't') return uv(at + 2);
      if (at[1] == 'n') return normal(at + 2);
    }
    other_statement(Tokenizer(rest_of_line(at)));
    return at;
  }

  std::vector<Corner> corners;
  std::vector<std::uint32_t> sizes;

 private:
  void other_statement(Tokenizer tokens) {
    const std::string_view keyword = tokens.next();
    if (keyword == "o") return change(StateChange::object, tokens.rest());
    if (keyword == "g") return change(StateChange::group, tokens.rest());
    if (keyword == "usemtl") return change(StateChange::material, tokens.rest());
    if (keyword == "mtllib") return change(StateChange::library, tokens.rest());
    if (keyword == "s") return change(StateChange::smoothing, tokens.next());
    const bool repeated = !chunk_.changes.empty() && chunk_.changes.back().kind == StateChange::unsupported &&
                          chunk_.changes.back().text_size == keyword.size() && chunk_.change_texts.ends_with(keyword);
    if (!repeated) change(StateChange::unsupported, keyword);
  }

  // Returns the index for the next vertex value of this kind. The counts come from the first pass over the file, so
  // they are exceeded only if the file has changed.
  std::size_t next_slot(std::size_t Counts::*kind) {
    if (seen_.*kind == chunk_.before.*kind + chunk_.counts.*kind)
      throw ArgumentError("the file changed while it was read");
    return (seen_.*kind)++;
  }

  const char* position(const char* at) {
    std::array<double, 6> numbers{};
    const std::size_t count = read_numbers(at, numbers), first = 3 * next_slot(&Counts::positions);
    require(count >= 3, "a vertex needs 3 numbers, but has ", count);
    std::copy_n(numbers.begin(), 3, &arrays_.positions[first]);
    if (count < 6) return at;
    if (!std::exchange(chunk_.has_colors, true))
      std::fill_n(&arrays_.colors[3 * chunk_.before.positions], 3 * chunk_.counts.positions, -1.0f);
    std::transform(numbers.begin() + 3, numbers.end(), &arrays_.colors[first], narrow);
    return at;
  }

  const char* uv(const char* at) {
    std::array<double, 2> numbers{};
    require(read_numbers(at, numbers) >= 1, "a texture coordinate needs a number");
    float* to = &arrays_.uvs[2 * next_slot(&Counts::uvs)];
    to[0] = narrow(numbers[0]);
    to[1] = narrow(1 - numbers[1]);
    return at;
  }

  const char* normal(const char* at) {
    std::array<double, 3> numbers{};
    const std::size_t count = read_numbers(at, numbers);
    require(count >= 3, "a normal needs 3 numbers, but has ", count);
    chunk_.has_zero_normals |= numbers == std::array<double, 3>{};
    std::ranges::transform(numbers, &arrays_.normals[3 * next_slot(&Counts::normals)], narrow);
    return at;
  }

  // Parses an index, which counts from 1, or backwards from the latest vertex if it is negative. Exporters write 0 for
  // a missing index.
  [[gnu::always_inline]] int index(const char*& at, std::size_t Counts::*kind) {
    std::uint64_t value = 0;
    bool relative = false;
    if (parse_digits(at, PaddedEnd{}, value, digits_.*kind) == 0 && (*at == '-' || *at == '+')) [[unlikely]] {
      relative = *at++ == '-';
      parse_digits(at, PaddedEnd{}, value, digits_.*kind);
    }
    const std::size_t available = relative ? seen_.*kind : total_.*kind;
    if (value - 1 < available) [[likely]]
      return static_cast<int>(relative ? available - value : value - 1);
    if (value == 0 || (kind != &Counts::positions && total_.*kind == 0)) return Corner::absent;
    throw_bad_index(kind, relative, value, available);
  }

  const char* face(char keyword, const char* at) {
    if (std::exchange(topology_, keyword) != keyword) change(StateChange::topology, {&topology_, 1});
    std::uint32_t size = 0;
    for (; find_token(at); ++size) {
      check_interrupt(size);
      const char* start = at;
      Corner corner{index(at, &Counts::positions), Corner::absent, Corner::absent};
      if (*at == '/') corner.uv = index(++at, &Counts::uvs);
      if (*at == '/') corner.normal = index(++at, &Counts::normals);
      if (corner.position == Corner::absent || (!is_blank(*at) && *at != '#')) throw_bad_corner(start);
      corners.push_back(corner);
    }
    sizes.push_back(size);
    return at;
  }

  void change(StateChange::Kind kind, std::string_view text) {
    constexpr std::size_t max_text_size = 1 << 16;  // more than any name, or any list of libraries
    text = text.substr(0, max_text_size);
    chunk_.change_texts += text;
    chunk_.changes.push_back({kind, static_cast<std::uint32_t>(text.size()), sizes.size(), corners.size()});
  }

  Counts total_;
  VertexArrays& arrays_;
  Chunk& chunk_;
  Counts seen_;
  Counts digits_{1, 1, 1};  // the digit count of the previous index of each kind
  char topology_ = 'f';
};

}  // namespace

void parse(const Lines& lines, const Counts& total, VertexArrays& arrays, Chunk& chunk) {
  const std::string_view text = lines.text();
  Parser parser(total, arrays, chunk, text.size());
  const char* line = text.data();
  try {
    for (std::size_t i = 0; line < text.data() + text.size(); ++i) {
      check_interrupt(i);
      line = std::ranges::find(parser.statement(line), PaddedEnd{}, '\n') + 1;
    }
    chunk.changes.shrink_to_fit();
    // The copy drops the spare capacity.
    chunk.faces = std::make_shared<FaceList>(FaceList{parser.corners, parser.sizes});
  } catch (const ArgumentError& error) {
    chunk.error = error.what();
    chunk.error_line = lines.count_line_ends_before(line);
  }
}

}  // namespace tessera::obj
