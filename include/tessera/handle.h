// Typed handles to the contents of a scene.
#pragma once

#include <compare>
#include <cstddef>
#include <cstdint>
#include <functional>

namespace tessera {

namespace detail {
struct Access;
}

/// Identifies one item in a `Scene`, and in copies of that scene. The default handle is null. Using a handle after
/// its item is removed, or with an unrelated scene, throws `ArgumentError`.
template <class Thing>
class Handle {
 public:
  /// False for the null handle.
  explicit operator bool() const { return stamp_ != 0; }
  /// The item's id, counted from 1, or 0 for the null handle. The id is stable while the item is in the scene. A new
  /// item may reuse the id of a removed one.
  [[nodiscard]] std::uint32_t number() const { return stamp_ != 0 ? slot_ + 1 : 0; }
  friend auto operator<=>(const Handle&, const Handle&) = default;

 private:
  friend struct detail::Access;
  std::uint32_t slot_ = 0;
  std::uint64_t stamp_ = 0;
};

using MeshId = Handle<struct Mesh>;
using TextureId = Handle<struct Texture>;
using MaterialId = Handle<struct Material>;
using InstanceId = Handle<struct Instance>;
using LightId = Handle<struct Light>;
using ObjectId = Handle<struct Object>;

}  // namespace tessera

template <class Thing>
struct std::hash<tessera::Handle<Thing>> {
  std::size_t operator()(const tessera::Handle<Thing>& id) const { return id.number(); }
};
