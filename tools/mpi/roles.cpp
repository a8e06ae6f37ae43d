#include "roles.h"

#include <chrono>
#include <iostream>
#include <map>
#include <string>
#include <thread>

#include "hand.h"
#include "progress.h"

namespace farm {
namespace {

void wait_for(const Post& post, Subject subject) {
  for (;;) {
    const std::optional<Letter> letter = post.receive();
    if (letter && letter->subject == subject) return;
    if (!letter) std::this_thread::sleep_for(std::chrono::milliseconds(1));
  }
}

cli::Failure failure_in(Letter& letter) {
  cli::Failure failure;
  letter.parcel.read(std::span(&failure.exit_code, 1));
  failure.message.resize(letter.parcel.left());
  letter.parcel.read(std::span(failure.message));
  failure.message = "rank " + std::to_string(letter.sender) + ": " + failure.message;
  return failure;
}

class Dealer {
 public:
  Dealer(const Post& post, const cli::Options& options)
      : post_(post),
        files_(options.files),
        hand_(options),
        tasks_(cut_into_tasks(cli::frames_to_draw(files_, hand_.shots().count()), settings(), post.ranks())),
        held_(post.ranks()),
        progress_(tasks_.size(), settings().mode) {
    for (const Task& task : tasks_) {
      if (task.is_piece()) ++puzzles_[task.frame].missing;
    }
  }

  void run() {
    for (give(Post::dealer); finished_ < tasks_.size();) {
      if (std::optional<Letter> letter = post_.receive()) {
        if (letter->subject == Subject::failed) throw failure_in(*letter);
        letter->subject == Subject::done ? take(letter->sender, letter->parcel) : give(letter->sender);
      } else if (std::optional<Parcel> own = hand_.wait()) {
        take(Post::dealer, *own);
      }
    }
  }

 private:
  // A frame that comes in pieces.
  struct Puzzle {
    tessera::Frame frame;
    int missing = 0;
  };

  [[nodiscard]] const tessera::Settings& settings() const { return hand_.shots().settings(); }

  void give(int rank) {
    if (dealt_ == tasks_.size()) return;
    held_[rank] = tasks_[dealt_++];
    if (rank == Post::dealer) return hand_.start(held_[rank]);
    Parcel parcel;
    parcel.write(std::span(&held_[rank], 1));
    post_.send(rank, Subject::task, parcel);
  }

  void take(int rank, Parcel& pixels) {
    const Task task = held_[rank];
    give(rank);
    progress_.show(++finished_);
    if (!task.is_piece()) return;
    Puzzle& puzzle = puzzles_[task.frame];
    paste(pixels, task.piece, settings(), puzzle.frame);
    if (--puzzle.missing > 0) return;
    cli::save_frame(puzzle.frame, task.frame, files_);
    puzzles_.erase(task.frame);
  }

  const Post& post_;
  const cli::FileOptions& files_;
  Hand hand_;
  std::vector<Task> tasks_;
  std::vector<Task> held_;  // by each rank
  cli::ProgressBar progress_;
  std::map<std::uint64_t, Puzzle> puzzles_;
  std::size_t dealt_ = 0, finished_ = 0;
};

}  // namespace

void deal(const Post& post, const cli::Options& options) { Dealer(post, options).run(); }

void dismiss(const Post& post) {
  for (int rank = 1; rank < post.ranks(); ++rank) post.notify(rank, Subject::stop);
  for (int rank = 1; rank < post.ranks(); ++rank) wait_for(post, Subject::gone);
}

void draw_for_dealer(const Post& post, const cli::Options& options) {
  std::cerr.setstate(std::ios::failbit);  // the dealer prints the warnings of loading
  Hand hand(options);
  std::cerr.clear();
  for (post.send(Post::dealer, Subject::ready);;) {
    if (std::optional<Letter> letter = post.receive()) {
      if (letter->subject == Subject::stop) return;
      Task task;
      letter->parcel.read(std::span(&task, 1));
      hand.start(task);
    } else if (const std::optional<Parcel> pixels = hand.wait()) {
      post.send(Post::dealer, Subject::done, *pixels);
    }
  }
}

void give_up(const Post& post, const cli::Failure& failure) {
  Parcel parcel;
  parcel.write(std::span(&failure.exit_code, 1));
  parcel.write(std::span(failure.message));
  post.send(Post::dealer, Subject::failed, parcel);
  wait_for(post, Subject::stop);
}

}  // namespace farm
