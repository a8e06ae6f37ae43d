// The message loops of the coordinator and the workers.
#include "scheduler.h"

#include <chrono>
#include <iostream>
#include <map>
#include <string>
#include <thread>

#include "progress.h"
#include "task_runner.h"

namespace farm {
namespace {

void wait_for(const Communicator& comm, Tag tag) {
  for (;;) {
    const std::optional<Message> message = comm.receive();
    if (message && message->tag == tag) return;
    if (!message) std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

cli::Failure decode_failure(Message& message) {
  cli::Failure failure;
  message.payload.read(std::span(&failure.exit_code, 1));
  failure.message.resize(message.payload.remaining());
  message.payload.read(std::span(failure.message));
  failure.message = "rank " + std::to_string(message.sender) + ": " + failure.message;
  return failure;
}

class Coordinator {
 public:
  Coordinator(const Communicator& comm, const cli::Options& options)
      : comm_(comm),
        files_(options.files),
        runner_(options, Warnings::printed),
        tasks_(runner_.sequence().plan(), runner_.sequence().scene(), settings(), comm.ranks()),
        assigned_(comm.ranks()),
        progress_(tasks_.total(), settings().mode) {}

  void run() {
    for (assign_next_task(Communicator::coordinator); finished_ < tasks_.total();) {
      if (std::optional<Message> message = comm_.receive()) {
        if (message->tag == Tag::failed) throw decode_failure(*message);
        message->tag == Tag::done ? complete_task(message->sender, message->payload)
                                  : assign_next_task(message->sender);
      } else if (std::optional<Payload> own = runner_.poll()) {
        complete_task(Communicator::coordinator, *own);
      }
    }
  }

 private:
  // A frame that is being assembled from regions.
  struct PartialFrame {
    tessera::Frame frame;
    std::size_t regions = 0;
  };

  [[nodiscard]] const tessera::Settings& settings() { return runner_.sequence().settings(); }

  void assign_next_task(int rank) {
    const std::optional<Task> task = tasks_.take();
    if (!task) return;
    assigned_[rank] = *task;
    if (rank == Communicator::coordinator) return runner_.start(assigned_[rank]);
    Payload payload;
    payload.write(std::span(&assigned_[rank], 1));
    comm_.send(rank, Tag::task, payload);
  }

  void complete_task(int rank, Payload& pixels) {
    const Task task = assigned_[rank];
    assign_next_task(rank);
    progress_.show(++finished_);
    if (!task.is_region()) return;
    PartialFrame& partial = partial_frames_[task.frame];
    unpack(pixels, task.region, settings(), partial.frame);
    if (++partial.regions < tasks_.tasks_per_frame()) return;
    cli::save_frame(partial.frame, task.frame, files_);
    partial_frames_.erase(task.frame);
  }

  const Communicator& comm_;
  const cli::FileOptions& files_;
  TaskRunner runner_;
  TaskQueue tasks_;
  std::vector<Task> assigned_;  // the current task of each rank
  cli::ProgressBar progress_;
  std::map<std::uint64_t, PartialFrame> partial_frames_;
  std::size_t finished_ = 0;
};

}  // namespace

void coordinate(const Communicator& comm, const cli::Options& options) { Coordinator(comm, options).run(); }

void stop_workers(const Communicator& comm) {
  for (int rank = 1; rank < comm.ranks(); ++rank) comm.notify(rank, Tag::stop);
  for (int rank = 1; rank < comm.ranks(); ++rank) wait_for(comm, Tag::stopped);
}

void serve_tasks(const Communicator& comm, const cli::Options& options) {
  std::cerr.setstate(std::ios::failbit);  // only the coordinator prints the loader's warnings
  TaskRunner runner(options, Warnings::dropped);
  std::cerr.clear();
  for (comm.send(Communicator::coordinator, Tag::ready);;) {
    if (std::optional<Message> message = comm.receive()) {
      if (message->tag == Tag::stop) return;
      Task task;
      message->payload.read(std::span(&task, 1));
      runner.start(task);
    } else if (const std::optional<Payload> pixels = runner.poll()) {
      comm.send(Communicator::coordinator, Tag::done, *pixels);
    }
  }
}

void report_failure(const Communicator& comm, const cli::Failure& failure) {
  Payload payload;
  payload.write(std::span(&failure.exit_code, 1));
  payload.write(std::span(failure.message));
  comm.send(Communicator::coordinator, Tag::failed, payload);
  wait_for(comm, Tag::stop);
}

}  // namespace farm
