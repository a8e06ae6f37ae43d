#include "ctrl_c.h"

#include <pthread.h>

#include <atomic>
#include <csignal>
#include <thread>

#include "arguments.h"

namespace tessera::python {
namespace {

unsigned long main_thread = 0;
struct sigaction pythons_action {};
std::atomic<std::stop_source*> watched = nullptr;
std::atomic<bool> pressed = false;
std::atomic<int> running_handlers = 0;

// No callback is ever registered with the source, so a stop request is only an atomic operation.
void on_sigint(int number) {
  ++running_handlers;
  pythons_action.sa_handler(number);
  if (std::stop_source* source = watched) {
    pressed = true;
    source->request_stop();
  }
  --running_handlers;
}

void uninstall() {
  struct sigaction current {};
  sigaction(SIGINT, &pythons_action, &current);
  if (current.sa_handler != on_sigint) sigaction(SIGINT, &current, nullptr);  // A callback has set its own handler.
  watched = nullptr;
}

}  // namespace

CtrlC::CtrlC(std::stop_source& source) {
  if (PyThread_get_thread_ident() != main_thread || watched != nullptr) return;
  struct sigaction action {};
  sigaction(SIGINT, nullptr, &action);
  if ((action.sa_flags & SA_SIGINFO) != 0 || action.sa_handler == SIG_DFL || action.sa_handler == SIG_IGN) return;
  pythons_action = action;
  pressed = false;
  watched = &source;
  action.sa_handler = on_sigint;
  sigaction(SIGINT, &action, nullptr);
  is_installed_ = true;
}

CtrlC::~CtrlC() {
  if (!is_installed_ || watched == nullptr) return;
  uninstall();
  while (running_handlers > 0) std::this_thread::yield();  // A handler on another thread may still use the source.
}

bool CtrlC::was_pressed() const { return is_installed_ && pressed; }

void CtrlC::prepare() {
  main_thread = nb::cast<unsigned long>(nb::module_::import_("threading").attr("main_thread")().attr("ident"));
  pthread_atfork(nullptr, nullptr, [] {
    main_thread = PyThread_get_thread_ident();
    running_handlers = 0;
    if (watched != nullptr) uninstall();
  });
}

}  // namespace tessera::python
