#pragma once

#include <tessera/renderer.h>

#include <mutex>

#include "core/check.h"
#include "core/threads.h"
#include "render/kernels.h"
#include "render/queries.h"
#include "render/queue.h"
#include "render/views.h"

namespace tessera {

// All that a renderer owns, and the turns that callers take with it.
struct Engine {
  explicit Engine(const RendererOptions& options)
      : kernels(choose_kernels(options.simd)),
        arena(options.threads),
        tracer(kernels.simd),
        views(kernels.tasks, tree, tracer, arena.threads()),
        queue(options.frames_in_flight) {}

  // Takes its turn, and runs `work` on the renderer's threads.
  template <class Work>
  auto run_now(const Work& work) {
    const std::lock_guard lock(turn);
    decltype(work()) result;
    within_memory([&] { arena.run([&] { result = work(); }); });
    return result;
  }

  // The same, after the frames in flight.
  template <class Work>
  auto run(const Work& work) {
    queue.drain();
    return run_now(work);
  }

  Queries queries(const Scene& scene) { return {kernels.tasks, tracer, detail::Access::read(scene)}; }

  Kernels kernels;
  Arena arena;
  InstanceTree tree;
  LazyTracer tracer;
  Views views;
  std::mutex turn;
  FrameQueue queue;  // the last, so that its thread ends first
};

}  // namespace tessera
