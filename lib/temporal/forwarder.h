#pragma once

#include <chrono>
#include <cstdint>
#include <optional>
#include <vector>

#include "post/resample.h"
#include "temporal/change_detector.h"
#include "temporal/tile_priority.h"

namespace tessera {

// Half-frame forwarding. This class holds the previous image, and composites finished tiles over it to make an
// intermediate image. Use it inside an arena, and call its functions in the order of their declarations.
class Forwarder {
 public:
  explicit Forwarder(const ResampleKernels& kernels) : kernels_(kernels) {}

  // `target` is the image that the tiles will write, at the size at which they are drawn. The settings must outlive the
  // frame.
  void begin(const Settings& settings, const Camera& camera, const Change& change, ImageView<const Rgba8> target);

  // Puts the most urgent tiles first.
  void order(std::vector<int>& tiles) const;

  // Returns the number of tiles that must still finish before the intermediate image is delivered. It is 0 after the
  // delivery, and if there will be none.
  [[nodiscard]] std::size_t missing() const { return missing_; }
  [[nodiscard]] bool is_late() const { return deadline_ && Clock::now() >= *deadline_; }

  // Any thread may mark the tile that it has drawn, while `missing` is above 0.
  void mark_finished(int tile) { progress_[tile] = Progress::finished; }

  // Delivers the intermediate image if it is due. No tile may be in progress during the call.
  void forward_if_due();

  // Stores the finished frame as the previous image.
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
  Image<Rgba8> image_, spare_;  // `spare_` holds the image at another size.
  Size grid_;
  std::vector<TileState> tiles_;
  std::vector<Progress> progress_;
};

}  // namespace tessera
