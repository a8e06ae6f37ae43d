// Lists and plays the animations of a scene and of its objects.
#include <tessera/scene.h>

#include <cmath>

#include "core/threads.h"
#include "scene/objects.h"

namespace tessera {
namespace {

struct BoundClip {
  const RigBinding* binding;
  const Rig::Clip* clip;
  ObjectId owner;
};

void append_clips(const RigBinding& binding, ObjectId owner, std::vector<BoundClip>& clips) {
  for (const Rig::Clip& clip : binding.rig->clips) clips.push_back({&binding, &clip, owner});
}

std::vector<BoundClip> clips_of(const SceneData& scene, ObjectId id, std::vector<BoundClip> clips = {}) {
  for (const RigBinding& binding : scene.objects[id].contents->rigs) append_clips(binding, id, clips);
  return clips;
}

std::vector<BoundClip> clips_of(const SceneData& scene) {
  std::vector<BoundClip> clips;
  if (scene.rig) append_clips(*scene.rig, {}, clips);
  for (const ObjectId id : scene.objects.ids()) clips = clips_of(scene, id, std::move(clips));
  return clips;
}

std::vector<Animation> animations_of(const std::vector<BoundClip>& clips) {
  std::vector<Animation> all;
  all.reserve(clips.size());
  for (const BoundClip& bound : clips) all.push_back(bound.clip->animation);
  return all;
}

// `holder` is what messages call the owner of the clips.
void play(Scene& scene, const std::vector<BoundClip>& clips, const char* holder, std::size_t index, double seconds,
          int threads) {
  require(index < clips.size(), "there is no animation ", index, ": the ", holder, " has ", clips.size());
  require(std::isfinite(seconds), "the time of a pose must be finite");
  const BoundClip& bound = clips[index];
  translate_bad_alloc([&] {
    Arena(threads).run([&] { bound.binding->pose(bound.clip, seconds, detail::Access::edit(scene), bound.owner); });
  });
}

}  // namespace

std::vector<Animation> Scene::animations() const { return animations_of(clips_of(read())); }
std::vector<Animation> Scene::animations(ObjectId id) const { return animations_of(clips_of(read(), id)); }

void Scene::pose(std::size_t animation, double seconds, int threads) {
  play(*this, clips_of(read()), "scene", animation, seconds, threads);
}

void Scene::pose(ObjectId id, std::size_t animation, double seconds, int threads) {
  play(*this, clips_of(read(), id), "object", animation, seconds, threads);
}

}  // namespace tessera
