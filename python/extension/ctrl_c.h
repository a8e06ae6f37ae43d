// Ctrl-C during a call. Python only notes a signal, and acts on it when its main thread runs bytecode again.
#pragma once

#include <stop_token>

namespace tessera::python {

// While this object lives on the main thread, SIGINT requests a stop and then goes on to Python's own handler. It does
// nothing on another thread, within another `CtrlC`, or if the signal is ignored or has its default action.
class CtrlC {
 public:
  explicit CtrlC(std::stop_source& source);
  CtrlC(const CtrlC&) = delete;
  CtrlC& operator=(const CtrlC&) = delete;
  ~CtrlC();

  [[nodiscard]] bool was_pressed() const;

  // Must be called once, under the GIL, before the first use.
  static void prepare();

 private:
  bool is_installed_ = false;
};

}  // namespace tessera::python
