// Saving a sequence of frames as one animated image.
#pragma once

#include <tessera/export.h>
#include <tessera/image.h>

#include <filesystem>
#include <memory>

namespace tessera {

/// Writes an animated `.webp` or `.gif` file that repeats forever. Each frame is compressed when it is added. The write
/// is atomic: the file appears in `finish`, and an unfinished writer leaves an existing file unchanged.
///
/// WebP keeps alpha. GIF has 256 colours for each frame, and its pixels are either clear or composited over white.
/// The functions throw `FileError`, or `ArgumentError` for a value out of range.
class TESSERA_API AnimationWriter {
 public:
  /// `fps` is from 0.01 to 1000 frames a second. GIF plays at most 50.
  explicit AnimationWriter(const std::filesystem::path& file, double fps = 25);
  AnimationWriter(AnimationWriter&&) noexcept;
  AnimationWriter& operator=(AnimationWriter&&) noexcept;
  ~AnimationWriter();

  /// All frames must have one size.
  void add(ImageView<const Rgba8> frame);

  /// There must be a frame. The writer cannot be used afterwards.
  void finish();

 private:
  struct State;
  std::unique_ptr<State> state_;
};

}  // namespace tessera
