// How much OpenMP threads speed up the kernels of a guess and of deflation, beside a plain
// streaming loop, and whether their results repeat. Needs Kokkos alone; .ci/portability builds it.
#include <cinttypes>
#include <cstdio>

#include "bench/cost/CoarseKernels.hpp"
#include "bench/cost/Streaming.hpp"
#include "details/linalg/kernels/Wing_Combine.hpp"
#include "details/linalg/kernels/Wing_Dots.hpp"

namespace Wing::Bench {
namespace {

using namespace Details;
using Exec = Kokkos::DefaultHostExecutionSpace;

constexpr std::size_t length = 2000000;
constexpr std::size_t window = 8;

/// The kernels of form() and update(), on slots that are padded as in a window.
template <class Scalar>
class GuessKernels {
 public:
  GuessKernels() { Kokkos::deep_copy(vectors_, Scalar(1)); }

  void run(const Exec& exec, Precision precision) const {
    Product products[maxVectors];
    dots(exec, list(0, window + 1), slot(window), precision, slot(window + 1), products);
    ShortList<Scalar> weights;
    for (std::size_t i = 0; i < window; ++i) weights.push(ScalarInfo<Scalar>::from(0.125));
    constexpr std::size_t x = 2 * window + 2;
    combine<Exec, Scalar>(exec, list(window + 2, window), weights, slot(x));
    dots(exec, list(x, 1), slot(x), Precision::Working, slot(x + 1), products);
  }

 private:
  Scalar* slot(std::size_t j) const { return &vectors_(0, j); }

  VectorList<const Scalar> list(std::size_t first, std::size_t count) const {
    VectorList<const Scalar> vectors(length);
    for (std::size_t j = first; j < first + count; ++j) vectors.push(slot(j));
    return vectors;
  }

  Kokkos::View<Scalar**, Kokkos::LayoutLeft, Exec> vectors_{
      "Wing::Bench::slots", length + 64 / sizeof(Scalar), 2 * window + 4};
};

template <class Scalar>
void measure(const char* name, const Exec& one, const Exec& all) {
  using Real = typename ScalarInfo<Scalar>::Real;
  const Streaming<Real> streaming(ScalarInfo<Scalar>::isComplex ? 2 * length : length, window);
  const GuessKernels<Scalar> guess;
  std::vector<std::function<void()>> actions;
  for (const Exec* exec : {&one, &all}) {
    actions.emplace_back([&, exec] { streaming.run(*exec); });
    actions.emplace_back([&, exec] { guess.run(*exec, Precision::Working); });
    actions.emplace_back([&, exec] { guess.run(*exec, Precision::Doubled); });
  }
  const std::vector<double> t = medianSeconds(actions, 21, 3);
  const double plain = t[0] / t[3];
  std::printf("%-16s%10.2f%10.2f%10.2f%16.2f%16.2f\n", name, plain, t[1] / t[4], t[2] / t[5],
              t[1] / t[4] / plain, t[2] / t[5] / plain);
}

/// False unless all threads give the same bits each time.
template <class Scalar>
bool measureDeflation(const char* name, const Exec& one, const Exec& all) {
  CoarseKernels<Scalar> coarse;
  const auto kernels = coarse.kernels();
  std::printf("\nDeflation, %s\n", name);
  for (const auto& kernel : kernels) {
    const auto t = medianSeconds({[&] { kernel.run(one); }, [&] { kernel.run(all); }}, 11, 2);
    std::printf("%-26s%10.2f\n", kernel.name, t[0] / t[1]);
  }
  const std::uint64_t first = coarse.checksumOfResults();
  std::printf("Checksum of the results: %016" PRIx64 "\n", first);
  for (int run = 0; run < 10; ++run) {
    for (const auto& kernel : kernels) kernel.run(all);
    if (coarse.checksumOfResults() != first) return false;
  }
  return true;
}

}  // namespace
}  // namespace Wing::Bench

int main(int argc, char** argv) {
  using namespace Wing::Bench;
  const Kokkos::ScopeGuard scope(argc, argv);
  const Exec all;
#ifdef KOKKOS_ENABLE_OPENMP
  const Exec one(1);
#else
  const Exec one;
#endif
  std::printf("Speed-up from %d to %d threads, length %zu, window %zu\n", one.concurrency(),
              all.concurrency(), length, window);
  std::printf("%-16s%10s%10s%10s%16s%16s\n", "scalar", "streaming", "WING", "Precise",
              "WING/stream", "Precise/stream");
  measure<float>("float", one, all);
  measure<double>("double", one, all);
  measure<Kokkos::complex<float>>("complex float", one, all);
  measure<Kokkos::complex<double>>("complex double", one, all);
  if (measureDeflation<double>("double", one, all) &&
      measureDeflation<Kokkos::complex<double>>("complex double", one, all)) {
    return 0;
  }
  std::puts("The results do not repeat.");
  return 1;
}
