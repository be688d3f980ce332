// Usage: Vbench [FRAMES]

#include <Vbench.h>

#include <cstdlib>

int main(int argc, char** argv) {
  const long frames = argc > 1 ? std::atol(argv[1]) : 2;
  Vbench bench;
  for (long bit = 0; bit < frames * 1560 * 806 * 7; ++bit) {
    for (const int level : {0, 1}) {
      bench.bit_clock = level;
      bench.eval();
    }
  }
  bench.final();
}
