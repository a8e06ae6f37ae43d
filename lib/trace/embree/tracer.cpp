#include "trace/embree/tracer.h"

#include <algorithm>
#include <cmath>

#include "core/threads.h"
#include "trace/embree/geometry.h"
#include "trace/embree/origin.h"
#include "trace/embree/scale.h"

namespace tessera {
namespace {

// A mesh with one instance and at most this many triangles is flattened into the TLAS. Flattening makes rays faster,
// especially where meshes overlap, but moving the mesh then rebuilds the BVH over its triangles.
constexpr std::size_t max_flattened_triangles = 100'000;

// Embree aborts on a ray with a coordinate of twice this value, whether in world space or in an instance's object
// space.
constexpr double max_coordinate = 9e17;

// Returns an upper bound on the factor by which a ray grows when it is transformed to object space.
double magnification(const Transform& placement) { return placement.linear().inverse().norm(); }

// Embree inverts an instance's transform in floats, so only a well-conditioned transform can be instanced.
bool can_instance(const Transform& placement) {
  constexpr double max_magnification = 1e8;  // A higher limit would reduce `max_ray_magnitude` too much for all rays.
  const double volume = std::abs(placement.linear().determinant());
  return volume > 1e-30 && volume < 1e30 && volume > 1e-3 * placement.linear().colwise().norm().prod() &&
         magnification(placement) < std::min(max_magnification, max_coordinate / placement.translation().norm());
}

// Returns false if the matrix makes every triangle degenerate. A scale of zero is a common way to hide an object.
bool keeps_area(const Eigen::Matrix3d& m) {
  return !(m.col(0).cross(m.col(1)).isZero(0) && m.col(1).cross(m.col(2)).isZero(0) &&
           m.col(2).cross(m.col(0)).isZero(0));
}

}  // namespace

bool Tracer::Entry::operator==(const Entry& other) const {
  return form == other.form && mesh == other.mesh && filtered == other.filtered &&
         placement.affine() == other.placement.affine();
}

Tracer::Tracer(Simd simd) : device_(shared_device(simd)), bvh_(make_bvh(device_.get())) {}

void Tracer::update(const SceneData& scene) {
  check_scale(scene);
  origin_ = choose_origin(scene);
  max_ray_magnitude_ = max_coordinate;

  entries_.resize(std::max(entries_.size(), scene.instances.end()));
  records_.resize(entries_.size() + 1);
  for (auto& [key, shared] : blases_) shared.in_use = false;
  for (std::size_t slot = 0; slot < entries_.size(); ++slot) {
    check_interrupt();
    update_slot(scene, slot);
  }
  entries_.resize(scene.instances.end());

  parallel_for(unbuilt_.size(), [&](std::size_t i) { build_bvh(device_.get(), unbuilt_[i]); });
  unbuilt_.clear();
  if (std::exchange(changed_, false)) {
    if (std::exchange(built_, true)) make_dynamic(bvh_.get());  // Only a scene that changes pays for a dynamic BVH.
    build_bvh(device_.get(), bvh_.get());
  }
  std::erase_if(blases_, [](const auto& item) { return !item.second.in_use; });
  version_ = scene.version;
}

void Tracer::update_slot(const SceneData& scene, std::size_t slot) {
  const Instance* instance = slot < scene.instances.end() ? scene.instances.at(slot) : nullptr;
  if (instance == nullptr) return replace(slot, {});
  const MaterialData& material = scene.material_of(*instance);
  Entry entry{.mesh = scene.meshes[instance->mesh],
              .placement = scene.placement(*instance),
              .filtered = material.has_alpha() || material.is_glass()};
  entry.placement.pretranslate(-origin_);

  // A hidden instance keeps its BLAS alive, so that showing the instance again is cheap.
  if (const auto shared = blases_.find({entry.mesh.get(), entry.filtered}); shared != blases_.end())
    shared->second.in_use = true;
  const Eigen::Matrix3d linear = entry.placement.linear();
  const std::size_t triangles = entry.mesh->is_surface() ? entry.mesh->triangle_count() : 0;
  if (!instance->visible || triangles == 0 || !keeps_area(linear)) return replace(slot, {});

  const bool flatten = (scene.meshes.users(instance->mesh) == 1 && triangles <= max_flattened_triangles) ||
                       !can_instance(entry.placement);
  if (!flatten)
    max_ray_magnitude_ =
        std::min(max_ray_magnitude_, static_cast<float>(max_coordinate / magnification(entry.placement)));
  entry.form = flatten ? Entry::flattened : Entry::instanced;
  const auto scale = static_cast<float>(linear.norm() / std::sqrt(3.0));
  records_[slot + 1] = {entry.mesh.get(), &material, scale,
                        scale * std::ranges::max(entry.mesh->vertices().box().half_size),
                        flatten && linear.determinant() < 0};
  replace(slot, std::move(entry));
}

void Tracer::replace(std::size_t slot, Entry entry) {
  Entry& current = entries_[slot];
  if (entry == current) return;
  const unsigned id = slot + 1;
  if (current.form != Entry::absent) rtcDetachGeometry(bvh_.get(), id);
  current = std::move(entry);
  changed_ = true;
  if (current.form == Entry::absent) return;
  const embree::Geometry geometry =
      current.form == Entry::flattened
          ? make_triangles(device_.get(), *current.mesh, current.placement, current.filtered)
          : make_instance(device_.get(), blas(current), current.placement);
  rtcAttachGeometryByID(bvh_.get(), geometry.get(), id);
}

RTCScene Tracer::blas(const Entry& entry) {
  Blas& shared = blases_[{entry.mesh.get(), entry.filtered}];
  if (!shared.bvh) {
    shared = {entry.mesh, make_blas(device_.get(), *entry.mesh, entry.filtered), true};
    unbuilt_.push_back(shared.bvh.get());
  }
  return shared.bvh.get();
}

SceneBvh LazyTracer::bvh_for(const SceneData& scene) {
  if (tracer_ && tracer_->holds(scene)) return tracer_->bvh();
  std::shared_ptr<Tracer> tracer = tracer_ ? std::move(tracer_) : std::make_shared<Tracer>(simd_);
  tracer->update(scene);  // If this throws, the tracer is destroyed, and the next call creates a new one.
  tracer_ = std::move(tracer);
  return tracer_->bvh();
}

}  // namespace tessera
