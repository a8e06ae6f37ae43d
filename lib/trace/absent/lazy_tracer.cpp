#include "trace/lazy_tracer.h"

#include <tessera/error.h>

namespace tessera {

RayTrees LazyTracer::of(const SceneData& /*scene*/) {
  throw Error("rays cannot be traced: Tessera was built without Embree");
}

}  // namespace tessera
