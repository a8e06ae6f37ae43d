// Messages between rank 0, which deals out the work, and the others. Only this names MPI.
#pragma once

#include <cstddef>
#include <cstring>
#include <optional>
#include <span>
#include <stdexcept>
#include <vector>

namespace farm {

enum class Tag {
  task,     // from the dealer: draw this
  stop,     // from the dealer: there is no more
  ready,    // to the dealer: the scene is loaded
  done,     // to the dealer: the task is, with its pixels if it is a piece of a frame
  failed,   // to the dealer: an exit code and a message; nothing more will be drawn
  stopped,  // to the dealer: the answer to `stop`
};

// Bytes that are read in the order in which they were written. All ranks must have the same byte order.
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

// MPI, from its start to its end. Use it on the thread that made it.
class Communicator {
 public:
  static constexpr int coordinator = 0;

  Communicator(int& argc, char**& argv);
  Communicator(const Communicator&) = delete;
  ~Communicator();

  [[nodiscard]] int rank() const { return rank_; }
  [[nodiscard]] int ranks() const { return ranks_; }

  void send(int to, Tag tag, const Payload& payload = {}) const;

  // An empty letter. It never waits, so the other rank may be sending at the same time.
  void notify(int to, Tag tag) const;

  // It never waits for a letter to come: MPI would spin on a core that could draw.
  [[nodiscard]] std::optional<Message> receive() const;

 private:
  int rank_ = 0, ranks_ = 1;
};

}  // namespace farm
