// Message passing between the coordinator (rank 0) and the workers (all other ranks).
#pragma once

#include <cstddef>
#include <cstring>
#include <optional>
#include <span>
#include <stdexcept>
#include <vector>

namespace farm {

enum class Tag {
  task,     // to a worker: render this task
  stop,     // to a worker: there are no more tasks
  ready,    // to the coordinator: the scene is loaded
  done,     // to the coordinator: the task is finished; carries the pixels if the task is a region
  failed,   // to the coordinator: an exit code and a message; this worker renders nothing more
  stopped,  // to the coordinator: acknowledges `stop`
};

// A message's bytes, which are read in the order in which they were written. All ranks must have the same byte order.
class Payload {
 public:
  template <class T>
  void write(std::span<T> values) {
    const auto more = std::as_bytes(values);
    bytes.insert(bytes.end(), more.begin(), more.end());
  }

  template <class T>
  void read(std::span<T> values) {
    if (values.size_bytes() > remaining())
      throw std::runtime_error("a message is cut short; do all ranks have the same options?");
    if (!values.empty()) std::memcpy(values.data(), &bytes[read_], values.size_bytes());
    read_ += values.size_bytes();
  }

  [[nodiscard]] std::size_t remaining() const { return bytes.size() - read_; }

  std::vector<std::byte> bytes;

 private:
  std::size_t read_ = 0;
};

struct Message {
  int sender;
  Tag tag;
  Payload payload;
};

// Initializes MPI and finalizes it on destruction. Use a communicator only on the thread that created it.
class Communicator {
 public:
  static constexpr int coordinator = 0;

  Communicator(int& argc, char**& argv);
  Communicator(const Communicator&) = delete;
  ~Communicator();

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int ranks() const { return ranks_; }

  void send(int to, Tag tag, const Payload& payload = {}) const;

  // Sends an empty message without blocking, so the other rank may be sending at the same time.
  void notify(int to, Tag tag) const;

  // Returns a message if one has arrived. It never waits for one, since a blocking MPI receive would spin on a core
  // that could render.
  [[nodiscard]] std::optional<Message> receive() const;

 private:
  int rank_ = 0, ranks_ = 1;
};

}  // namespace farm
