#pragma once

#include <tessera/renderer.h>

#include <mutex>
#include <new>
#include <optional>

#include "api/dispatch.h"
#include "api/frame_queue.h"
#include "api/ray_queries.h"
#include "core/platform/fork.h"
#include "core/threads.h"
#include "frame/view_batch.h"

namespace tessera {

// All that a renderer keeps from one call to the next.
struct RendererState {
  RendererState(const Kernels& kernels, int threads)
      : query_kernels(kernels.ray_queries),
        scenes(kernels.simd),
        workers(kernels.frame, kernels.simd, threads),
        views(kernels.frame, scenes, workers, threads) {}

  RayQueries queries(const Scene& scene) {
    return {query_kernels, scenes.structures_for(scene).tracer, detail::Access::read(scene)};
  }

  const RayQueryKernels& query_kernels;
  SceneCache scenes;
  ViewWorkers workers;
  ViewBatch views;
};

using detail::Engine;

// Owns a renderer's threads and state, and serializes the calls that use them.
struct detail::Engine {
  explicit Engine(const RendererOptions& options)
      : kernels(choose_kernels(options.simd)), arena(options.threads), queue(options.frames_in_flight) {}

  // Locks the renderer, and runs `work` with the renderer's state on the renderer's threads.
  template <class Work>
  auto run_now(const Work& work, const Interrupt& interrupt) {
    const std::lock_guard lock(mutex);
    try {
      if (!state) state.emplace(kernels, arena.threads());
      decltype(work(*state)) result;
      arena.run([&] { result = work(*state); }, interrupt);
      return result;
    } catch (const std::bad_alloc&) {
      const ForkGuard fork_guard;
      state.reset();  // Any part of the state may be half built, and its memory is needed.
      throw OutOfMemory();
    }
  }

  // Like `run_now`, but waits for the frames in flight first.
  template <class Work>
  auto run(const Work& work, const Interrupt& interrupt = {}) {
    queue.drain();
    return run_now(work, interrupt);
  }

  Kernels kernels;
  Arena arena;
  std::optional<RendererState> state;
  std::mutex mutex;
  FrameQueue queue;  // This is the last member, so that its thread ends before the other members are destroyed.
};

}  // namespace tessera
