// Filtered lookups in a pyramid. Coordinates run from 0 to 1, and any others are clamped.
#pragma once

#include "core/math.simd.h"
#include "core/pyramid.h"

TESSERA_SIMD_BEGIN

TESSERA_INLINE Float4 mix(const Float4& from, const Float4& to, Float t) {
  return {mix(from.x, to.x, t), mix(from.y, to.y, t), mix(from.z, to.z, t), mix(from.w, to.w, t)};
}

// `level_info` holds each lane's `Pyramid::Level`.
TESSERA_INLINE Float4 bilinear(const Pyramid& pyramid, const Float4& level_info, const Float2& at) {
  const Float x = saturate(at.x) * level_info.x + 0.5f, y = saturate(at.y) * level_info.y + 0.5f;
  const Int column = truncate(x), row = truncate(y),
            first = bits_of(level_info.z) + row * bits_of(level_info.w) + (column << 2);
  const Offsets upper(first), lower(first + bits_of(level_info.w));
  const Xyzw* texels = pyramid.texels();
  const Float right = x - to_float(column);
  return mix(mix(gather(texels, upper), gather(texels + 1, upper), right),
             mix(gather(texels, lower), gather(texels + 1, lower), right), y - to_float(row));
}

TESSERA_INLINE Float4 bilinear(const Pyramid& pyramid, int level, const Float2& at) {
  return bilinear(pyramid, broadcast(&pyramid.levels()[level].width), at);
}

TESSERA_INLINE Float4 trilinear(const Pyramid& pyramid, Float level, const Float2& at) {
  const int last = static_cast<int>(pyramid.levels().size()) - 1;
  const Float clamped = clamp(level, 0.0f, static_cast<float>(last));
  const Int finer = truncate(clamped);
  const Float4 first = bilinear(pyramid, gather(pyramid.levels().data(), Offsets(finer << 2)), at);
  const Float blend = clamped - to_float(finer);
  if (none(blend > 0.0f)) return first;
  return mix(first, bilinear(pyramid, gather(pyramid.levels().data(), Offsets(min(finer + 1, last) << 2)), at), blend);
}

TESSERA_SIMD_END
