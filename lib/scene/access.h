#pragma once

#include <tessera/handle.h>

#include <cstdint>

namespace tessera::detail {

// Gives the library access to the private members of public types.
struct Access {
  template <class Id>
  static Id handle(std::uint32_t slot, std::uint64_t stamp) {
    Id id;
    id.slot_ = slot;
    id.stamp_ = stamp;
    return id;
  }
  static std::uint32_t slot(const auto& id) { return id.slot_; }
  static std::uint64_t stamp(const auto& id) { return id.stamp_; }
  static decltype(auto) read(const auto& scene) { return scene.read(); }
  static auto& edit(auto& scene) { return scene.edit(); }
  static auto members(auto& value) { return value.members(); }
  static auto& data(auto& environment) { return environment.data_; }
};

}  // namespace tessera::detail
