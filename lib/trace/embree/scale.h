// The scales at which rays work. Embree's intersection test multiplies three lengths in floats, so it overflows or
// underflows long before a coordinate does.
#pragma once

namespace tessera {
namespace detail {
struct SceneData;
}

// Throws `Error` if all the visible triangles are too large or too small for rays. A few such triangles among others
// are no error.
void check_scale(const detail::SceneData& scene);

[[noreturn]] void refuse_scale(const char* cause);

}  // namespace tessera
