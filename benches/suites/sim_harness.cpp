// Drives a Verilated circuit for the sim suite, which writes its ports to ports.h.
//
//   harness exact K       graysmith's stimulus and digest, as docs/simulation.md defines them
//   harness lean K        the cheapest random inputs and digest: this is the one that is timed
//   harness count K       a counter counts, and each word is compared with i ^ (i >> 1)
//   harness vcd K FILE    lean, with a waveform; needs --trace

#include <array>
#include <cinttypes>
#include <cstdio>
#include <string>

#include "Vtop.h"
#include "ports.h"
#if VM_TRACE
#include "verilated_vcd_c.h"
#endif

namespace {

constexpr uint64_t kGamma = 0x9e3779b97f4a7c15;
constexpr uint64_t kSeed = 1;

uint64_t mix(uint64_t x) {
  x = (x ^ (x >> 30)) * 0xbf58476d1ce4e5b9;
  x = (x ^ (x >> 27)) * 0x94d049bb133111eb;
  return x ^ (x >> 31);
}

uint64_t key(uint64_t seed, uint64_t row, uint64_t bits, uint64_t bit) {
  return mix(mix(seed)) + (row * bits + bit + 1) * kGamma;
}

// A bit for each port bit. The suite has no port that straddles two words.
using Inputs = std::array<uint64_t, (INPUT_BITS + 63) / 64>;
using Outputs = std::array<uint64_t, (OUTPUT_BITS + 63) / 64>;

// Applies the inputs, reads the outputs and raises the clock. `observe` follows each evaluation.
template <typename Observer>
Outputs cycle(Vtop& top, const Inputs& inputs, Observer observe) {
#define APPLY(port, first, width) top.port = inputs[(first) / 64] >> ((first) % 64) & (~0ULL >> (64 - (width)));
  DRIVEN_INPUTS(APPLY)
  SET_CLOCK(0)
  top.eval();
  observe();
  Outputs outputs{};
#define READ(port, first, width) outputs[(first) / 64] |= uint64_t{top.port} << ((first) % 64);
  OUTPUTS(READ)
  if (IS_CLOCKED) {
    SET_CLOCK(1)
    top.eval();
    observe();
  }
  return outputs;
}

uint64_t exact(Vtop& top, uint64_t cycles) {
  uint64_t digest = 0;
  for (uint64_t row = 0; 64 * row < cycles; ++row) {
    std::array<uint64_t, OUTPUT_BITS> words{};
    for (uint64_t sample = 0; sample < 64 && 64 * row + sample < cycles; ++sample) {
      Inputs inputs{};
      for (uint64_t bit = 0; bit < INPUT_BITS; ++bit) {
        inputs[bit / 64] |= (mix(key(kSeed, row, INPUT_BITS, bit)) >> sample & 1) << (bit % 64);
      }
      const Outputs outputs = cycle(top, inputs, [] {});
      for (uint64_t bit = 0; bit < OUTPUT_BITS; ++bit) {
        words[bit] |= (outputs[bit / 64] >> (bit % 64) & 1) << sample;
      }
    }
    for (uint64_t bit = 0; bit < OUTPUT_BITS; ++bit) {
      digest += mix(words[bit] ^ key(0, row, OUTPUT_BITS, bit));
    }
  }
  return digest;
}

template <typename Observer>
uint64_t lean(Vtop& top, uint64_t cycles, Observer observe) {
  uint64_t state = kSeed;
  uint64_t digest = 0;
  for (uint64_t done = 0; done < cycles; ++done) {
    Inputs inputs;
    for (uint64_t& word : inputs) word = mix(state += kGamma);
    for (const uint64_t word : cycle(top, inputs, observe)) digest = (digest + word) * kGamma;
  }
  return digest;
}

uint64_t mismatches(Vtop& top, uint64_t cycles) {
  uint64_t wrong = 0;
  for (uint64_t i = 0; i < cycles; ++i) wrong += cycle(top, {~0ULL}, [] {})[0] != (i ^ (i >> 1));
  return wrong;
}

}  // namespace

int main(int argc, char** argv) {
  if (argc < 3) return 2;
  const std::string mode = argv[1];
  const uint64_t cycles = std::stoull(argv[2]);
  Verilated::traceEverOn(VM_TRACE);
  Vtop top;
  // In graysmith a flip-flop with no power-up value starts at its reset value.
  if (HAS_RESET) {
    SET_RESET(1)
    cycle(top, {}, [] {});
    SET_RESET(0)
  }
  if (mode == "count") return mismatches(top, cycles) == 0 ? 0 : 1;
#if VM_TRACE
  if (mode == "vcd" && argc == 4) {
    VerilatedVcdC file;
    top.trace(&file, 1);
    file.open(argv[3]);
    uint64_t time = 0;
    std::printf("digest %016" PRIx64 "\n", lean(top, cycles, [&] { file.dump(time += 5); }));
    file.close();
    return 0;
  }
#endif
  std::printf("digest %016" PRIx64 "\n", mode == "exact" ? exact(top, cycles) : lean(top, cycles, [] {}));
}
