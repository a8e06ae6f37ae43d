#pragma once

namespace tessera {

// The features that a set of visible instances uses. A frame pays only for these.
struct SceneFeatures {
  friend SceneFeatures operator|(SceneFeatures a, SceneFeatures b) {
    return {a.glass || b.glass, a.blending || b.blending, a.points_or_lines || b.points_or_lines};
  }

  bool glass = false, blending = false, points_or_lines = false;
};

}  // namespace tessera
