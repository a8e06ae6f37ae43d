#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <vector>

#include "post/resample.h"
#include "temporal/change_detector.h"
#include "temporal/tile_priority.h"

namespace tessera {

// Half-frame forwarding. It holds the last picture, and lays finished tiles over it. Use it inside an arena, in the
// order of its functions.
class Forwarder {
 public:
  explicit Forwarder(const ResampleKernels& kernels) : kernels_(kernels) {}

  // `target` is what the tiles will write, at the size that they are drawn. The settings must outlive the frame.
  void begin(const Settings& settings, const Camera& camera, const Change& change, ImageView<const Rgba8> target);

  // Puts the most urgent tiles first.
  void order(std::vector<int>& tiles) const;

  // The tiles that must still be finished before the picture goes out: 0 once it has, or if it never will.
  [[nodiscard]] std::size_t missing() const { return missing_; }
  [[nodiscard]] bool is_late() const { return deadline_ && Clock::now() >= *deadline_; }

  // Any thread may mark a tile of its own, while some are missing.
  void mark_finished(int tile) { progress_[tile] = Progress::finished; }

  // While no tile is being drawn.
  void forward_if_due();

  void finish();
  void forget() { has_previous_ = false; }

 private:
  using Clock = std::chrono::steady_clock;
  enum class Progress : std::uint8_t { waiting, finished, copied };

  [[nodiscard]] Point corner_of(std::size_t tile) const;
  void resize_previous_image(Size size);
  void add_object_motion(const Camera& camera, const Bounds& box);
  [[nodiscard]] bool composite_finished_tiles();
  bool composite_tile(std::size_t tile);
  void measure_edges(std::size_t tile);

  const ResampleKernels& kernels_;
  const Settings* settings_ = nullptr;
  ImageView<const Rgba8> target_;
  std::optional<Clock::time_point> deadline_;
  std::size_t missing_ = 0;

  bool has_previous_ = false;
  Image<Rgba8> image_, spare_;  // the second has another size
  Size grid_;
  std::vector<TileState> tiles_;
  std::vector<Progress> progress_;
};

}  // namespace tessera
