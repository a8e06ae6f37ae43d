#pragma once

#if defined(__x86_64__)
#include <xmmintrin.h>
#endif

namespace tessera {

// While it lives, this thread takes denormal numbers for zero. Embree is much slower otherwise.
class FlushToZero {
 public:
  FlushToZero(const FlushToZero&) = delete;
  FlushToZero& operator=(const FlushToZero&) = delete;

#if defined(__x86_64__)
  FlushToZero() { _mm_setcsr(saved_ | flush_results | flush_operands); }
  ~FlushToZero() { _mm_setcsr(saved_); }

 private:
  static constexpr unsigned flush_results = 0x8000, flush_operands = 0x40;
  unsigned saved_ = _mm_getcsr();
#else
  FlushToZero() {}  // other processors take denormal numbers at full speed
#endif
};

}  // namespace tessera
