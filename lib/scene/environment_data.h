#pragma once

#include <tessera/environment.h>

#include <functional>
#include <utility>

#include "core/lazy.h"
#include "scene/equirect_distribution.h"
#include "scene/prefilter.h"

namespace tessera {

using detail::EnvironmentData;

// The data behind an `Environment`. The first frame that needs a part builds it, in parallel.
class detail::EnvironmentData {
 public:
  explicit EnvironmentData(std::function<EquirectMap()> make) : make_(std::move(make)) {}

  [[nodiscard]] const EquirectMap& equirect() const {
    return equirect_.get([&] {
      EquirectMap made = make_();
      make_ = nullptr;  // This frees the copy of the image that the function may hold.
      return made;
    });
  }
  [[nodiscard]] const PrefilteredEnvironment& prefiltered() const {
    return prefiltered_.get([&] { return PrefilteredEnvironment(equirect()); });
  }
  [[nodiscard]] const EquirectDistribution& distribution() const {
    return distribution_.get([&] { return EquirectDistribution(equirect()); });
  }

 private:
  mutable std::function<EquirectMap()> make_;
  Lazy<EquirectMap> equirect_;
  Lazy<PrefilteredEnvironment> prefiltered_;
  Lazy<EquirectDistribution> distribution_;
};

// Returns an environment whose map the first frame builds with `make`.
Environment lazy_environment(std::function<EquirectMap()> make);

}  // namespace tessera
