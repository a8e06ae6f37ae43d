#pragma once

#include <array>
#include <optional>

#include "temporal/change_detector.h"
#include "temporal/history_frame.h"

namespace tessera {

// The two frames between which reuse goes back and forth.
class History {
 public:
  // Gives nothing if there is nothing to keep. It counts on the frame to be drawn whole, or on a cut after it.
  std::optional<ReuseJob> begin(const Settings& settings, const SceneData& scene, const Snapshot& snapshot,
                                const Change& change, float max_error);

  void forget() { format_.reset(); }

 private:
  std::array<HistoryFrame, 2> frames_{};
  std::optional<HistoryFormat> format_;  // of the last frame
  unsigned turn_ = 0;
};

}  // namespace tessera
