#include "call.h"

#include <pthread.h>
#include <unistd.h>

#include <thread>

#include "ctrl_c.h"

namespace tessera::python {
namespace {

// The calls in progress, guarded by the GIL. The list outlives the program's static objects.
std::vector<Call*>& active_calls() {
  static auto* calls = new std::vector<Call*>;
  return *calls;
}

// Returns the result of a function of Python's C API that may wait for the GIL. Such a function throws nothing, so
// the only unwinding is Python's attempt to end this thread.
auto or_sleep_forever(const auto& function) {
  struct Guard {
    ~Guard() {
      while (!has_returned) pause();
    }
    bool has_returned = false;
  } guard;
  const auto result = function();
  guard.has_returned = true;
  return result;
}

void check_signals() {
  if (or_sleep_forever(PyErr_CheckSignals) != 0) throw nb::python_error();
}

std::exception_ptr failure_of(const std::function<void()>& work) {
  try {
    work();
    return nullptr;
  } catch (...) {
    return std::current_exception();
  }
}

}  // namespace

Call::Call() { active_calls().push_back(this); }
Call::~Call() { std::erase(active_calls(), this); }

void Call::run(std::stop_token& token, const std::function<void()>& work) {
  const std::stop_token users_token = token;
  for (;; stop_ = {}) {
    const std::stop_callback forward(users_token, [this] { stop_.request_stop(); });
    const CtrlC ctrl_c(stop_);
    check_signals();
    token = stop_.get_token();

    is_working_ = true;
    PyThreadState* thread = PyEval_SaveThread();
    const std::exception_ptr failure = failure_of(work);
    is_working_ = false;
    or_sleep_forever([&] { return PyEval_RestoreThread(thread), 0; });

    if (callback_error_) std::rethrow_exception(callback_error_);
    if (!failure) return;
    if (!ctrl_c.was_pressed()) std::rethrow_exception(failure);
  }
}

void Call::call_back(const std::function<void()>& work) {
  if (Py_IsInitialized() == 0) throw Cancelled();
  ++callbacks_;
  const PyGILState_STATE state = or_sleep_forever(PyGILState_Ensure);
  if (!callback_error_) {
    if (std::exception_ptr failure = failure_of(work); failure && !callback_error_) callback_error_ = failure;
  }
  const bool has_failed = callback_error_ != nullptr;
  or_sleep_forever([&] { return PyGILState_Release(state), 0; });
  --callbacks_;
  if (has_failed) throw Cancelled();
}

nb::object Call::call_python(nb::handle function, nb::handle argument) {
  PyObject* result = or_sleep_forever([&] { return PyObject_CallOneArg(function.ptr(), argument.ptr()); });
  if (result == nullptr) throw nb::python_error();
  return nb::steal(result);
}

bool Call::stop_all() {
  using namespace std::chrono_literals;
  for (Call* call : active_calls()) call->stop_.request_stop();
  const auto is_stuck = [](const Call* call) { return call->callbacks_ > 0; };
  const auto is_running = [&](const Call* call) { return call->is_working_ && !is_stuck(call); };
  while (std::ranges::any_of(active_calls(), is_running)) std::this_thread::sleep_for(1ms);
  if (std::ranges::none_of(active_calls(), is_stuck)) return true;
  std::this_thread::sleep_for(100ms);  // The call's other threads finish their tiles.
  return false;
}

bool read_interruption(std::string_view key, nb::handle value,
                       std::optional<std::chrono::steady_clock::time_point>& deadline, std::stop_token& token) {
  using namespace std::chrono;
  if (key != "timeout" && key != "stop") return false;
  if (value.is_none()) return true;
  if (key == "stop") {
    token = unwrap<std::stop_source>(value, "stop", "a tessera.StopToken").get_token();
    return true;
  }
  const duration<double> timeout(as<double>(value, "timeout"));
  if (!(timeout.count() >= 0)) refuse_value("timeout", "at least 0 seconds", value);
  if (timeout < years(10)) deadline = steady_clock::now() + duration_cast<steady_clock::duration>(timeout);
  return true;
}

nb::list Warnings::list() const {
  nb::list texts;
  for (const std::string& message : *messages_) texts.append(write(message));
  return texts;
}

void bind_calls(nb::module_& module) {
  CtrlC::prepare();
  pthread_atfork(nullptr, nullptr, [] { active_calls().clear(); });

  nb::class_<std::stop_source>(module, "StopSource")
      .def(nb::init<>())
      .def("request_stop", [](std::stop_source& source) { source.request_stop(); })
      .def("stop_requested", [](const std::stop_source& source) { return source.stop_requested(); });
}

}  // namespace tessera::python
