#pragma once

// The instruction sets that *.simd.cpp files are compiled for, widest first: Highway's name for each, and `Simd`'s.
// cmake/simd.cmake has the same lists.
#if defined(__x86_64__) && defined(TESSERA_WITHOUT_AVX512)
#define TESSERA_FOR_EACH_TARGET(X) X(AVX2, avx2) X(SSE4, sse4) X(SCALAR, scalar)
#elif defined(__x86_64__)
#define TESSERA_FOR_EACH_TARGET(X) X(AVX3, avx512) X(AVX2, avx2) X(SSE4, sse4) X(SCALAR, scalar)
#elif defined(__aarch64__)
#define TESSERA_FOR_EACH_TARGET(X) X(NEON, neon) X(SCALAR, scalar)
#else
#define TESSERA_FOR_EACH_TARGET(X) X(SCALAR, scalar)
#endif
