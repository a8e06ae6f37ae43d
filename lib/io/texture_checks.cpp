#include "io/texture_checks.h"

#include <algorithm>

#include "scene/decoded_images.h"

namespace tessera {

void check_packed_textures(const Loader& loader) {
  // Four bytes for each texel grow to this with the mip levels and their borders. Borders weigh more in small images,
  // which the allowance covers.
  constexpr std::uint64_t bytes_per_texel = 6, allowance = 8 << 20;
  const auto bytes_for = [&](TextureUse use) {
    std::uint64_t bytes = 0;
    for (const TextureStack* stack : detail::Access::read(loader.scene).texture_stacks(use)) bytes += stack->bytes();
    return bytes;
  };
  // An image's alpha has a stack of its own, and must not make the image count twice.
  const std::uint64_t alpha = bytes_for(TextureUse::alpha), others = bytes_for(TextureUse::all) - alpha,
                      limit = loader.options().limits.texels;
  if ((std::max({alpha, others, allowance}) - allowance) / bytes_per_texel > limit)
    loader.fail(
        "its textures, counted once for each way in which materials use them, have more texels than the limit of ",
        limit);
}

void check_images(Loader& loader) {
  detail::Access::read(loader.scene).prepare_textures(TextureUse::all);
  // No stack has the image of a map that has no effect, such as the normal map of an unlit material.
  std::vector<DecodedImages::Job> jobs;
  for (const auto& image : loader.encoded_images()) {
    if (!image->was_decoded)
      jobs.push_back({{image.get()}, [&image](DecodedImages& decoded) { decoded.texels(*image); }});
  }
  DecodedImages::run(jobs);

  // The loader adds the file's name itself.
  const std::size_t name_length = std::string_view(FileError(loader.file(), "").what()).size();
  for (const auto& image : loader.encoded_images()) {
    if (!image->is_damaged()) continue;
    loader.warn((*image->damage).substr(name_length));
    image->was_reported = loader.options().on_warning != nullptr;
  }
}

}  // namespace tessera
