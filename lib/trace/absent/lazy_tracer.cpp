#include "trace/lazy_tracer.h"

#include <tessera/error.h>

namespace tessera {

SceneBvh LazyTracer::bvh_for(const SceneData& /*scene*/) {
  throw Error("rays cannot be traced: Tessera was built without Embree");
}

}  // namespace tessera
