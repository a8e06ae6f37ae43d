#pragma once

#include <atomic>
#include <functional>
#include <map>
#include <span>

#include "core/lazy.h"
#include "scene/source_image.h"

namespace tessera {

// Runs jobs that read images, in parallel. It decodes each image once, and frees the texels after the last job that
// reads them.
class DecodedImages {
 public:
  struct Job {
    std::vector<const SourceImage*> images;
    std::function<void(DecodedImages&)> work;
  };

  static void run(std::span<const Job> jobs);

  // Returns the texels of one of the job's images, or null if it is damaged.
  const SourceImage::Texels& texels(const SourceImage& image);

 private:
  struct Entry {
    std::atomic<int> users = 0;
    Lazy<bool> made;
    SourceImage::Texels texels;
  };

  // Returns the number of texels that are decoded for no earlier user.
  std::size_t add_user(const SourceImage& image);
  void remove_user(const SourceImage& image);
  SourceImage::Texels make(const SourceImage& image);

  std::map<const SourceImage*, Entry> entries_;
};

}  // namespace tessera
