// A robot arm over a table with a few things on it, built from simple shapes. The world has +Y up, and is in metres.
#pragma once

#include <tessera/tessera.h>

#include <array>
#include <cmath>
#include <cstdint>

class RobotArm {
 public:
  static constexpr std::uint32_t table_label = 1, arm_label = 2, first_thing_label = 3;

  // `segments` sets the detail of the round parts. With 128, the arm has about as many triangles as a real robot's
  // model.
  explicit RobotArm(int segments = 32) {
    using namespace tessera;
    scene_.add(part(box_mesh(1.6, 0.04, 1.2), {0.55f, 0.42f, 0.3f}),
               {.pose = at({0.3, -0.02, 0}), .label = table_label});

    // A link is one object of two parts: a joint at its origin, and a beam along its Y axis.
    Scene link = part(sphere_mesh(0.06, segments), {0.08f, 0.08f, 0.1f});
    link.add(part(capsule_mesh(0.04, link_length, segments), {0.85f, 0.85f, 0.82f}), {at({0, link_length / 2, 0})});
    for (ObjectId& id : links_) id = scene_.add(link, {.label = arm_label, .name = "link"});

    const std::array things{part(box_mesh(0.08, 0.08, 0.08), {0.8f, 0.1f, 0.1f}),
                            part(cylinder_mesh(0.04, 0.08, segments), {0.1f, 0.6f, 0.2f}),
                            part(sphere_mesh(0.04, segments), {0.1f, 0.2f, 0.8f})};
    for (std::uint32_t i = 0; i < things.size(); ++i)
      scene_.add(things[i], {.pose = at({0.5, 0.04, 0.15 * i - 0.15}), .label = first_thing_label + i});
    scene_.add(Light{.intensity = 2.5f, .direction = {-0.3, -1, -0.4}});
    pose(scene_, 0);
  }

  [[nodiscard]] const tessera::Scene& scene() const { return scene_; }
  [[nodiscard]] static tessera::Camera camera() {
    return tessera::Camera::perspective(tessera::look_at({1.3, 0.8, 0.7}, {0.25, 0.25, 0}));
  }

  // Moves the arm in a copy of `scene()`, by forward kinematics. The joints turn about Y and Z in turn.
  void pose(tessera::Scene& world, double seconds) const {
    tessera::Transform joint = tessera::Transform::Identity();
    for (int i = 0; const tessera::ObjectId id : links_) {
      const double swing = 0.4 * std::sin(seconds * (1 + 0.3 * i));
      joint.rotate(i % 2 == 0 ? Eigen::AngleAxisd(swing, tessera::Vec3::UnitY())
                              : Eigen::AngleAxisd(swing - 0.8, tessera::Vec3::UnitZ()));
      world.set_transform(id, joint);
      joint.translate(tessera::Vec3(0, link_length, 0));
      ++i;
    }
  }

 private:
  static constexpr double link_length = 0.16;

  static tessera::Transform at(const tessera::Vec3& place) { return tessera::Transform(Eigen::Translation3d(place)); }

  static tessera::Scene part(const tessera::Mesh& mesh, tessera::Color color) {
    tessera::Scene model;
    model.add(
        tessera::Instance{.mesh = model.add(mesh), .material = model.add(tessera::Material{.base_color = color})});
    return model;
  }

  tessera::Scene scene_;
  std::array<tessera::ObjectId, 6> links_;
};
