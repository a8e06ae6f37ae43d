// Counts OBJ vertex statements with loops that compilers can vectorize.
#include "io/obj/counts.h"

#include <array>
#include <cstdint>

#include "io/tokenizer.h"

namespace tessera::obj {
namespace {

// Text is counted in blocks of this many characters, so that a block's counts fit in 8 bits.
constexpr std::size_t block_length = 496;
constexpr std::size_t keyword_bytes = 3;  // including the whitespace after the keyword

constexpr std::uint8_t bit(bool condition) { return condition ? 1 : 0; }

struct BlockCounts {
  // This function is branchless, so that compilers vectorize the loop that calls it.
  void add(const char* token, bool starts_line) {
    const std::uint8_t one_letter = bit(starts_line) & bit(is_blank(token[1]));
    const std::uint8_t two_letters = bit(starts_line) & bit(token[0] == 'v') & bit(is_blank(token[2]));
    positions += one_letter & bit(token[0] == 'v');
    uvs += two_letters & bit(token[1] == 't');
    normals += two_letters & bit(token[1] == 'n');
  }

  void add_first_line(std::string_view text) {
    std::array<char, keyword_bytes> token{};
    Tokenizer(text.substr(0, text.find('\n'))).next().copy(token.data(), token.size());
    add(token.data(), true);
  }

  std::uint8_t positions = 0, uvs = 0, normals = 0;
};

// Counts the statements that follow a line end in the first block of `text`.
BlockCounts count_block(std::string_view text) {
  if (text.size() >= block_length + keyword_bytes) {
    BlockCounts counts_in_block;
    std::uint8_t indented = 0;
    for (std::size_t i = 0; i < block_length; ++i) {
      counts_in_block.add(&text[i + 1], text[i] == '\n');
      indented |= bit(text[i] == '\n') & bit(is_blank(text[i + 1]));
    }
    if (indented == 0) return counts_in_block;
  }
  BlockCounts counts_in_block;
  const std::string_view block = text.substr(0, block_length);
  for (std::size_t end = block.find('\n'); end != std::string_view::npos; end = block.find('\n', end + 1))
    counts_in_block.add_first_line(text.substr(end + 1));
  return counts_in_block;
}

}  // namespace

Counts count_statements(std::string_view text) {
  BlockCounts first;
  first.add_first_line(text);
  Counts counts{first.positions, first.uvs, first.normals};
  for (std::size_t at = 0; at < text.size(); at += block_length) {
    check_interrupt(at / block_length);
    const BlockCounts counts_in_block = count_block(text.substr(at));
    counts.positions += counts_in_block.positions;
    counts.uvs += counts_in_block.uvs;
    counts.normals += counts_in_block.normals;
  }
  return counts;
}

bool has_only_faces(std::string_view text) {
  Tokenizer first(text.substr(0, text.find_first_of("\n#")));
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
