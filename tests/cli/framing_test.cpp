// The command's up directions, and its warning about stray geometry.
#include <sstream>

#include "cli/command.h"

namespace tessera::test {
namespace {

std::string obj_of(const std::vector<Triangle>& triangles, const Transform& transform = Transform::Identity()) {
  std::ostringstream text;
  for (const Triangle& triangle : triangles) {
    for (const Vec3& corner : triangle) text << "v " << (transform * corner).transpose() << '\n';
    text << "f -3 -2 -1\n";
  }
  return text.str();
}

TEST_CASE_FIXTURE(Command, "a Z-up model looks like the Y-up one, but only --world-up turns an environment file") {
  Random random(2);
  const std::vector<Triangle> rock = ball(5, 0.3, random);
  folder.write("y.obj", obj_of(rock));
  folder.write("z.obj", obj_of(rock, Transform(Eigen::AngleAxisd(std::acos(0.0), Vec3::UnitX()))));
  save(random.image({8, 4}), folder / "sky.png");
  const auto picture = [&](const std::string& options) {
    CHECK(run("render --size 48x32 --ground on --background environment --turntable 3 -o %d.png " + options) == 0);
    return read_png(folder / "1.png");
  };
  const Image<Rgba8> studio = picture("y.obj"), sky = picture("y.obj --environment sky.png");
  CHECK(psnr(picture("z.obj --up 0,0,1"), studio) > 45);
  CHECK(psnr(picture("z.obj --world-up 0,0,1"), studio) > 45);
  CHECK(psnr(picture("z.obj --environment sky.png --world-up 0,0,1"), sky) > 45);
  CHECK(psnr(picture("z.obj --environment sky.png --up 0,0,1"), sky) < 25);

  const Camera rolled = Camera::perspective(look_at({0, 0, 2}, {0, 0, -1}, Vec3::UnitX()));
  CHECK(render_png("--size 9x9 --eye 0,0,2 --up 1,0,0 --world-up 0,1,0 --background environment") ==
        expected(rolled, {.size = {9, 9}, .background = Background::environment()}));
}

TEST_CASE_FIXTURE(Command, "stray geometry gives a warning only if it leaves the picture almost empty") {
  Random random(3);
  const std::vector<Triangle> rock = ball(8, 0.1, random);
  const auto warns = [&](const Triangle& extra, const std::string& options = "") {
    folder.write("m.obj", obj_of(rock) + obj_of({extra}));
    CHECK(run("render m.obj --size 16x16 -o a.png " + options) == 0);
    return contains(err, "almost empty") && contains(err, "stray");
  };
  const Triangle sliver{Vec3(2000, 0, 0), Vec3(2001, 0, 0), Vec3(2000, 1, 0)};
  CHECK(warns(sliver));
  CHECK(warns(sliver, "--projection orthographic"));
  CHECK(warns({Vec3(0, 0, 0), Vec3(1e20, 0, 0), Vec3(0, 1, 0)}));
  const Triangle spike{Vec3(0, 0, 0), Vec3(0, 0, -1e20), Vec3(0, 1, 0)};
  CHECK_FALSE(warns(spike, "--eye 0,0,4 --target 0,0,0"));
  CHECK(warns(spike, "--eye 0,0,-4 --target 0,0,-9"));
  CHECK_FALSE(warns(sliver, "--eye 0,0,4 --target 0,0,0"));
  CHECK_FALSE(warns({Vec3(-300, -1, 300), Vec3(300, -1, 300), Vec3(0, -1, -300)}));  // a wide floor
  CHECK_FALSE(warns({Vec3(2, 0, 0), Vec3(3, 0, 0), Vec3(2, 1, 0)}));
}

}  // namespace
}  // namespace tessera::test
