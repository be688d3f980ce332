#include "lvds/video/picture_pool.h"

#include <mutex>

namespace vpanel {

struct PicturePool::Shelf {
  std::mutex mutex;
  std::vector<std::vector<Word>> spares;
};

PicturePool::PicturePool() : shelf_(std::make_shared<Shelf>()) {}

std::shared_ptr<WordImage> PicturePool::take() {
  constexpr std::size_t kMaxSpares = 4;
  std::shared_ptr<WordImage> picture(new WordImage, [shelf = shelf_](WordImage* released) {
    const std::unique_ptr<WordImage> owned(released);
    const std::scoped_lock lock(shelf->mutex);
    if (shelf->spares.size() < kMaxSpares) shelf->spares.push_back(std::move(owned->words));
  });
  const std::scoped_lock lock(shelf_->mutex);
  if (!shelf_->spares.empty()) {
    picture->words = std::move(shelf_->spares.back());
    picture->words.clear();
    shelf_->spares.pop_back();
  }
  return picture;
}

}  // namespace vpanel
