#include "trace/embree/tracer.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include "core/threads.h"
#include "scene/ray_origin.h"
#include "trace/embree/geometry.h"
#include "trace/embree/scale.h"
#include "trace/embree/shared_bvhs.h"

namespace tessera {
namespace {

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

BoundedBvh with_bounds(RTCScene bvh) {
  if (bvh == nullptr) return {};
  RTCBounds bounds;
  rtcGetSceneBounds(bvh, &bounds);
  const Eigen::Array3f low(bounds.lower_x, bounds.lower_y, bounds.lower_z),
      high(bounds.upper_x, bounds.upper_y, bounds.upper_z);
  if (!(low <= high).all()) return {};
  const float rounding = 1e-5f * low.abs().max(high.abs()).maxCoeff();
  const Eigen::Array3f center = (low + high) / 2, half = (high - low) / 2 + rounding;
  return {bvh, {center.x(), center.y(), center.z()}, {half.x(), half.y(), half.z()}};
}

}  // namespace

Tracer::Tracer(Simd simd) : device_(shared_device(simd)), tlas_(make_bvh(device_.get())) {}

void Tracer::update(const SceneData& scene) {
  check_scale(scene);
  max_ray_magnitude_ = max_coordinate;
  triangle_count_ = 0;
  std::span<const StaticGroup::Member> members = update_static_group(scene);

  entries_.resize(std::max(entries_.size(), scene.instances.end()));
  records_.resize(entries_.size() + 1);
  for (std::size_t slot = 0; slot < entries_.size(); ++slot) {
    check_interrupt(slot);
    const bool is_static = !members.empty() && members.front().slot == slot;
    if (is_static) members = members.subspan(1);
    replace(slot, read_slot(scene, slot, is_static));
  }
  entries_.resize(scene.instances.end());

  build_missing_blases();
  for (const std::size_t slot : std::exchange(unattached_, {})) attach(slot);
  if (std::exchange(changed_, false)) build_bvh(device_.get(), tlas_.get());
  handles_ = {with_bounds(static_bvh_), with_bounds(tlas_size_ > 0 ? tlas_.get() : nullptr)};
  version_ = scene.version;
}

std::span<const StaticGroup::Member> Tracer::update_static_group(const SceneData& scene) {
  const RayOrigin best = choose_ray_origin(scene);
  const auto& group = scene.static_group;
  const bool is_usable = group && best.can_use(group->origin) && group->is_intact_in(scene);
  static_group_ = is_usable ? group : nullptr;
  static_bvh_ = is_usable ? static_bvh_of(device_, scene) : nullptr;
  origin_ = is_usable ? group->origin : best.point;
  return is_usable ? group->members : std::span<const StaticGroup::Member>();
}

// It also writes the slot's record.
Tracer::Entry Tracer::read_slot(const SceneData& scene, std::size_t slot, bool is_static) {
  const Instance* instance = slot < scene.instances.end() ? scene.instances.at(slot) : nullptr;
  if (instance == nullptr || !instance->visible) return {};
  const MaterialData& material = scene.material_of(*instance);
  const std::shared_ptr<const MeshData>& mesh = scene.meshes[instance->mesh];
  const Transform placement = scene.placement(*instance).pretranslate(-origin_);
  const Eigen::Matrix3d linear = placement.linear();
  if (!mesh->is_surface() || mesh->triangle_count() == 0 || !keeps_area(linear)) return {};

  triangle_count_ += mesh->triangle_count();
  const bool flatten = is_static || !can_instance(placement);
  const auto scale = static_cast<float>(linear.norm() / std::sqrt(3.0));
  records_[slot + 1] = {mesh.get(),
                        &material,
                        scale,
                        scale * std::ranges::max(mesh->vertices().box().half_size),
                        flatten && linear.determinant() < 0,
                        instance->casts_shadows};
  if (is_static) return {};
  if (!flatten)
    max_ray_magnitude_ = std::min(max_ray_magnitude_, static_cast<float>(max_coordinate / magnification(placement)));
  return {flatten ? Entry::flattened : Entry::instanced, mesh, placement, scene.filters_shadow_rays(*instance)};
}

void Tracer::replace(std::size_t slot, Entry entry) {
  Entry& current = entries_[slot];
  const bool same_geometry = entry.has_same_geometry(current);
  if (same_geometry && entry.placement.affine() == current.placement.affine()) return;
  changed_ = true;
  const unsigned id = slot + 1;
  if (same_geometry && entry.form == Entry::instanced) {
    move_instance(rtcGetGeometry(tlas_.get(), id), entry.placement);
  } else {
    if (current.form != Entry::absent) {
      rtcDetachGeometry(tlas_.get(), id);
      --tlas_size_;
    }
    if (entry.form != Entry::absent) unattached_.push_back(slot);
  }
  current = std::move(entry);
}

void Tracer::build_missing_blases() const {
  std::set<std::pair<const MeshData*, bool>> missing;
  for (const std::size_t slot : unattached_) {
    const Entry& entry = entries_[slot];
    if (entry.form == Entry::instanced && !has_blas(device_, *entry.mesh, entry.filtered))
      missing.emplace(entry.mesh.get(), entry.filtered);
  }
  const std::vector jobs(missing.begin(), missing.end());
  parallel_for(jobs.size(), [&](std::size_t i) { blas_of(device_, *jobs[i].first, jobs[i].second); });
}

void Tracer::attach(std::size_t slot) {
  check_interrupt();
  const Entry& entry = entries_[slot];
  const embree::Geometry geometry =
      entry.form == Entry::flattened
          ? make_triangles(device_.get(), *entry.mesh, entry.placement, entry.filtered)
          : make_instance(device_.get(), blas_of(device_, *entry.mesh, entry.filtered), entry.placement);
  rtcAttachGeometryByID(tlas_.get(), geometry.get(), slot + 1);
  ++tlas_size_;
}

SceneBvh LazyTracer::bvh_for(const SceneData& scene) {
  const std::lock_guard lock(mutex_);
  if (tracer_ && tracer_->holds(scene)) return tracer_->bvh();
  std::shared_ptr<Tracer> tracer = tracer_ ? std::move(tracer_) : std::make_shared<Tracer>(simd_);
  // If this throws, the tracer is destroyed, and the next call creates a new one.
  isolate([&] { tracer->update(scene); });
  tracer_ = std::move(tracer);
  return tracer_->bvh();
}

}  // namespace tessera
