// A call into the library without the GIL, which Ctrl-C, a stop token, a timeout or the end of the program can stop.
//
// When the interpreter shuts down, Python ends each daemon thread that asks for the GIL by unwinding its stack, which
// C++ frames do not survive. So all places that take the GIL are here, and they put such a thread to sleep instead.
#pragma once

#include <atomic>
#include <chrono>
#include <exception>
#include <functional>
#include <stop_token>

#include "arguments.h"

namespace tessera::python {

// It must be created and destroyed under the GIL.
class Call {
 public:
  Call();
  Call(const Call&) = delete;
  Call& operator=(const Call&) = delete;
  ~Call();

  // Runs `work` without the GIL. `token` is the user's; it is replaced by the one that `work` must watch. If a signal
  // stops the work, and its Python handler raises no exception, the work starts again.
  void run(std::stop_token& token, const std::function<void()>& work);

  // Runs `work` under the GIL, from any thread that `run` has started. Its exception ends the call.
  void call_back(const std::function<void()>& work);

  // Calls a Python function, within `call_back`.
  static nb::object call_python(nb::handle function, nb::handle argument);

  // Stops the calls of daemon threads, and waits for them. Returns false if one of them is stuck in a callback.
  static bool stop_all();

 private:
  std::stop_source stop_;
  std::exception_ptr callback_error_;
  std::atomic<bool> is_working_ = false;
  std::atomic<int> callbacks_ = 0;
};

// Returns the result of `work`, which runs without the GIL and to its end.
template <class Work>
auto without_gil(const Work& work) {
  std::stop_token unused;
  if constexpr (std::is_void_v<decltype(work())>) {
    Call().run(unused, work);
  } else {
    std::optional<decltype(work())> result;
    Call().run(unused, [&] { result.emplace(work()); });
    return std::move(*result);
  }
}

// Reads `timeout` or `stop` into `Settings` or `LoadOptions`. Returns false for another keyword.
bool read_interruption(std::string_view key, nb::handle value,
                       std::optional<std::chrono::steady_clock::time_point>& deadline, std::stop_token& token);

// Collects the library's warnings, for the package to issue after the call.
class Warnings {
 public:
  [[nodiscard]] std::function<void(const std::string&)> collector() const {
    return [messages = messages_](const std::string& message) { messages->push_back(message); };
  }
  [[nodiscard]] nb::list list() const;

 private:
  std::shared_ptr<std::vector<std::string>> messages_ = std::make_shared<std::vector<std::string>>();
};

void bind_calls(nb::module_& module);

}  // namespace tessera::python
