// What the ranks do. Rank 0 deals, and draws too; the others draw what they are dealt.
#pragma once

#include "failure.h"
#include "options.h"
#include "post.h"

namespace farm {

// Returns when all frames are saved. Throws a failure of any rank, as a `cli::Failure` if it is another's.
void deal(const Post& post, const cli::Options& options);

// Whether or not dealing went well: tells the others to stop, and waits until they have.
void dismiss(const Post& post);

// Returns when the dealer says stop.
void draw_for_dealer(const Post& post, const cli::Options& options);

// Tells the dealer, and waits for it to say stop.
void give_up(const Post& post, const cli::Failure& failure);

}  // namespace farm
