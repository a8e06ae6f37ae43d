#pragma once

#include "frame/pipeline.h"
#include "temporal/change_detector.h"
#include "temporal/dynamic_resolution.h"

namespace tessera {

inline bool follows_last_frame(const Settings& settings) {
  return settings.reuse || settings.dynamic_resolution || settings.forwarding;
}

// Renders the frames that build on the previous one: those with reuse, dynamic resolution or forwarding.
// Reduced-resolution frames have a pipeline of their own, so that occlusion culling has a history for each size.
class Sequence {
 public:
  Sequence(const ResampleKernels& kernels, Pipeline& full, Pipeline& reduced)
      : kernels_(kernels), full_(full), reduced_(reduced), forwarder_(kernels) {}

  // The request must not have `rgb`, since dynamic resolution and forwarding work on `color`.
  Stats render(const Request& request);
  void forget() { change_detector_.forget(); }

 private:
  // Each function adds the time that it spends outside the pipelines to `ms_`.
  Change detect_change(const Request& request);
  Stats draw(Pipeline& pipeline, Request request, const Settings& full_settings, const TemporalContext& temporal);
  Stats draw_reduced(const Request& request, Size size, const TemporalContext& temporal);
  void begin_forwarding(const Request& request, const Settings& full_settings, const Change& change);
  void finish_forwarding();
  void upscale(const FrameView& reduced, const Request& request);
  void draw_full_size_aovs(const Request& request);

  const ResampleKernels& kernels_;
  Pipeline &full_, &reduced_;
  ChangeDetector change_detector_;
  History history_;
  DynamicResolution resolution_;
  Forwarder forwarder_;
  Frame reduced_frame_;
  Timings ms_;
};

}  // namespace tessera
