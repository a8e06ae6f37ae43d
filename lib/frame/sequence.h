#pragma once

#include "frame/pipeline.h"
#include "temporal/change_detector.h"
#include "temporal/dynamic_resolution.h"
#include "temporal/forwarder.h"
#include "temporal/history.h"

namespace tessera {

inline bool follows_last_frame(const Settings& settings) {
  return settings.reuse || settings.dynamic_resolution || settings.forwarding;
}

// Draws the frames that build on the one before: with reuse, dynamic resolution or forwarding. Low frames have a
// pipeline of their own, so that occlusion culling has a past for each size.
class Sequence {
 public:
  Sequence(const KernelTable& tasks, Pipeline& full, Pipeline& low)
      : tasks_(tasks), full_(full), low_(low), forwarder_(tasks.resample) {}

  Stats render(const Request& request);
  void forget() { change_detector_.forget(); }

 private:
  Stats draw(Pipeline& pipeline, Request request, const Settings& full_settings, TemporalContext temporal);
  Stats draw_low(const Request& request, Size size, const TemporalContext& temporal);

  const KernelTable& tasks_;
  Pipeline &full_, &low_;
  ChangeDetector change_detector_;
  History history_;
  DynamicResolution resolution_;
  Forwarder forwarder_;
  Frame low_frame_;
};

}  // namespace tessera
