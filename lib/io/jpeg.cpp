// Reads and writes JPEG with libjpeg-turbo. stb_image is not used, since Debian 12's version writes out of bounds and
// exposes uninitialised memory when a file is damaged.
#include <tessera/error.h>

#include <algorithm>
#include <array>
#include <bit>
#include <csetjmp>
#include <cstdio>
#include <memory>
#include <new>
#include <span>
#include <vector>

// clang-format off
#include <jpeglib.h>
#include <jerror.h>
// clang-format on

#include "core/interrupt.h"
#include "io/codecs.h"
#include "io/writers.h"

namespace tessera {
namespace {

// Wraps a libjpeg compressor or decompressor, and turns its errors into exceptions.
template <class State>
class Codec {
 public:
  Codec() {
    state.err = jpeg_std_error(&errors_);
    state.client_data = &exit_;
    errors_.error_exit = [](j_common_ptr failed) { std::longjmp(*static_cast<std::jmp_buf*>(failed->client_data), 1); };
    // Most libjpeg warnings are harmless. These three mean that part of the image is lost, so they become errors.
    errors_.emit_message = [](j_common_ptr warned, int) {
      const int code = warned->err->msg_code;
      if (code == JWRN_HIT_MARKER || code == JWRN_HUFF_BAD_CODE || code == JWRN_MUST_RESYNC)
        warned->err->error_exit(warned);
    };
  }
  Codec(const Codec&) = delete;
  Codec& operator=(const Codec&) = delete;
  ~Codec() { jpeg_destroy(reinterpret_cast<j_common_ptr>(&state)); }

  // An error leaves `calls` by longjmp, so `calls` must not create objects that have destructors.
  template <class Calls>
  void run(const Calls& calls) {
    if (setjmp(exit_) == 0) return calls();
    if (errors_.msg_code == JERR_OUT_OF_MEMORY) throw std::bad_alloc();
    std::array<char, JMSG_LENGTH_MAX> message{};
    errors_.format_message(reinterpret_cast<j_common_ptr>(&state), message.data());
    throw Error(message.data());
  }

  State state{};

 private:
  jpeg_error_mgr errors_{};
  std::jmp_buf exit_{};
};

Size read_header(Codec<jpeg_decompress_struct>& codec, Bytes bytes) {
  codec.run([&] {
    jpeg_create_decompress(&codec.state);
    jpeg_mem_src(&codec.state, bytes.data(), bytes.size());
    jpeg_read_header(&codec.state, TRUE);
  });
  return {static_cast<int>(codec.state.image_width), static_cast<int>(codec.state.image_height)};
}

Size jpeg_size(Bytes bytes) {
  Codec<jpeg_decompress_struct> codec;
  return read_header(codec, bytes);
}

// Reads all scans of a file that has several, such as a progressive one, and starts the output of the last.
void read_scans(jpeg_decompress_struct& state) {
  // A scan of a few bytes can cost a pass over the whole image. Encoders write about ten.
  constexpr int max_scans = 100;
  while (jpeg_consume_input(&state) != JPEG_REACHED_EOI) {
    check_interrupt();
    if (state.input_scan_number > max_scans) throw Error(text("it has more scans than the limit of ", max_scans));
  }
  jpeg_start_output(&state, state.input_scan_number);
}

// Decodes each row into the memory that `row_at(y)` returns, for as long as `take(row)` returns true.
void read_rows(Codec<jpeg_decompress_struct>& codec, const auto& row_at, const auto& take) {
  jpeg_decompress_struct& state = codec.state;
  const bool is_cmyk = state.out_color_space == JCS_CMYK;
  if (!is_cmyk) state.out_color_space = JCS_EXT_RGBA;
  codec.run([&] {
    // In buffered-image mode the loop over the scans is ours, so it can be interrupted.
    state.buffered_image = jpeg_has_multiple_scans(&state);
    jpeg_start_decompress(&state);
    if (state.buffered_image) read_scans(state);
    while (state.output_scanline < state.output_height) {
      check_interrupt();
      const std::span<Rgba8> row(row_at(state.output_scanline), state.output_width);
      auto* samples = reinterpret_cast<JSAMPROW>(row.data());
      jpeg_read_scanlines(&state, &samples, 1);
      // Convert CMYK to RGB. In practice all CMYK files follow Adobe's inverted convention, in which 255 means no ink.
      for (Rgba8& t : row.first(is_cmyk ? row.size() : 0))
        t = {multiply_unorm8(t.r, t.a), multiply_unorm8(t.g, t.a), multiply_unorm8(t.b, t.a), 255};
      if (!take(row)) return;
    }
  });
}

SourceImage::Texels decode_jpeg(Bytes bytes, const TexelVisitor& visit) {
  Codec<jpeg_decompress_struct> codec;
  const Size size = read_header(codec, bytes);
  const std::shared_ptr<Rgba8> texels = allocate_texels(size);
  read_rows(
      codec, [&](std::size_t y) { return texels.get() + y * size.width; },
      [&](std::span<const Rgba8> row) { return !visit || visit(row); });
  return texels;
}

// A smaller inverse DCT does up to three halvings. It averages the encoded values, which darkens fine detail of high
// contrast, so the last halving of an sRGB image is left to the reducer.
SourceImage::Texels decode_jpeg_reduced(Bytes bytes, const Reduction& reduction) {
  Codec<jpeg_decompress_struct> codec;
  const Size size = read_header(codec, bytes);
  const int exact = std::countr_zero(static_cast<unsigned>(size.width | size.height)),
            scaled = std::clamp(reduction.halvings - (reduction.srgb ? 1 : 0), 0, std::min(exact, 3));
  codec.state.do_fancy_upsampling = reduction.halvings == 0;
  codec.state.scale_num = 1;
  codec.state.scale_denom = 1 << scaled;
  ImageReducer reducer(halved(size, scaled), {reduction.halvings - scaled, reduction.srgb});
  read_rows(
      codec, [&](std::size_t /*y*/) { return reducer.next_row().data(); },
      [&](std::span<const Rgba8> /*row*/) {
        reducer.add_row();
        return true;
      });
  return reducer.finish();
}

// A libjpeg destination manager that writes to a `ByteSink`.
struct Destination : jpeg_destination_mgr {
  explicit Destination(ByteSink& to) : jpeg_destination_mgr{}, file(to) {
    init_destination = [](j_compress_ptr state) { of(state).flush(0); };
    empty_output_buffer = [](j_compress_ptr state) { return of(state).flush(capacity); };
    term_destination = [](j_compress_ptr state) { of(state).flush(capacity - state->dest->free_in_buffer); };
  }

  static Destination& of(j_compress_ptr state) { return static_cast<Destination&>(*state->dest); }

  boolean flush(std::size_t count) {
    file.write(bytes.data(), count);
    next_output_byte = bytes.data();
    free_in_buffer = capacity;
    return TRUE;
  }

  static constexpr std::size_t capacity = 4096;
  ByteSink& file;
  std::array<JOCTET, capacity> bytes{};
};

}  // namespace

void write_jpeg(ImageView<const Rgba8> image, ByteSink& file) {
  constexpr int quality = 92;
  Codec<jpeg_compress_struct> codec;
  jpeg_compress_struct& state = codec.state;
  Destination destination(file);
  std::vector<Rgb8> row(image.size().width);
  try {
    codec.run([&] {
      jpeg_create_compress(&state);
      state.dest = &destination;
      state.image_width = image.size().width;
      state.image_height = image.size().height;
      state.input_components = 3;
      state.in_color_space = JCS_RGB;
      jpeg_set_defaults(&state);
      jpeg_set_quality(&state, quality, TRUE);
      // 4:4:4, since chroma subsampling blurs edges.
      state.comp_info[0].h_samp_factor = state.comp_info[0].v_samp_factor = 1;
      jpeg_start_compress(&state, TRUE);
      for (int y = 0; y < image.size().height; ++y) {
        std::transform(image.row(y), image.row(y) + row.size(), row.begin(), over_white);
        auto* samples = reinterpret_cast<JSAMPROW>(row.data());
        jpeg_write_scanlines(&state, &samples, 1);
      }
      jpeg_finish_compress(&state);
    });
  } catch (const Error& error) {
    file.fail(error.what());
  }
}

const Decoder jpeg_decoder{jpeg_size, [](Bytes) { return false; }, decode_jpeg, decode_jpeg_reduced};

}  // namespace tessera
