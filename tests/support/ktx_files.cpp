#include "support/ktx_files.h"

#include <zlib.h>
#include <zstd.h>

#include <algorithm>
#include <utility>

namespace tessera::test {
namespace {

std::string compressed(const std::string& bytes, int scheme) {
  if (scheme < 2) return bytes;
  std::string result(2 * bytes.size() + 100, '\0');
  uLongf size = result.size();
  if (scheme == 2)
    size = ZSTD_compress(result.data(), size, bytes.data(), bytes.size(), 3);
  else
    compress(reinterpret_cast<Bytef*>(result.data()), &size, reinterpret_cast<const Bytef*>(bytes.data()),
             bytes.size());
  return result.substr(0, size);
}

// The Huffman code in which each of 2^length symbols has the same length, and is therefore its own code.
struct FlatCode {
  // The lengths are written with a code of two symbols: 0 gives the length, and 1 repeats it three to six times.
  void describe(BitWriter& bits) const {
    bits.put(1 << length, 14).put(21, 5);
    for (const int symbol : {17, 18, 19, 20, 0, 8, 7, 9, 6, 10, 5, 11, 4, 12, 3, 13, 2, 14, 1, 15, 16})
      bits.put(symbol == length || symbol == 19 ? 1 : 0, 3);
    int left = (1 << length) - 1;
    for (bits.put(0, 1); left >= 5; left -= 5) bits.put(1, 1).put(2, 2);
    bits.put(0, left);
  }

  void put(BitWriter& bits, int symbol) const {
    for (int i = length - 1; i >= 0; --i) bits.put(symbol >> i, 1);
  }

  int length;
};

constexpr int endpoint_count = 11, selector_count = 20, history_size = 8;
constexpr FlatCode prediction_code{9}, delta_code{4}, selector_code{5}, run_code{6};

struct Endpoint {
  std::array<int, 3> color{16, 16, 16};
  int intensity = 0;
};

std::vector<Endpoint> write_endpoints(Random& random, BitWriter& bits) {
  constexpr std::array<FlatCode, 4> codes{{{5}, {6}, {7}, {3}}};
  for (const FlatCode code : codes) code.describe(bits);
  const bool is_grey = random.below(3) == 0;
  bits.put(is_grey ? 1 : 0, 1);
  std::vector<Endpoint> endpoints;
  for (Endpoint previous; endpoints.size() < endpoint_count; previous = endpoints.back()) {
    Endpoint next{{random.below(32), random.below(32), random.below(32)}, random.below(8)};
    if (is_grey) next.color.fill(next.color[0]);
    codes[3].put(bits, (next.intensity - previous.intensity) & 7);
    for (int i = 0; i < (is_grey ? 1 : 3); ++i)
      codes[(previous.color[i] + 2) / 12].put(bits, (next.color[i] - previous.color[i]) & 31);
    endpoints.push_back(next);
  }
  return endpoints;
}

// Each selector is four rows, of a byte each.
std::vector<int> write_selectors(Random& random, BitWriter& bits) {
  const bool is_raw = random.below(2) == 0;
  bits.put(0, 2).put(is_raw ? 1 : 0, 1);
  if (!is_raw) FlatCode{8}.describe(bits);
  std::vector<int> rows;
  for (int i = 0; i < 4 * selector_count; ++i) {
    rows.push_back(random.below(256));
    if (is_raw || i < 4)
      bits.put(rows[i], 8);
    else
      FlatCode{8}.put(bits, rows[i] ^ rows[i - 4]);
  }
  return rows;
}

struct SliceWriter {
  // Each pair of bits is 0 for the left block, 1 for the one above, 2 for the one above left, or 3 for a difference.
  int next_predictions(bool is_at_border) {
    if (prediction_run > 0) {
      --prediction_run;
    } else if (predictions == 255 && random.below(3) == 0) {
      const int extra = random.below(20);
      prediction_code.put(bits, 256);
      bits.put(extra % 16, 4).put(1, 1).put(extra / 16, 5);
      prediction_run = extra + 2;
    } else {
      predictions = is_at_border || random.below(8) == 0 ? 255 : random.below(256);
      prediction_code.put(bits, predictions);
    }
    return predictions;
  }

  int next_selector() {
    if (selector_run > 0) {
      --selector_run;
      return history[0];
    }
    const int symbol = random.below(selector_count + history_size + 1), place = symbol - selector_count;
    selector_code.put(bits, symbol);
    if (place < 0) return history[history_size / 2 + added++ % (history_size / 2)] = symbol;
    if (place < history_size) return history[place / 2] = std::exchange(history[place], history[place / 2]);
    const int extra = random.below(6);
    const bool is_long = random.below(2) == 0;
    run_code.put(bits, is_long ? 63 : extra);
    if (is_long) bits.put(extra, 8);
    selector_run = extra + 2;
    return history[0];
  }

  // Returns the endpoint and the selector of each block.
  Image<std::array<int, 2>> write(Size blocks) {
    Image<std::array<int, 2>> result(blocks);
    std::vector<int> groups(blocks.width);
    int endpoint = 0;
    for (int y = 0; y < blocks.height; ++y) {
      for (int x = 0; x < blocks.width; ++x) {
        if (x % 2 + y % 2 == 0) groups[x / 2] = next_predictions(x == 0 || y == 0);
        const int prediction = groups[x / 2] % 4;
        groups[x / 2] /= 4;
        if (x + 1 == blocks.width && x % 2 == 0) groups[x / 2] /= 4;
        if (prediction == 1) endpoint = result(x, y - 1)[0];
        if (prediction == 2) endpoint = result(x - 1, y - 1)[0];
        if (prediction == 3) {
          const int difference = random.below(endpoint_count);
          delta_code.put(bits, difference);
          endpoint = (endpoint + difference) % endpoint_count;
        }
        result(x, y) = {endpoint, next_selector()};
      }
    }
    return result;
  }

  Random& random;
  BitWriter bits{};
  std::array<int, history_size> history{};
  int predictions = 0, prediction_run = 0, selector_run = 0, added = 0;
};

Rgba8 etc1_texel(const Endpoint& endpoint, int selector) {
  constexpr std::array small{2, 5, 9, 13, 18, 24, 33, 47}, large{8, 17, 29, 42, 60, 80, 106, 183};
  const int modifier = (selector % 3 == 0 ? large : small)[endpoint.intensity] * (selector < 2 ? -1 : 1);
  const auto channel = [&](int i) {
    return static_cast<std::uint8_t>(std::clamp(endpoint.color[i] * 33 / 4 + modifier, 0, 255));
  };
  return {channel(0), channel(1), channel(2), 255};
}

}  // namespace

BitWriter& BitWriter::put(std::uint64_t value, int count) {
  for (int i = 0; i < count; ++i, ++count_) {
    if (count_ % 8 == 0) bytes_.push_back('\0');
    bytes_.back() = static_cast<char>(bytes_.back() | (value >> i & 1) << (count_ % 8));
  }
  return *this;
}

std::string KtxFile::bytes() const {
  BitWriter descriptor;
  const std::size_t block_size = 24 + 16 * channel_types.size();
  descriptor.put(4 + block_size, 32).put(0, 32).put(2, 16).put(block_size, 16);
  descriptor.put(color_model, 8).put(1, 8).put(2, 8).put(0, 8).put(0, 32).put(0, 64);
  for (const int type : channel_types) descriptor.put(0, 24).put(type, 8).put(0, 32).put(0, 64);

  std::string pairs;
  for (const auto& [key, value] : metadata) {
    pairs.append(BitWriter().put(key.size() + value.size() + 2, 32).bytes()).append(key).append(1, '\0').append(value);
    pairs.resize(pairs.size() / 4 * 4 + 4);
  }

  BitWriter header;
  header.put(vk_format, 32).put(1, 32).put(size.width, 32).put(size.height, 32).put(0, 64).put(1, 32);
  header.put(levels.size(), 32).put(supercompression, 32);
  std::string body;
  const auto append = [&](const std::string& section, int bits) {
    header.put(80 + 24 * levels.size() + body.size(), bits).put(section.size(), bits);
    body += section;
  };
  append(descriptor.bytes(), 32);
  append(pairs, 32);
  append(global_data, 64);
  for (const std::string& level : levels) {
    append(compressed(level, supercompression), 64);
    header.put(level.size(), 64);
  }
  return "\xabKTX 20\xbb\r\n\x1a\n" + header.bytes() + body;
}

std::string bytes_of_texels(const Image<Rgba8>& image) {
  return {reinterpret_cast<const char*>(image.pixels().data()), image.pixels().size() * sizeof(Rgba8)};
}

std::pair<KtxFile, std::vector<Image<Rgba8>>> random_etc1s(Random& random, Size size, bool has_alpha) {
  BitWriter endpoint_bits, selector_bits, tables, global;
  const std::vector<Endpoint> endpoints = write_endpoints(random, endpoint_bits);
  const std::vector<int> selector_rows = write_selectors(random, selector_bits);
  for (const FlatCode code : {prediction_code, delta_code, selector_code, run_code}) code.describe(tables);
  tables.put(history_size, 13);
  global.put(endpoint_count, 16).put(selector_count, 16);
  for (const BitWriter* section : {&endpoint_bits, &selector_bits, &tables}) global.put(section->bytes().size(), 32);
  global.put(0, 32);

  KtxFile file{.size = size, .levels = {"", ""}, .color_model = KtxFile::etc1s, .supercompression = 1};
  if (has_alpha) file.channel_types.push_back(15);
  std::vector<Image<Rgba8>> images;
  for (std::string& level : file.levels) {
    Image<Rgba8>& image = images.emplace_back(size);
    global.put(0, 32);
    for (int slice = 0; slice < std::ssize(file.channel_types); ++slice) {
      SliceWriter writer{random};
      const auto blocks = writer.write({(size.width + 3) / 4, (size.height + 3) / 4});
      global.put(level.size(), 32).put(writer.bits.bytes().size(), 32);
      level += writer.bits.bytes();
      for (int i = 0; i < size.width * size.height; ++i) {
        const int x = i % size.width, y = i / size.width;
        const auto [endpoint, selector] = blocks(x / 4, y / 4);
        const Rgba8 texel = etc1_texel(endpoints[endpoint], selector_rows[4 * selector + y % 4] >> (x % 4 * 2) & 3);
        if (slice == 0) image(x, y) = texel;
        if (slice == 1) image(x, y).a = texel.g;
      }
    }
    if (!has_alpha) global.put(0, 64);
    size = {std::max(size.width / 2, 1), std::max(size.height / 2, 1)};
  }
  file.global_data = global.bytes() + endpoint_bits.bytes() + selector_bits.bytes() + tables.bytes();
  return {file, images};
}

}  // namespace tessera::test
