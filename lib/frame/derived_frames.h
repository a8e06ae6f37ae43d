// The features that are made of further frames: metering, supersampling, eye-dome lighting and edges. Each renders the
// same view again with other settings.
#pragma once

#include <functional>

#include "frame/request.h"

namespace tessera {

// Renders a frame without the features of this header.
using DrawFrame = std::function<Stats(const Request& request)>;

// Renders a frame with all that its settings ask for.
Stats render_finished(const Request& request, const DrawFrame& draw);

// Returns the exposure that a small frame of the same view calls for, or nothing if no lit surface is in view.
std::optional<float> meter_exposure(const Request& request, const DrawFrame& draw, Stats& stats);

Stats render_supersampled(const Request& request, const DrawFrame& draw);

// These two change the colour images, which must be finished.
void add_eye_dome_lighting(const Request& request, const DrawFrame& draw, Stats& stats);
void overlay_edges(const Request& request, const DrawFrame& draw, Stats& stats);

// Returns the same settings for a frame that stands alone, and so neither reads nor changes the history of a sequence.
Settings outside_sequence(Settings settings);

// Returns the settings that show the same view with `factor` times as many pixels along each side.
Settings magnified(Settings settings, int factor);

inline Region drawn_region(const Settings& settings) { return settings.region.value_or(Region{.size = settings.size}); }

// Returns a region with an apron around it, clipped to the frame.
Region grown(const Region& region, int by, Size frame);

// Adds the times and the rays of a further frame.
void add_work(const Stats& more, Stats& sum);

}  // namespace tessera
