#pragma once

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace tessera {

// While this object lives, the thread treats denormal floats as zero (FTZ and DAZ). Embree is much slower otherwise.
class FlushToZero {
 public:
  FlushToZero(const FlushToZero&) = delete;
  FlushToZero& operator=(const FlushToZero&) = delete;

#if defined(__x86_64__)
  explicit FlushToZero(bool enabled = true) { _mm_setcsr(saved_ | (enabled ? flush_results | flush_operands : 0)); }
  ~FlushToZero() { _mm_setcsr(saved_); }

 private:
  static constexpr unsigned flush_results = 0x8000, flush_operands = 0x40;
  unsigned saved_ = _mm_getcsr();
#else
  explicit FlushToZero(bool /*enabled*/ = true) {}  // Other processors handle denormal floats at full speed.
#endif
};

}  // namespace tessera
