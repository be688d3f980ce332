#include "panels/describe/description.h"
#include "tests/support/files.h"
#include "tests/support/process.h"

namespace vpanel {
namespace {

using testing::HasSubstr;

std::vector<Description> modelines_in(const std::string& text) {
  Input input = Input::from_bytes("modes", text);
  EXPECT_TRUE(is_description(input));
  return read_descriptions(std::move(input));
}

TEST(Modeline, IsReadAsToolsAndPeopleWriteIt) {
  const std::string numbers = " 1280 1368 1496 1712  1024 1027 1034 1063 -hsync +vsync";
  for (const std::string& text : {
           run({"cvt", "1280", "1024", "60"}).out,
           "Section \"Monitor\"\r\n  ModeLine \"my mode\" 109" + numbers +
               " # 60 Hz\r\nEndSection\r\n",
           "xrandr --newmode 1280x1024_60.00 \\\n  109.00" + numbers + " && xrandr --addmode a b",
           "[ 21.3] (II) modeset(0): Modeline \"1280x1024\"x59.9  109.00" + numbers +
               " (63.7 kHz e)",
           "\xEF\xBB\xBFModeline \"1280x1024_60.00\"  109,00" + numbers,
           "# Modeline \"old\" 1 2 3\n\"1280x1024\" 109.00" + numbers,
           "109" + numbers,
       }) {
    const std::vector<Description> found = modelines_in(text);
    ASSERT_EQ(found.size(), 1) << text;
    EXPECT_EQ(
        found[0].pixels,
        (Mode{109e6, 1, {1280, 88, 128, 216, Sync::negative}, {1024, 3, 7, 29, Sync::positive}}));
  }
}

TEST(Modeline, KeepsEachModeWithItsLine) {
  const std::vector<Description> found =
      modelines_in(run_shell("cvt 800 600; edid-decode -X --vic 5").out);
  ASSERT_EQ(found.size(), 2);
  EXPECT_EQ(found[0].place, "modes:2");
  EXPECT_TRUE(found[0].progressive);
  EXPECT_FALSE(found[1].progressive);
}

TEST(Modeline, NamesWhatIsWrong) {
  const auto error_in = [](const std::string& numbers) {
    return error_of([&] { modelines_in("\nModeline \"m\" " + numbers); });
  };
  EXPECT_THAT(error_in("65 1024 1048 1184 1344 768 771 777"),
              HasSubstr("modes:2: a modeline has nine"));
  EXPECT_THAT(error_in("65 1024 24 136 160 768 3 6 29"),
              HasSubstr("horizontal numbers must not fall"));
  EXPECT_THAT(error_in("65 1024 1048 1184 1e12 768 771 777 806"), HasSubstr("'1e12' is no count"));
  EXPECT_THAT(error_in("65000 1024 1048 1184 1344 768 771 777 806"), HasSubstr("the clock is"));
}

TEST(Description, IsNotMistakenForATrace) {
  for (const char* text :
       {"", "time_s,vcc,data,backlight\n0,0,0,0\n", "0.1 5 1 1 0 0 0 0 0\n",
        "Power-up with modeline B\nt;vcc\n0,1;4,9\n", "$var wire 1 ! modeline $end\n#0\n0!\n"}) {
    Input input = Input::from_bytes("trace", text);
    EXPECT_FALSE(is_description(input)) << text;
    EXPECT_EQ(input.read_all(100), text);
    EXPECT_THAT(error_of([&] { read_descriptions(Input::from_bytes("trace", text)); }),
                testing::AnyOf(HasSubstr("is not a device tree"), HasSubstr("is empty")));
  }
}

}  // namespace
}  // namespace vpanel
