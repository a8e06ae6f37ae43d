#include "io/obj/counts.h"

#include <array>
#include <cstdint>

#include "io/words.h"

namespace tessera::obj {
namespace {

// Text is counted in stretches, which have too few statements to overflow a byte.
constexpr std::size_t stretch = 496;
constexpr std::size_t keyword_bytes = 3;  // with the blank after it

constexpr std::uint8_t bit(bool condition) { return condition ? 1 : 0; }

struct Tally {
  // It has no branches, so that compilers turn a loop around it into vector code.
  void add(const char* word, bool starts_line) {
    const std::uint8_t one_letter = bit(starts_line) & bit(is_blank(word[1]));
    const std::uint8_t two_letters = bit(starts_line) & bit(word[0] == 'v') & bit(is_blank(word[2]));
    positions += one_letter & bit(word[0] == 'v');
    uvs += two_letters & bit(word[1] == 't');
    normals += two_letters & bit(word[1] == 'n');
  }

  void add_first_line(std::string_view text) {
    std::array<char, keyword_bytes> word{};
    Words(text.substr(0, text.find('\n'))).next().copy(word.data(), word.size());
    add(word.data(), true);
  }

  std::uint8_t positions = 0, uvs = 0, normals = 0;
};

// Of the lines that follow a line end in the first stretch of `text`.
Tally count_stretch(std::string_view text) {
  if (text.size() >= stretch + keyword_bytes) {
    Tally tally;
    std::uint8_t indented = 0;
    for (std::size_t i = 0; i < stretch; ++i) {
      tally.add(&text[i + 1], text[i] == '\n');
      indented |= bit(text[i] == '\n') & bit(is_blank(text[i + 1]));
    }
    if (indented == 0) return tally;
  }
  Tally tally;
  const std::string_view own = text.substr(0, stretch);
  for (std::size_t end = own.find('\n'); end != std::string_view::npos; end = own.find('\n', end + 1))
    tally.add_first_line(text.substr(end + 1));
  return tally;
}

}  // namespace

Counts count_statements(std::string_view text) {
  Tally first;
  first.add_first_line(text);
  Counts counts{first.positions, first.uvs, first.normals};
  for (std::size_t at = 0; at < text.size(); at += stretch) {
    const Tally tally = count_stretch(text.substr(at));
    counts.positions += tally.positions;
    counts.uvs += tally.uvs;
    counts.normals += tally.normals;
  }
  return counts;
}

bool has_only_faces(std::string_view text) {
  Words first(text.substr(0, text.find_first_of("\n#")));
  if (first.next() != "f") return false;
  for (int corner = 0; corner < 3; ++corner) {
    if (first.next().empty()) return false;
  }
  std::uint8_t others = 0;
  for (std::size_t i = 0; i < text.size() - 2; ++i)
    others |= bit(text[i] == '\n') & (bit(text[i + 1] != 'f') | bit(!is_blank(text[i + 2])));
  return others == 0 && text[text.size() - 2] != '\n';
}

}  // namespace tessera::obj
