#pragma once

#include <functional>
#include <utility>

#include "core/lazy.h"
#include "scene/equirect_map.h"
#include "scene/prefilter.h"

namespace tessera {

using detail::EnvironmentData;

// What an `Environment` points to. Each part is made in parallel by the first frame that needs it.
class detail::EnvironmentData {
 public:
  explicit EnvironmentData(std::function<Panorama()> make) : make_(std::move(make)) {}

  [[nodiscard]] const Panorama& panorama() const {
    return panorama_.get([&] {
      Panorama made = make_();
      make_ = nullptr;  // it may hold a copy of the picture
      return made;
    });
  }
  [[nodiscard]] const Prefiltered& prefiltered() const {
    return prefiltered_.get([&] { return Prefiltered(panorama()); });
  }
  [[nodiscard]] const PanoramaOdds& odds() const {
    return odds_.get([&] { return PanoramaOdds(panorama()); });
  }

 private:
  mutable std::function<Panorama()> make_;
  Lazy<Panorama> panorama_;
  Lazy<Prefiltered> prefiltered_;
  Lazy<PanoramaOdds> odds_;
};

}  // namespace tessera
