// The settings of a frame, from keyword arguments.
#pragma once

#include "call.h"
#include "fields.h"

namespace tessera::python {

// Settings with the warnings and the callbacks of one call.
class FrameSettings {
 public:
  // Without a `call`, the frame is rendered later, and so it cannot have callbacks.
  FrameSettings(nb::dict keywords, Call* call, Settings defaults = {});

  // Runs `work`, and adds the name of the setting at fault to its `ArgumentError`.
  void run(const std::function<void()>& work) const;

  // Throws what a frame with these settings would throw before it starts.
  void check() const;

  Settings settings;
  Warnings warnings;

 private:
  bool read_callback(std::string_view key, nb::handle value, Call* call);

  nb::dict keywords_;
};

// Throws if this thread is in a callback of a frame, where a call to a renderer could wait for itself.
void refuse_call_from_callback();

void bind_settings(nb::module_& module);

}  // namespace tessera::python
