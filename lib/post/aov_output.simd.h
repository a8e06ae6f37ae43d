// Writes blocks of a frame's AOVs, from one sample in each pixel.
#pragma once

#include "core/batch.h"
#include "core/lanes.simd.h"
#include "post/frame_output.h"
#include "scene/snapshot.h"

TESSERA_SIMD_BEGIN

// Writes the AOVs that need only the visibility buffer: depth, ids and labels.
void write_visibility(const ViewConstants& view, const DrawTable& draws, const VisibilityBuffer& visibility, int block,
                      const FrameOutput& output);

// Writes the AOVs that need resolved attributes, for the block at `corner`.
void write_attributes(const Snapshot& snapshot, const SampleBatch& batch, const Attributes& attributes,
                      const FrameOutput& output, Point corner);

// Clears the AOVs of a square in which nothing is drawn.
void clear_aovs(const FrameOutput& output, Point corner, int size);

TESSERA_SIMD_END
