#pragma once

#include <tessera/renderer.h>

#include <atomic>
#include <future>
#include <optional>

#include "shots.h"
#include "tasks.h"

namespace farm {

// Does one task at a time on another thread, so that its rank can answer letters meanwhile. Every rank has one.
class Hand {
 public:
  // It loads the scene.
  explicit Hand(const cli::Options& options) : options_(options), shots_(options), renderer_(options.renderer) {}

  // It cancels a frame that is still being drawn.
  ~Hand() { giving_up_ = true; }

  [[nodiscard]] const cli::Shots& shots() const { return shots_; }
  [[nodiscard]] bool is_free() const { return !result_.valid(); }

  void start(const Task& task);

  // Waits for a moment. If the task is done by then, it gives the pixels of a piece, or an empty parcel for a frame
  // that it has saved. It throws what the task did.
  std::optional<Parcel> wait();

 private:
  Parcel work(const Task& task);

  const cli::Options& options_;
  cli::Shots shots_;
  tessera::Renderer renderer_;
  tessera::Frame frame_;
  std::atomic<bool> giving_up_ = false;
  std::future<Parcel> result_;  // the last, so that its thread ends first
};

}  // namespace farm
