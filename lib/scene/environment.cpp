// The public `Environment` class.
#include <tessera/environment.h>

#include <algorithm>

#include "core/check.h"
#include "core/images.h"
#include "core/threads.h"
#include "scene/access.h"
#include "scene/environment_data.h"

namespace tessera {

Environment lazy_environment(std::function<EquirectMap()> make) {
  Environment result = Environment::none();
  detail::Access::data(result) = std::make_shared<const EnvironmentData>(std::move(make));
  return result;
}

Environment::Environment(ImageView<const RgbaFloat> image) {
  const Size size = image.size();
  require(!image.empty() && std::int64_t{size.width} * size.height <= max_environment_pixels,
          "an environment must have from 1 to ", max_environment_pixels, " pixels, but it is ", size.width, "x",
          size.height);
  const auto without_alpha = [](const RgbaFloat& p) { return Xyz{p.r, p.g, p.b}; };
  translate_bad_alloc([&] {
    data_ = std::make_shared<const EnvironmentData>([copy = converted(image, without_alpha)] {
      return EquirectMap(copy.size(), [&](int x, int y) { return copy(x, y); });
    });
  });
}

Image<RgbaFloat> Environment::image() const {
  if (!data_) return {};
  return translate_bad_alloc([&] {
    Image<RgbaFloat> image;
    Arena(1).run([&] {
      const EquirectMap& map = data_->equirect();
      image = Image<RgbaFloat>(map.size());
      for (int y = 0; y < map.size().height; ++y) {
        std::transform(&map.texel(0, y), &map.texel(map.size().width, y), &image(0, y), [](const Xyzw& texel) {
          return RgbaFloat{texel[0], texel[1], texel[2], 1};
        });
      }
    });
    return image;
  });
}

}  // namespace tessera
