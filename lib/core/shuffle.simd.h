// Gathers, transposes and stream compaction: moving values between SIMD lanes and scattered memory.
#pragma once

#include <algorithm>
#include <array>
#include <cstddef>
#include <cstdint>
#include <cstring>

#include "core/lanes.simd.h"

TESSERA_SIMD_BEGIN

// Four values in each lane, usually four consecutive 32-bit words from that lane's address.
struct Float4 {
  Float x, y, z, w;
};

// A memory offset for each lane, in 32-bit words.
struct alignas(4 * lanes) Offsets {
  Offsets() = default;
  TESSERA_INLINE explicit Offsets(Int words) { set(words); }

  TESSERA_INLINE void set(Int words) {
    store(words, reinterpret_cast<int*>(at.data()));
    // This forces the offsets through memory. Reloading them is faster than the lane extractions that compilers emit.
    asm("" : "+m"(at));
  }

  std::array<std::uint32_t, lanes> at;
};

// Two `Float4`s that lie a fixed stride apart in memory, such as texels in two rows of an image.
struct Float4Rows {
  Float4 upper, lower;
};

// The number of four-float groups that fit in one vector.
constexpr int float4s_per_vector = std::max(lanes / 4, 1);

#if HWY_TARGET == HWY_SCALAR

template <class Offset>
TESSERA_INLINE Float4 gather(const void* base, const Offset* offsets) {
  std::array<float, 4> words;
  std::memcpy(words.data(), static_cast<const float*>(base) + offsets[0], sizeof(words));
  return {words[0], words[1], words[2], words[3]};
}

template <class Offset>
TESSERA_INLINE Float4Rows gather_rows(const void* base, std::ptrdiff_t step, const Offset* offsets) {
  return {gather(base, offsets), gather(static_cast<const float*>(base) + step, offsets)};
}

// The scalar target never uses these two functions, but their callers must compile.
TESSERA_INLINE Int load_packed(const std::uint32_t* base, const std::uint32_t* offsets) {
  return static_cast<int>(base[offsets[0]]);
}

TESSERA_INLINE Float4 load_and_permute(const float* base, const std::uint32_t* offsets, Int /*choices*/) {
  return gather(base, offsets);
}

#else

// Fills a vector with the four-float groups at every `Step`th offset.
template <int Step, class Tag, class Offset>
TESSERA_INLINE hn::Vec<Tag> load_float4s(Tag tag, const float* base, const Offset* offsets) {
  if constexpr (hn::MaxLanes(Tag{}) == 4) {
    return hn::LoadU(tag, base + offsets[0]);
#if HWY_TARGET == HWY_AVX3
  } else if constexpr (hn::MaxLanes(Tag{}) == 16) {
    // Highway's `Combine` clears the upper half first, and GCC spends an instruction on that.
    __m512 float4s = _mm512_castps128_ps512(_mm_loadu_ps(base + offsets[0]));
    float4s = _mm512_insertf32x4(float4s, _mm_loadu_ps(base + offsets[Step]), 1);
    float4s = _mm512_insertf32x4(float4s, _mm_loadu_ps(base + offsets[2 * Step]), 2);
    return {_mm512_insertf32x4(float4s, _mm_loadu_ps(base + offsets[3 * Step]), 3)};
#endif
  } else {
    const hn::Half<Tag> half;
    return hn::Combine(tag, load_float4s<Step>(half, base, offsets + hn::MaxLanes(half) / 4 * Step),
                       load_float4s<Step>(half, base, offsets));
  }
}

// Transposes from AoS to SoA. Input vector i holds the four-float groups of lanes i, i + 4 and so on.
TESSERA_INLINE Float4 transposed(const std::array<Float, 4>& float4s) {
  const FloatTag words;
  const hn::Repartition<std::uint64_t, FloatTag> pairs;
  const auto &a = float4s[0].raw, &b = float4s[1].raw, &c = float4s[2].raw, &d = float4s[3].raw;
  const auto xy_ab = hn::BitCast(pairs, hn::InterleaveLower(words, a, b));
  const auto xy_cd = hn::BitCast(pairs, hn::InterleaveLower(words, c, d));
  const auto zw_ab = hn::BitCast(pairs, hn::InterleaveUpper(words, a, b));
  const auto zw_cd = hn::BitCast(pairs, hn::InterleaveUpper(words, c, d));
  return {hn::BitCast(words, hn::InterleaveLower(pairs, xy_ab, xy_cd)),
          hn::BitCast(words, hn::InterleaveUpper(pairs, xy_ab, xy_cd)),
          hn::BitCast(words, hn::InterleaveLower(pairs, zw_ab, zw_cd)),
          hn::BitCast(words, hn::InterleaveUpper(pairs, zw_ab, zw_cd))};
}

// Gathers with one 16-byte load for each lane and a transpose, which is several times faster than four hardware
// gathers.
template <class Offset>
TESSERA_INLINE Float4 gather(const void* base, const Offset* offsets) {
  std::array<Float, 4> float4s;
  for (int i = 0; i < 4; ++i) float4s[i] = load_float4s<4>(FloatTag{}, static_cast<const float*>(base), offsets + i);
  return transposed(float4s);
}

// Gathers from two rows that are `step` words apart. Each offset serves both rows while it is in a register.
template <class Offset>
TESSERA_INLINE Float4Rows gather_rows(const void* base, std::ptrdiff_t step, const Offset* offsets) {
  std::array<Float, 4> upper, lower;
  for (int i = 0; i < 4; ++i) {
    upper[i] = load_float4s<4>(FloatTag{}, static_cast<const float*>(base), offsets + i);
    lower[i] = load_float4s<4>(FloatTag{}, static_cast<const float*>(base) + step, offsets + i);
  }
  return {transposed(upper), transposed(lower)};
}

// Loads the four-word groups at `float4s_per_vector` offsets into one vector, without a transpose.
TESSERA_INLINE Int load_packed(const std::uint32_t* base, const std::uint32_t* offsets) {
  return bits_of(load_float4s<1>(FloatTag{}, reinterpret_cast<const float*>(base), offsets));
}

// Loads only the four-float groups at every fourth offset. Each lane receives the group that `choices` selects.
TESSERA_INLINE Float4 load_and_permute(const float* base, const std::uint32_t* offsets, Int choices) {
  const auto float4s = load_float4s<4>(FloatTag{}, base, offsets);
  const auto word = [&](int i) TESSERA_LAMBDA {
    return hn::TableLookupLanes(float4s, hn::IndicesFromVec(FloatTag{}, ((choices << 2) + i).raw));
  };
  return {word(0), word(1), word(2), word(3)};
}

#endif

TESSERA_INLINE Float4 gather(const void* base, const Offsets& offsets) { return gather(base, offsets.at.data()); }

// Gathers one word for each lane.
TESSERA_INLINE Float gather(const float* base, Int words) { return hn::GatherIndex(FloatTag{}, base, words.raw); }

TESSERA_INLINE Int gather(const int* base, Int words) { return hn::GatherIndex(IntTag{}, base, words.raw); }

// Like `gather`, but much faster if all lanes have the same offset.
template <class Word>
TESSERA_INLINE auto gather_alike(const Word* base, Int words) -> decltype(gather(base, words)) {
  if (all(words == first_lane(words))) return base[first_lane(words)];
  return gather(base, words);
}

// Looks up each lane's index in a table of 16 entries, which wide vectors hold in one or two registers.
TESSERA_INLINE Int table_lookup(const std::array<int, 16>& table, Int indices) {
#if HWY_TARGET == HWY_AVX3 || HWY_TARGET == HWY_AVX2
  const auto within = hn::IndicesFromVec(IntTag{}, (indices & (lanes - 1)).raw);
  const Int first = hn::TableLookupLanes(load(table.data()).raw, within);
  return lanes == 16 ? first
                     : select(indices < lanes, first, hn::TableLookupLanes(load(&table[16 - lanes]).raw, within));
#else
  return gather(table.data(), indices);
#endif
}

// Copies the same four floats to every lane.
TESSERA_INLINE Float4 broadcast(const float* value) { return {value[0], value[1], value[2], value[3]}; }

// Stores the four values of each lane consecutively (AoS layout).
TESSERA_INLINE void store(const Float4& value, float* to) {
  hn::StoreInterleaved4(value.x.raw, value.y.raw, value.z.raw, value.w.raw, FloatTag{}, to);
}

// Stores the two values of each lane consecutively.
TESSERA_INLINE void store(Int first, Int second, int* to) {
  hn::StoreInterleaved2(first.raw, second.raw, IntTag{}, to);
}

// Transposes a matrix of 32-bit words. `rows` and `columns` are multiples of 16, and the strides are in words.
TESSERA_INLINE void transpose(const void* from, int from_stride, int rows, int columns, void* to, int to_stride) {
  for (int row = 0; row < rows; row += lanes) {
    const Offsets starts((lane_index() + row) * from_stride);
    for (int column = 0; column < columns; column += 4) {
      const Float4 value = gather(static_cast<const float*>(from) + column, starts);
      float* first = static_cast<float*>(to) + column * to_stride + row;
      store(value.x, first);
      store(value.y, first + to_stride);
      store(value.z, first + 2 * to_stride);
      store(value.w, first + 3 * to_stride);
    }
  }
}

// Stream compaction: stores the chosen lanes contiguously. One compactor serves any number of values with the same
// mask. A store may overwrite up to a whole vector.
class Compactor {
 public:
  TESSERA_INLINE explicit Compactor(Mask chosen) : order_(order_of(chosen)) {}

  TESSERA_INLINE void operator()(Int value, int* to) const { store(compact(value), to); }
  TESSERA_INLINE void operator()(Float value, float* to) const { store(float_of_bits(compact(bits_of(value))), to); }

 private:
#if HWY_TARGET == HWY_AVX2
  // With GCC, Highway 1.0 copies its own table of a kilobyte to the stack at every call.
  static constexpr std::array<int, 256> orders = [] {
    std::array<int, 256> table{};
    for (int bits = 0; bits < 256; ++bits) {
      for (int lane = 7; lane >= 0; --lane) table[bits] = (bits >> lane & 1) ? table[bits] << 4 | lane : table[bits];
    }
    return table;
  }();

  TESSERA_INLINE static Int order_of(Mask chosen) {
    return Int(hn::Shr(Int(orders[to_bits(chosen)]).raw, (lane_index() << 2).raw)) & 7;
  }
  [[nodiscard]] TESSERA_INLINE Int compact(Int value) const {
    return hn::TableLookupLanes(value.raw, hn::IndicesFromVec(IntTag{}, order_.raw));
  }

  Int order_;
#else
  TESSERA_INLINE static Mask order_of(Mask chosen) { return chosen; }
  [[nodiscard]] TESSERA_INLINE Int compact(Int value) const {
    return hn::Compress(value.raw, hn::RebindMask(IntTag{}, order_.raw));
  }

  Mask order_;
#endif
};

TESSERA_SIMD_END
