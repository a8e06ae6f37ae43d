// Protects the inputs of all models of a batch from the outputs of each.
#pragma once

#include <vector>

#include "input_files.h"
#include "model_list.h"
#include "worker_pool.h"

namespace cli {

// Returns the files that the options name, the models, and the files that those refer to. Finding the last takes a load
// of each model, in workers like those of `pool`. So that is done only if an output exists, and lies among the models.
InputFiles inputs_of_batch(const Options& options, const std::vector<ListedModel>& models, WorkerPool pool);

}  // namespace cli
