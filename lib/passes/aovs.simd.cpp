#include "passes/aovs.simd.h"

#include "post/aov_output.simd.h"
#include "shade/geometry/attributes.simd.h"
#include "shade/geometry/collect.simd.h"

TESSERA_SIMD_BEGIN

void write_aovs(const RenderContext& context, const VisibilityBuffer& visibility, const FrameOutput& output,
                Wavefront& wavefront, Attributes& attributes) {
  const auto timed = context.timer.scope(&Timings::encode);
  const Snapshot& snapshot = context.snapshot;
  const WantedAttributes wanted{.motion = !output.targets.motion.empty(),
                                .material = FrameOutput::wants_material(output.targets),
                                .shading_normal = !output.targets.shading_normals.empty()};
  if (visibility.drawn_blocks == 0) return clear_aovs(output, visibility.corner, tile_size);
  for (int block = 0; block < blocks_per_tile; ++block) {
    const Point corner = child_corner(visibility.corner, block, block_size);
    if (!visibility.is_drawn(block)) {
      clear_aovs(output, corner, block_size);
      continue;
    }
    write_visibility(snapshot.view, context.draws, visibility, block, output);
    if (!FrameOutput::wants_attributes(output.targets)) continue;
    collect_centers(snapshot.view, visibility, block, wavefront);
    resolve_attributes(snapshot, context.draws, wavefront.batch, wanted, attributes);
    write_attributes(snapshot, wavefront.batch, attributes, output, corner);
  }
}

TESSERA_SIMD_END
