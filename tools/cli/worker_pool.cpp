// Each worker has a socket to the parent. It reads the number of a job from it, and writes the size and the bytes of
// its reply.
#include "worker_pool.h"

#include <poll.h>
#include <sys/prctl.h>
#include <sys/socket.h>
#include <sys/wait.h>
#include <unistd.h>

#include <algorithm>
#include <array>
#include <cerrno>
#include <chrono>
#include <cmath>
#include <csignal>
#include <cstring>
#include <list>
#include <span>
#include <system_error>

#include "failure.h"

namespace cli {
namespace {

using Clock = std::chrono::steady_clock;

// Both return false if the other process has closed its end.
bool send_all(int socket, std::span<const std::byte> bytes) {
  while (!bytes.empty()) {
    const ssize_t sent = send(socket, bytes.data(), bytes.size(), MSG_NOSIGNAL);
    if (sent < 0 && errno != EINTR) return false;
    bytes = bytes.subspan(std::max<ssize_t>(sent, 0));
  }
  return true;
}

bool receive_all(int socket, std::span<std::byte> bytes) {
  while (!bytes.empty()) {
    const ssize_t received = recv(socket, bytes.data(), bytes.size(), 0);
    if (received == 0 || (received < 0 && errno != EINTR)) return false;
    bytes = bytes.subspan(std::max<ssize_t>(received, 0));
  }
  return true;
}

bool send_number(int socket, std::size_t number) { return send_all(socket, std::as_bytes(std::span(&number, 1))); }
bool receive_number(int socket, std::size_t& to) {
  return receive_all(socket, std::as_writable_bytes(std::span(&to, 1)));
}

// A worker ends with its parent, which alone reports an interrupt.
[[noreturn]] void serve_jobs(const WorkerPool& pool, int socket, pid_t parent) noexcept {
  handle_signals("");
  prctl(PR_SET_PDEATHSIG, SIGTERM);
  if (getppid() != parent) _exit(0);
  for (std::size_t job = 0; receive_number(socket, job);) {
    const std::vector<std::uint8_t> reply = pool.work(job);
    if (!send_number(socket, reply.size()) || !send_all(socket, std::as_bytes(std::span(reply)))) break;
  }
  _exit(0);
}

class Worker {
 public:
  explicit Worker(const WorkerPool& pool) : timeout_(pool.timeout) {
    const pid_t parent = getpid();
    std::array<int, 2> ends{};
    process_ = socketpair(AF_UNIX, SOCK_STREAM, 0, ends.data()) == 0 ? fork() : -1;
    if (process_ < 0) throw std::system_error(errno, std::generic_category(), "a worker process cannot be started");
    close(ends[process_ == 0 ? 0 : 1]);
    if (process_ == 0) serve_jobs(pool, ends[1], parent);
    socket_ = ends[0];
  }
  Worker(const Worker&) = delete;
  ~Worker() {
    if (is_alive()) end();
    close(socket_);
  }

  [[nodiscard]] int socket() const { return socket_; }
  [[nodiscard]] bool is_alive() const { return process_ > 0; }

  // The grace lets the job stop by itself, with a better message.
  [[nodiscard]] double seconds_left() const {
    constexpr double grace = 0.05, long_wait = 3600;
    return timeout_ ? std::min(*timeout_ + grace - seconds(), long_wait) : long_wait;
  }

  // If the worker has died, `finish` finds that out.
  void start(std::size_t job) {
    job_ = job;
    start_ = Clock::now();
    send_number(socket_, job);
  }

  // Call it when the socket can be read.
  JobResult finish() {
    JobResult result{.job = job_, .seconds = seconds()};
    std::size_t size = 0;
    if (receive_number(socket_, size)) result.reply.resize(size);
    if (size > 0 && receive_all(socket_, std::as_writable_bytes(std::span(result.reply)))) return result;
    const int status = end();
    result.loss = !WIFSIGNALED(status) ? "its process ended early"
                  : WTERMSIG(status) == SIGKILL
                      ? "its process was killed, as happens when memory runs out"
                      : std::string("its process ended with a signal: ") + strsignal(WTERMSIG(status));
    return result;
  }

  JobResult abandon() {
    end();
    return {.job = job_, .loss = "time ran out at the limit that --timeout sets", .seconds = seconds()};
  }

 private:
  [[nodiscard]] double seconds() const { return std::chrono::duration<double>(Clock::now() - start_).count(); }

  // A file that is being written has no name yet, so it vanishes with the process.
  int end() {
    int status = 0;
    kill(process_, SIGKILL);
    while (waitpid(process_, &status, 0) < 0 && errno == EINTR) continue;
    process_ = 0;
    return status;
  }

  std::optional<double> timeout_;
  pid_t process_ = 0;
  int socket_ = -1;
  std::size_t job_ = 0;
  Clock::time_point start_;
};

// Returns when a worker has something to say, or has run out of time.
std::vector<pollfd> wait_for_any(const std::list<Worker>& workers) {
  std::vector<pollfd> sockets;
  for (const Worker& worker : workers) sockets.push_back({worker.socket(), POLLIN, 0});
  const double seconds = std::ranges::min_element(workers, {}, &Worker::seconds_left)->seconds_left();
  poll(sockets.data(), sockets.size(), static_cast<int>(std::ceil(1000 * std::max(seconds, 0.0))));
  return sockets;
}

}  // namespace

void WorkerPool::run(std::size_t jobs) const {
  std::signal(SIGCHLD, SIG_DFL);  // The parent process may have left it ignored, and then no status could be read.
  std::list<Worker> busy;
  for (std::size_t next = 0; next < jobs || !busy.empty();) {
    while (next < jobs && std::ssize(busy) < workers) busy.emplace_back(*this).start(next++);
    auto worker = busy.begin();
    for (const pollfd& socket : wait_for_any(busy)) {
      const bool has_ended = socket.revents != 0 || worker->seconds_left() <= 0;
      if (has_ended) on_result(socket.revents != 0 ? worker->finish() : worker->abandon());
      const bool retires = has_ended && (next == jobs || !worker->is_alive());
      if (has_ended && !retires) worker->start(next++);
      worker = retires ? busy.erase(worker) : std::next(worker);
    }
  }
}

}  // namespace cli
