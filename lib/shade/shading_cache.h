#pragma once

#include "core/wavefront.h"

namespace tessera {

// Lets samples skip the shading stages whose results are already known. The stages do not know of the cache: it makes a
// sample idle for each stage that the sample skips. This base class caches nothing.
class ShadingCache {
 public:
  virtual ~ShadingCache() = default;

  // A wavefront that has samples takes these three steps in order. Each returns whether any sample needs the stage.
  virtual bool before_resolve(Wavefront& /*wavefront*/) { return true; }
  virtual bool before_light(Wavefront& /*wavefront*/) { return true; }
  virtual bool before_rays(Wavefront& /*wavefront*/) { return true; }

  // Gives the cached samples their radiance, and stores the new ones. The wavefront may be empty.
  virtual void finish(Wavefront& /*wavefront*/) {}
};

}  // namespace tessera
