#pragma once

#include <memory>

#include "lvds/stream/word.h"

namespace vpanel {

/// Recycles the storage of pictures: faulting in fresh pages costs more than decoding into them.
/// Pictures may be released on any thread, and may outlive the pool.
class PicturePool {
 public:
  PicturePool();

  /// An empty picture, perhaps with room reserved.
  std::shared_ptr<WordImage> take();

 private:
  struct Shelf;
  std::shared_ptr<Shelf> shelf_;
};

}  // namespace vpanel
