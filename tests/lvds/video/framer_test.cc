#include "lvds/video/framer.h"

#include <gmock/gmock.h>

#include "lvds/video/pixels.h"
#include "tests/support/bench.h"

namespace vpanel {
namespace {

constexpr double kPeriodPs = 10'000;

struct Framed : FramerObserver {
  // Feeds the words in pieces of random length.
  Framed(std::span<const Word> words, int links, ActiveSize expected = {}, std::uint32_t seed = 0) {
    std::mt19937 random(seed);
    Framer framer(*this, expected);
    framer.restart(links);
    for (std::size_t used = 0; used < words.size();) {
      const std::size_t size =
          std::min<std::size_t>(words.size() - used, links * (1 + random() % 200));
      framer.feed(WordRun{static_cast<Picoseconds>(kPeriodPs * used / links), kPeriodPs,
                          words.subspan(used, size)});
      used += size;
    }
    framer.finish();
  }

  void on_frame(const Frame& frame) override {
    if (!frame.complete) return;
    frames.push_back(frame);
    pictures.push_back(unmap_image(*frame.picture, Mapping::vesa_24));
  }
  void on_period(const FramePeriod& period) override { periods.push_back(period); }

  std::vector<Frame> frames;
  std::vector<Image> pictures;
  std::vector<FramePeriod> periods;
};

Mode random_mode(std::mt19937& random) {
  const auto between = [&](int least, int most) {
    return least + static_cast<int>(random() % (most - least + 1));
  };
  const auto sync = [&] { return static_cast<Sync>(between(1, 2)); };
  return {1e12 / kPeriodPs,
          between(1, 2),
          {between(4, 60), between(0, 30), between(1, 30), between(0, 30), sync()},
          {between(4, 20), between(0, 4), between(1, 4), between(0, 4), sync()}};
}

std::vector<Image> random_pictures(const Mode& mode, int count, std::mt19937& random) {
  std::vector<Image> pictures(count);
  for (Image& picture : pictures) picture = random_image(mode.width(), mode.height(), random());
  return pictures;
}

TEST(Framer, AnyLegalStreamDecodesExactlyHoweverItIsCut) {
  for (std::uint32_t seed = 0; seed < 300; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    const Mode mode = random_mode(random);
    const std::vector<Image> pictures = random_pictures(mode, 3, random);
    const Framed framed(CounterHost{mode}.frames(pictures), mode.links, {}, seed);
    ASSERT_EQ(framed.pictures, pictures);
    ASSERT_EQ(framed.periods.size(), 2);
    EXPECT_EQ(framed.frames[1].usual_line,
              (LineTiming{mode.h.active, mode.h.total(), pulse_of(mode.h)}));
    EXPECT_NEAR(framed.frames[1].clock_hz, mode.clock_hz, 1);
    EXPECT_EQ(framed.periods[1].v_total, mode.v.total());
    EXPECT_EQ(framed.periods[1].vsync, pulse_of(mode.v));
    EXPECT_EQ(framed.periods[1].duration_ps, mode.frame_period_ps());
  }
}

TEST(Framer, GivesExactlyTheWholeFramesOfAnyExcerpt) {
  for (std::uint32_t seed = 0; seed < 1500; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    const Mode mode = random_mode(random);
    const std::vector<Image> pictures = random_pictures(mode, 4, random);
    const std::vector<Word> words = CounterHost{mode}.frames(pictures);
    const std::size_t period = words.size() / mode.links / 4;
    const std::size_t from = random() % period;
    const std::size_t to = 3 * period + random() % period;

    const std::size_t first_pixel = (mode.v.sync_width + mode.v.back_porch) * mode.h.total() +
                                    mode.h.sync_width + mode.h.back_porch;
    const std::size_t after_last =
        first_pixel + (mode.v.active - 1) * mode.h.total() + mode.h.active;
    const std::vector<Image> whole(pictures.begin() + (from <= first_pixel ? 0 : 1),
                                   pictures.end() - (to >= 3 * period + after_last ? 0 : 1));
    const auto excerpt = std::span(words).subspan(from * mode.links, (to - from) * mode.links);
    ASSERT_EQ(Framed(excerpt, mode.links, {}, seed).pictures, whole);
    ASSERT_EQ(Framed(excerpt, mode.links, {mode.h.active, mode.v.active}, seed).pictures, whole);
  }
}

TEST(Framer, LockReturnsWithinTwoFramesOfAnyCorruption) {
  for (std::uint32_t seed = 0; seed < 1500; ++seed) {
    SCOPED_TRACE(seed);
    std::mt19937 random(seed);
    const Mode mode = random_mode(random);
    const std::vector<Image> pictures = random_pictures(mode, 6, random);
    std::vector<Word> words = CounterHost{mode}.frames(pictures);
    const std::size_t period = words.size() / 6;

    // Somewhere in the second frame: noise, a stuck DE, a loss of words, or a burst of another
    // mode.
    const auto start = words.begin() + period + random() % (period / 2) / mode.links * mode.links;
    const std::size_t size = (1 + random() % (period / 2)) / mode.links * mode.links;
    Mode other = random_mode(random);
    other.links = mode.links;
    const std::vector<Word> foreign = CounterHost{other}.frame();
    switch (seed % 4) {
      case 0:
        std::generate_n(start, size, std::ref(random));
        break;
      case 1:
        std::fill_n(start, size, random() % 2 * kDataEnable);
        break;
      case 2:
        words.erase(start, start + size);
        break;
      default:
        words.insert(start, foreign.begin(), foreign.end());
    }
    const std::vector<Image> got = Framed(words, mode.links, {}, seed).pictures;
    ASSERT_GE(got.size(), 2);
    ASSERT_EQ(got.rbegin()[1], pictures[4]);
    ASSERT_EQ(got.back(), pictures[5]);
  }
}

TEST(Framer, AWholeFrameRunIsTheSameAsItsWords) {
  std::mt19937 random(1);
  const Mode mode = random_mode(random);
  const Image image = random_image(mode.width(), mode.height(), 2);
  const auto picture = std::make_shared<WordImage>(map_image(image, Mapping::vesa_24));
  StreamLog log;
  Framed direct({}, mode.links);
  Framer framer(direct, {});
  framer.restart(mode.links);
  for (int frame = 0; frame < 3; ++frame) {
    log.on_frame({frame * mode.frame_period_ps(), mode, picture});
    framer.feed(FrameRun{frame * mode.frame_period_ps(), mode, picture});
  }
  const Framed spelt(log.words, mode.links);
  ASSERT_EQ(direct.pictures, std::vector(3, image));
  ASSERT_EQ(spelt.pictures, direct.pictures);
  EXPECT_EQ(direct.frames[2].picture, picture);
  EXPECT_EQ(direct.frames[2].usual_line, spelt.frames[2].usual_line);
  EXPECT_EQ(direct.periods[1].vsync, pulse_of(mode.v));
}

}  // namespace
}  // namespace vpanel
