#include <gtest/gtest.h>

#include <cstdint>
#include <cstdlib>
#include <filesystem>
#include <iostream>

#include "tests/support/files.h"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size);

namespace vpanel {
namespace {

TEST(Fuzzer, SurvivesEveryKeptInput) {
  const char* folder = std::getenv("FUZZ_INPUTS");
  ASSERT_NE(folder, nullptr);
  int count = 0;
  for (const auto& entry : std::filesystem::directory_iterator(runfile(folder))) {
    std::cerr << entry.path().filename() << '\n';  // A target aborts, and then no trace is shown.
    const std::string bytes = read_file(entry.path());
    EXPECT_NO_THROW(
        LLVMFuzzerTestOneInput(reinterpret_cast<const std::uint8_t*>(bytes.data()), bytes.size()));
    ++count;
  }
  EXPECT_GT(count, 0);
}

}  // namespace
}  // namespace vpanel
