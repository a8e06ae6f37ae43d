// UASTC blocks. The expected values come from the tables and formulas of the Khronos Data Format Specification.
#include "support/files.h"
#include "support/ktx_files.h"

namespace tessera::test {
namespace {

Image<Rgba8> decoded_block(const BitWriter& block, int channel_type = 3) {
  std::string bytes = block.bytes();
  REQUIRE(bytes.size() <= 16);
  bytes.resize(16);
  const KtxFile file{.size = {4, 4},
                     .levels = {bytes},
                     .color_model = KtxFile::uastc,
                     .supercompression = 2,
                     .channel_types = {channel_type}};
  return load_image(Folder().write("block.ktx2", file.bytes()));
}

// An endpoint value is a trit or a quint, and some bits. `byte` is what it stands for.
struct EndpointValue {
  int digit, bits, byte;
};

struct Quantization {
  int bits, base;
  std::vector<EndpointValue> levels;
};

const Quantization of_12{2, 3, {{0, 1, 255}, {0, 2, 69}, {1, 3, 163}, {2, 0, 46}, {2, 2, 116}}};
const Quantization of_16{4, 1, {{0, 0, 0}, {0, 6, 102}, {0, 13, 221}}};
const Quantization of_32{5, 1, {{0, 1, 8}, {0, 19, 156}, {0, 31, 255}}};
const Quantization of_40{3, 5, {{0, 4, 65}, {1, 7, 151}, {2, 6, 110}, {3, 3, 203}, {4, 2, 58}}};
const Quantization of_48{4, 3, {{0, 8, 65}, {0, 15, 142}, {1, 2, 21}, {1, 13, 152}, {2, 6, 59}}};
const Quantization of_160{5, 5, {{0, 31, 135}, {1, 16, 65}, {2, 9, 220}, {3, 22, 92}, {4, 2, 14}}};
const Quantization of_192{6, 3, {{0, 63, 131}, {0, 32, 64}, {1, 17, 222}, {1, 42, 85}, {2, 12, 26}}};
const Quantization of_256{8, 1, {{0, 0, 0}, {0, 77, 77}, {0, 128, 128}, {0, 255, 255}}};

const std::vector<std::vector<int>> weights_of_bits{{},
                                                    {0, 64},
                                                    {0, 21, 43, 64},
                                                    {0, 9, 18, 27, 37, 46, 55, 64},
                                                    {0, 4, 8, 12, 17, 21, 25, 29, 35, 39, 43, 47, 52, 56, 60, 64},
                                                    {0,  2,  4,  6,  8,  10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30,
                                                     34, 36, 38, 40, 42, 44, 46, 48, 50, 52, 54, 56, 58, 60, 62, 64}};

struct UastcMode {
  int index, code;
  int header_bits;  // The code and the hints.
  std::string channels;
  const Quantization& endpoints;
  int weight_bits, planes = 1;
  // One of the mode's partition patterns.
  int pattern = 0, pattern_bits = 0;
  std::string subsets = std::string(16, '0');
  std::vector<int> anchors{0};
};

std::vector<EndpointValue> write_uastc_endpoints(Random& random, const UastcMode& mode, BitWriter& bits) {
  const Quantization& range = mode.endpoints;
  std::vector<EndpointValue> values(2 * mode.channels.size() * mode.anchors.size());
  for (EndpointValue& value : values) value = range.levels[random.below(static_cast<int>(range.levels.size()))];
  const std::size_t group = range.base == 3 ? 5 : 3;
  for (std::size_t first = 0; first < values.size(); first += group) {
    unsigned packed = 0, place = 1;
    for (std::size_t i = first; i < std::min(first + group, values.size()); ++i, place *= range.base)
      packed += place * values[i].digit;
    bits.put(packed, static_cast<int>(std::bit_width(place - 1)));
  }
  for (const EndpointValue& value : values) bits.put(value.bits, range.bits);
  return values;
}

void check_random_block(Random& random, const UastcMode& mode) {
  BitWriter bits;
  bits.put(mode.code | random.below(256) << 7, mode.header_bits).put(mode.pattern, mode.pattern_bits);
  const bool is_grey = mode.channels == "la";
  const int separate = mode.planes == 1 ? -1 : is_grey ? 3 : random.below(4);
  if (mode.planes == 2 && !is_grey) bits.put(separate, 2);
  const std::vector<EndpointValue> values = write_uastc_endpoints(random, mode, bits);

  Image<Rgba8> expected({4, 4});
  for (int i = 0; i < 16; ++i) {
    std::array<int, 2> weights{};
    for (int plane = 0; plane < mode.planes; ++plane) {
      const int length = mode.weight_bits - static_cast<int>(std::ranges::count(mode.anchors, i));
      const int stored = random.below(1 << length);
      bits.put(stored, length);
      weights[plane] = weights_of_bits[mode.weight_bits][stored];
    }
    const auto channel = [&](int c) -> std::uint8_t {
      if (c == 3 && mode.channels == "rgb") return 255;
      const EndpointValue* ends = &values[2 * ((mode.subsets[i] - '0') * mode.channels.size() + (is_grey ? c / 3 : c))];
      const int weight = weights[c == separate ? 1 : 0];
      return (257 * ends[0].byte * (64 - weight) + 257 * ends[1].byte * weight + 32) >> 6 >> 8;
    };
    expected.pixels()[i] = {channel(0), channel(1), channel(2), channel(3)};
  }
  CHECK(decoded_block(bits) == expected);
}

TEST_CASE("random blocks of every UASTC mode decode as specified") {
  const std::vector<UastcMode> modes{{0, 0x01, 19, "rgb", of_192, 4},
                                     {1, 0x35, 21, "rgb", of_256, 2},
                                     {2, 0x1d, 20, "rgb", of_16, 3, 1, 29, 5, "1001001101101100", {1, 0}},
                                     {3, 0x03, 20, "rgb", of_12, 2, 1, 7, 4, "2000200021112111", {1, 9, 0}},
                                     {4, 0x13, 20, "rgb", of_40, 2, 1, 8, 5, "0000000000010011", {0, 11}},
                                     {5, 0x0b, 20, "rgb", of_256, 3},
                                     {6, 0x1b, 20, "rgb", of_160, 2, 2},
                                     {7, 0x07, 20, "rgb", of_40, 2, 1, 16, 5, "1111111110001000", {9, 0}},
                                     {9, 0x0f, 28, "rgba", of_16, 2, 1, 4, 5, "1111111011101100", {7, 0}},
                                     {10, 0x02, 20, "rgba", of_48, 4},
                                     {11, 0x00, 19, "rgba", of_48, 2, 2},
                                     {12, 0x06, 20, "rgba", of_192, 3},
                                     {13, 0x1f, 28, "rgba", of_256, 1, 2},
                                     {14, 0x0d, 28, "rgba", of_256, 2},
                                     {15, 0x05, 30, "la", of_256, 4},
                                     {16, 0x15, 29, "la", of_256, 2, 1, 15, 5, "1111111111110000", {12, 0}},
                                     {17, 0x25, 29, "la", of_256, 2, 2},
                                     {18, 0x09, 19, "rgb", of_32, 5}};
  Random random(1);
  for (const UastcMode& mode : modes) {
    CAPTURE(mode.index);
    for (int round = 0; round < 12; ++round) check_random_block(random, mode);
  }
}

TEST_CASE("a solid UASTC block has the channels that the descriptor names") {
  const BitWriter solid = BitWriter().put(0x17, 5).put(0x04030201, 32);
  CHECK(decoded_block(solid) == Image<Rgba8>({4, 4}, {1, 2, 3, 4}));
  CHECK(decoded_block(solid, 0)(3, 3) == Rgba8{1, 2, 3, 255});
  CHECK(decoded_block(solid, 5)(3, 3) == Rgba8{1, 4, 0, 255});
}

TEST_CASE("the reserved UASTC mode and an unknown partition pattern are magenta") {
  const Image<Rgba8> magenta({4, 4}, {255, 0, 255, 255});
  CHECK(decoded_block(BitWriter().put(0x45, 7)) == magenta);
  CHECK(decoded_block(BitWriter().put(0x03, 20).put(11, 4)) == magenta);
}

}  // namespace
}  // namespace tessera::test
