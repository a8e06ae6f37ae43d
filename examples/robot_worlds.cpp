// Renders sixteen worlds of a robot arm, each in its own pose, in one call and straight into one image. Then prints how
// much of each thing the first world's camera sees.
#include <tessera/tessera.h>

#include <iostream>
#include <vector>

#include "robot_arm.h"

using namespace tessera;

int main(int argc, char** argv) try {
  if (argc != 2) throw Error("usage: example_robot_worlds OUT.png");
  constexpr int columns = 4;
  constexpr Size size{160, 160};
  const RobotArm robot;
  Image<Rgba8> sheet({columns * size.width, columns * size.height});

  std::vector<View> views;
  for (int i = 0; i < columns * columns; ++i) {
    const ImageView<Rgba8> cell(&sheet(i % columns * size.width, i / columns * size.height), size,
                                ImageView<Rgba8>(sheet).stride());
    View& view = views.emplace_back(View{robot.scene(), RobotArm::camera(), {.color = cell}});
    robot.pose(view.scene, 0.7 * i);
  }

  Renderer renderer;
  const Settings settings{.size = size, .mode = Mode::hybrid, .reflections = false, .ambient = {0.2f, 0.2f, 0.2f}};
  renderer.render(views, settings);
  save(sheet, argv[1]);

  for (const Annotation& thing : renderer.annotate(views[0].scene, views[0].camera, settings, Grouping::label))
    std::cout << "label " << thing.label << ": " << 100 * thing.visible_fraction() << "% visible\n";
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
