#include <tessera/animation_writer.h>

#include <utility>

#include "core/check.h"
#include "core/platform/output_file.h"
#include "io/writers.h"

namespace tessera {

struct AnimationWriter::State {
  State(const std::filesystem::path& file, double rate) : output(file), fps(rate) {}

  OutputFile output;
  double fps;
  decltype(&make_gif_encoder) make_encoder = nullptr;
  std::unique_ptr<AnimationEncoder> encoder;
  Size size;
  std::int64_t frames = 0;
};

AnimationWriter::AnimationWriter(const std::filesystem::path& file, double fps) {
  require_between(fps, 0.01, 1000, "the number of frames a second");
  const std::string extension = extension_of(file);
  if (extension != ".webp" && extension != ".gif")
    throw FileError(file, "an animation can only be saved as .webp or .gif");
  state_ = translate_bad_alloc([&] { return std::make_unique<State>(file, fps); });
  state_->make_encoder = extension == ".gif" ? make_gif_encoder : make_webp_encoder;
}

AnimationWriter::AnimationWriter(AnimationWriter&&) noexcept = default;
AnimationWriter& AnimationWriter::operator=(AnimationWriter&&) noexcept = default;
AnimationWriter::~AnimationWriter() = default;

void AnimationWriter::add(ImageView<const Rgba8> frame) {
  require(state_ != nullptr, "the animation is finished, or has failed");
  const auto [width, height] = state_->frames > 0 ? state_->size : frame.size();
  require(!frame.empty(), "a frame of an animation cannot be empty");
  require(frame.size() == Size{width, height}, "the animation's frames are ", width, "x", height, ", but this one is ",
          frame.size().width, "x", frame.size().height);
  // After an error, the encoder's state is unknown, and the file must never be finished.
  std::unique_ptr<State> state = std::move(state_);
  translate_bad_alloc([&] {
    state->size = frame.size();
    if (!state->encoder) state->encoder = state->make_encoder(state->size, state->output);
    state->encoder->add(frame, static_cast<double>(++state->frames) / state->fps);
  });
  state_ = std::move(state);
}

void AnimationWriter::finish() {
  require(state_ != nullptr, "the animation is finished, or has failed");
  require(state_->frames > 0, "an animation needs a frame");
  const std::unique_ptr<State> state = std::move(state_);
  translate_bad_alloc([&] { state->encoder->finish(); });
  state->output.commit();
}

}  // namespace tessera
