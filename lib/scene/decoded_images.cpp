#include "scene/decoded_images.h"

#include <tessera/error.h>

#include <algorithm>

#include "core/threads.h"

namespace tessera {

void DecodedImages::run(std::span<const Job> jobs) {
  // The jobs run in rounds that decode about this many texels, so that many threads do not hold many large images at
  // once. A smaller round leaves more threads idle at its end.
  constexpr std::size_t round_texels = std::size_t{1} << 27;
  DecodedImages decoded;
  std::vector<std::size_t> new_texels(jobs.size());
  for (std::size_t i = 0; i < jobs.size(); ++i) {
    check_interrupt(i);
    for (const SourceImage* image : jobs[i].images) new_texels[i] += decoded.add_user(*image);
  }
  for (std::size_t begin = 0, end = 0; begin < jobs.size(); begin = end) {
    for (std::size_t texels = 0; end < jobs.size() && texels < round_texels; ++end) texels += new_texels[end];
    parallel_for(end - begin, [&](std::size_t i) {
      jobs[begin + i].work(decoded);
      for (const SourceImage* image : jobs[begin + i].images) decoded.remove_user(*image);
    });
  }
}

const SourceImage::Texels& DecodedImages::texels(const SourceImage& image) {
  Entry& entry = entries_.at(&image);
  entry.made.get([&] {
    entry.texels = make(image);
    for (const auto& input : image.inputs) {
      if (input) remove_user(*input);
    }
    return true;
  });
  return entry.texels;
}

std::size_t DecodedImages::add_user(const SourceImage& image) {
  if (entries_[&image].users++ > 0) return 0;
  std::size_t texels = image.area();
  for (const auto& input : image.inputs) texels += input ? add_user(*input) : 0;
  return texels;
}

void DecodedImages::remove_user(const SourceImage& image) {
  if (Entry& entry = entries_.at(&image); --entry.users == 0) entry.texels = nullptr;
}

SourceImage::Texels DecodedImages::make(const SourceImage& image) {
  if (image.is_damaged()) return nullptr;
  std::vector<SourceImage::Texels> inputs(image.inputs.size());
  parallel_for(inputs.size(), [&](std::size_t i) {
    if (image.inputs[i]) inputs[i] = texels(*image.inputs[i]);
  });
  std::string warning;
  if (inputs.empty() || std::ranges::count(inputs, nullptr) < std::ssize(inputs)) {
    try {
      SourceImage::Texels made = image.make(inputs);
      image.was_decoded = true;
      return made;
    } catch (const FileError& error) {
      warning = error.what();
    }
  }
  image.damage.get([&] { return warning; });
  return nullptr;
}

}  // namespace tessera
