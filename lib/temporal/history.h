#pragma once

#include <array>
#include <optional>

#include "temporal/change_detector.h"
#include "temporal/history_frame.h"

namespace tessera {

// Returns what a frame keeps for the next one, or nothing if `reuse` is not given or would not pay.
std::optional<HistoryFormat> history_format_for(const std::optional<Reuse>& reuse, const SceneData& scene,
                                                const Lighting& lighting, const Effects& effects);

// The history of the temporal reprojection cache: two buffers that alternate as the previous frame and the next.
class History {
 public:
  // Starts a frame, which must be drawn whole or be followed by a cut. Without a `format`, the history is dropped and
  // the job is empty. A custom shader needs the G-buffer of every sample, even of those that are reused.
  ReuseJob begin(const std::optional<HistoryFormat>& format, const Snapshot& snapshot, const Change& change,
                 float max_error, bool custom_shader, bool interleaving);

 private:
  std::array<HistoryFrame, 2> frames_{};
  std::optional<HistoryFormat> format_;  // The format of the previous frame.
  unsigned frame_index_ = 0;
};

}  // namespace tessera
