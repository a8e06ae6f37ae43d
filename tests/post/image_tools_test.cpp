#include <cmath>
#include <set>

#include "support/scenes.h"

namespace tessera::test {
namespace {

TEST_CASE("compare gives the PSNR, the fraction of pixels beyond a tolerance, and a difference image") {
  const Image<Rgba8> first({5, 2}, {100, 100, 100, 255});
  Image<Rgba8> second = first;
  CHECK((compare(first, second).psnr == INFINITY && compare(first, second).differing_share == 0));
  second(1, 0).r = 103, second(4, 1).b = 96;
  CHECK(compare(first, second).psnr == doctest::Approx(10 * std::log10(255.0 * 255 * 30 / 25)));
  CHECK(compare(first, second).differing_share == 0.2);
  const Comparison lenient = compare(first, second, 3);
  CHECK((lenient.differing_share == 0.1 && lenient.difference(4, 1).r == 255 && lenient.difference(1, 0).r < 100));
  CHECK(contains(message_of<ArgumentError>([&] { return compare(first, Image<Rgba8>({2, 5})); }), "2x5"));
}

TEST_CASE("compare includes alpha, and ignores the colour of fully transparent pixels") {
  const auto pixel = [](Rgba8 value) { return Image<Rgba8>({1, 1}, value); };
  CHECK(compare(pixel({255, 0, 0, 0}), pixel({0, 9, 0, 0})).differing_share == 0);
  CHECK(compare(pixel({0, 0, 0, 0}), pixel({0, 0, 0, 255})).psnr == doctest::Approx(10 * std::log10(4)));
}

TEST_CASE("to_16_bits counts the values that do not fit, and sets them to zero") {
  Image<float> depth({6, 1});
  std::ranges::copy(std::array{0.0f, 1.2346f, 65.535f, 65.536f, 0.0004f, NAN}, depth.pixels().begin());
  const Quantized millimetres = to_16_bits(depth);
  CHECK(std::ranges::equal(millimetres.values.pixels(), std::array{0, 1235, 65535, 0, 0, 0}));
  CHECK(millimetres.lost == 3);
  CHECK(to_16_bits(Image<std::uint32_t>({2, 1}, 65536)).lost == 2);
}

TEST_CASE("AOV previews are black on the background, and give different values different colours") {
  constexpr Rgba8 nothing{0, 0, 0, 255};
  Image<std::uint32_t> ids({200, 1});
  for (int i = 0; i < 200; ++i) ids(i, 0) = i;
  const Image<Rgba8> colors = preview_ids(ids);
  std::set<std::tuple<int, int, int>> distinct;
  for (const Rgba8 color : colors.pixels()) distinct.emplace(color.r, color.g, color.b);
  CHECK((colors(0, 0) == nothing && distinct.size() == 200));

  Image<float> depth({3, 1});
  depth(1, 0) = 1, depth(2, 0) = 50;
  CHECK((preview_depth(depth)(0, 0) == nothing && preview_depth(depth)(1, 0).g > 200 &&
         preview_depth(depth)(2, 0).b > preview_depth(depth)(2, 0).g));
  CHECK(preview_normals(Image<Xyz>({1, 1}, {0, 1, 0}))(0, 0) == Rgba8{128, 255, 128, 255});
  CHECK(preview_motion(Image<Xy>({1, 1}, {3, 0}))(0, 0) == Rgba8{255, 0, 0, 255});
  CHECK(preview_motion(Image<Xy>({1, 1}))(0, 0) == nothing);
}

}  // namespace
}  // namespace tessera::test
