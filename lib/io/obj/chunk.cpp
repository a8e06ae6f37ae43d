#include "io/obj/chunk.h"

#include <algorithm>
#include <array>

#include "core/check.h"
#include "io/words.h"

namespace tessera::obj {
namespace {

// Reads numbers up to the end of a statement or a comment, and says how many there are. More than fit are passed over.
template <std::size_t Most>
std::size_t read_numbers(Words& words, std::array<double, Most>& numbers) {
  std::size_t count = 0;
  for (; !words.done() && *words.place() != '#'; ++count) {
    std::optional<double> value = words.number();
    if (!value) {
      const std::string_view word = words.peek();
      value = to_number(word.substr(0, word.find('#')));
      if (!value) throw ArgumentError(in_quotes(word) + " is not a number");
      words.rest();
    }
    if (count < Most) numbers[count] = *value;
  }
  return count;
}

[[noreturn]] void refuse_index(std::size_t Counts::*kind, bool relative, std::uint64_t value, std::size_t available) {
  const char* name = kind == &Counts::positions ? "vertex " : kind == &Counts::uvs ? "texture coordinate " : "normal ";
  throw ArgumentError(
      text("a face uses ", name, relative ? "-" : "", value, ", but there are ", available, relative ? " so far" : ""));
}

// The keywords of one or two letters as numbers, which compare quickly. Longer ones give 0.
constexpr int code_of(std::string_view keyword) {
  const auto byte = [&](std::size_t i) { return keyword[i] & 0xff; };
  return keyword.size() == 1 ? byte(0) : keyword.size() == 2 ? byte(0) << 8 | byte(1) : 0;
}

class Parser {
 public:
  Parser(const Counts& total, VertexArrays& arrays, Chunk& chunk, std::string_view text)
      : total_(total), arrays_(arrays), chunk_(chunk), text_end_(text.data() + text.size()), seen_(chunk.before) {
    constexpr std::size_t short_corner = 6;  // in letters: with shorter ones, the lists have to grow
    corners.reserve(text.size() / short_corner);
    sizes.reserve(text.size() / short_corner / 3);
  }

  void statement(std::string_view line) {
    Words words(line, text_end_);
    const std::string_view keyword = words.next();
    const int code = code_of(keyword);
    if (code == code_of("f") || code == code_of("l") || code == code_of("p")) return face(keyword, words.rest());
    if (code == code_of("v")) return position(words);
    if (code == code_of("vt")) return uv(words);
    if (code == code_of("vn")) return normal(words);
    if (code == code_of("o")) return change(Change::object, words.rest());
    if (code == code_of("g")) return change(Change::group, words.rest());
    if (keyword == "usemtl") return change(Change::material, words.rest());
    if (keyword == "mtllib") return change(Change::library, words.rest());
    if (code == code_of("s")) return change(Change::smoothing, words.next());
    const bool repeated = !chunk_.changes.empty() && chunk_.changes.back().kind == Change::unsupported &&
                          chunk_.changes.back().text == keyword;
    if (!keyword.empty() && keyword[0] != '#' && !repeated) change(Change::unsupported, keyword);
  }

  std::vector<Corner> corners;
  std::vector<std::uint32_t> sizes;

 private:
  // The counts were taken in an earlier reading of the file.
  std::size_t take(std::size_t Counts::*kind) {
    if (seen_.*kind == chunk_.before.*kind + chunk_.counts.*kind)
      throw ArgumentError("the file changed while it was read");
    return (seen_.*kind)++;
  }

  void position(Words& words) {
    std::array<double, 6> numbers{};
    const std::size_t count = read_numbers(words, numbers), at = 3 * take(&Counts::positions);
    require(count >= 3, "a vertex needs 3 numbers, but has ", count);
    std::copy_n(numbers.begin(), 3, &arrays_.positions[at]);
    if (count < 6) return;
    if (!std::exchange(chunk_.has_colors, true))
      std::fill_n(&arrays_.colors[3 * chunk_.before.positions], 3 * chunk_.counts.positions, -1.0f);
    std::transform(numbers.begin() + 3, numbers.end(), &arrays_.colors[at], narrow);
  }

  void uv(Words& words) {
    std::array<double, 2> numbers{};
    require(read_numbers(words, numbers) >= 1, "a texture coordinate needs a number");
    float* to = &arrays_.uvs[2 * take(&Counts::uvs)];
    to[0] = narrow(numbers[0]);
    to[1] = narrow(1 - numbers[1]);
  }

  void normal(Words& words) {
    std::array<double, 3> numbers{};
    const std::size_t count = read_numbers(words, numbers);
    require(count >= 3, "a normal needs 3 numbers, but has ", count);
    std::ranges::transform(numbers, &arrays_.normals[3 * take(&Counts::normals)], narrow);
  }

  // Counted from 1, or back from the last so far. Exporters write 0 for an index that they lack.
  [[gnu::always_inline]] int index(const char*& at, const char* end, std::size_t Counts::*kind) const {
    const bool relative = at != end && *at == '-';
    // As a branch, this keeps the sign out of the chain of loads that leads from one index to the next.
    if (relative || (at != end && *at == '+')) [[unlikely]]
      ++at;
    std::uint64_t value = 0;
    take_digits(at, text_end_, value);
    if (value == 0 || (kind != &Counts::positions && total_.*kind == 0)) return Corner::absent;
    const std::size_t available = relative ? seen_.*kind : total_.*kind;
    if (value > available) refuse_index(kind, relative, value, available);
    return static_cast<int>(relative ? available - value : value - 1);
  }

  void face(std::string_view keyword, std::string_view list) {
    if (std::exchange(topology_, keyword[0]) != keyword[0]) change(Change::topology, keyword);
    std::uint32_t size = 0;
    for (const char *at = list.data(), *end = at + list.size(); at != end && *at != '#'; ++size) {
      const char* start = at;
      Corner corner{index(at, end, &Counts::positions), Corner::absent, Corner::absent};
      if (at != end && *at == '/') corner.uv = index(++at, end, &Counts::uvs);
      if (at != end && *at == '/') corner.normal = index(++at, end, &Counts::normals);
      if (corner.position == Corner::absent || (at != end && !is_blank(*at) && *at != '#')) [[unlikely]] {
        throw ArgumentError(in_quotes(Words(std::string_view(start, end)).next()) +
                            " is not a corner of a face; vertices count from 1");
      }
      corners.push_back(corner);
      while (at != end && is_blank(*at)) ++at;
    }
    sizes.push_back(size);
  }

  void change(Change::Kind kind, std::string_view text) {
    chunk_.changes.push_back({kind, std::string(text), sizes.size(), corners.size()});
  }

  const Counts& total_;
  VertexArrays& arrays_;
  Chunk& chunk_;
  const char* text_end_;
  Counts seen_;
  char topology_ = 'f';
};

}  // namespace

void parse(Lines lines, const Counts& total, VertexArrays& arrays, Pool& pool, Chunk& chunk) {
  Parser parser(total, arrays, chunk, lines.text());
  std::string_view line;
  try {
    while (lines.next(line)) parser.statement(line);
    chunk.faces = std::make_shared<FaceList>(FaceList{{parser.corners, pool}, {parser.sizes, pool}});
  } catch (const ArgumentError& error) {
    chunk.error = error.what();
    chunk.error_line = lines.ends_before(line.data());
  }
}

}  // namespace tessera::obj
