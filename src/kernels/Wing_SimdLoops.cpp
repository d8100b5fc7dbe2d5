// Compiled once for each instruction set, which WING_INSTRUCTION_SET names.
//
// Nothing here may call an inline function of the standard library: the linker keeps one copy of
// each, and it could be the one that needs AVX-512.

#include <utility>

#include "kernels/Wing_HostLoops.hpp"

#if defined(__AVX512F__) || defined(__FMA__)
#include <immintrin.h>
#endif

#ifndef WING_INSTRUCTION_SET
#define WING_INSTRUCTION_SET Generic
#endif

namespace Wing::Details {
namespace {

#if defined(__AVX512F__)
constexpr std::size_t packBytes = 64;
constexpr int maxGroup = 9;  // vectors whose two accumulators stay in registers together
#elif defined(__AVX2__)
constexpr std::size_t packBytes = 32;
constexpr int maxGroup = 5;
#else
constexpr std::size_t packBytes = 16;
constexpr int maxGroup = 5;
#endif

// A tile of b stays in the first cache while the groups of vectors pass it. Restarting the sums
// with each tile also keeps their rounding errors from growing with the length.
constexpr std::size_t tileRows = 2048;
constexpr std::size_t lanes = packBytes / sizeof(double);

using Doubles [[gnu::vector_size(packBytes)]] = double;
using Floats [[gnu::vector_size(packBytes)]] = float;
using Sum = TwoWord<Doubles>;

template <class Real>
struct PackOf {
  using Type = Doubles;
};
template <>
struct PackOf<float> {
  using Type = Floats;
};

template <class Pack, class Real>
[[gnu::always_inline]] inline Pack load(const Real* from) {
  Pack pack;
  __builtin_memcpy(&pack, from, sizeof pack);
  return pack;
}

/// `count` entries as doubles, and zeros after them.
template <class Real>
[[gnu::always_inline]] inline Doubles widen(const Real* from, std::size_t count) {
  if (sizeof(Real) == sizeof(double) && count == lanes) return load<Doubles>(from);
  double entries[lanes] = {};
  for (std::size_t lane = 0; lane < count; ++lane) entries[lane] = static_cast<double>(from[lane]);
  return load<Doubles>(entries);
}

/// a b + c, rounded once where the instruction set can.
[[gnu::always_inline]] inline Doubles multiplyAdd(Doubles a, Doubles b, Doubles c) {
#if defined(__AVX512F__)
  return _mm512_fmadd_pd(a, b, c);
#elif defined(__AVX2__) && defined(__FMA__)
  return _mm256_fmadd_pd(a, b, c);
#elif defined(__ARM_FEATURE_FMA)
  return Doubles{__builtin_fma(a[0], b[0], c[0]), __builtin_fma(a[1], b[1], c[1])};
#else
#define WING_NO_FMA
  return a * b + c;
#endif
}

[[gnu::always_inline]] inline Sum exactProduct(Doubles a, Doubles b) {
#ifdef WING_NO_FMA
  return twoProductBySplitting(a, b);
#else
  const Doubles product = a * b;
  return {product, multiplyAdd(a, b, -product)};
#endif
}

template <int group, bool doubled, class Real>
void dotsOfGroup(const HostBlock<Real>& tile, const Real* b, Real* copy, Sum* totals) {
  Sum sums[std::size_t{group}] = {};
  const Real* vectors[std::size_t{group}];
  for (int i = 0; i < group; ++i) vectors[i] = tile.vectors[i];
  const auto step = [&](std::size_t row, std::size_t count) __attribute__((always_inline)) {
    const Doubles right = widen(b + row, count);
    if (copy != nullptr) __builtin_memcpy(copy + row, b + row, count * sizeof(Real));
#pragma GCC unroll 16
    for (int i = 0; i < group; ++i) {
      const Doubles left = widen(vectors[i] + row, count);
      if constexpr (doubled) {
        accumulate(sums[i], exactProduct(left, right));
      } else {
        sums[i].hi = multiplyAdd(left, right, sums[i].hi);
      }
    }
  };
  const std::size_t end = tile.end;
  std::size_t row = tile.begin;
  for (; row + lanes <= end; row += lanes) step(row, lanes);
  if (row < end) step(row, end - row);
  for (int i = 0; i < group; ++i) totals[i] = totals[i] + sums[i];
}

/// Turns the tile's number of vectors into a constant.
template <bool doubled, int group = maxGroup, class Real>
void dotsOfTile(const HostBlock<Real>& tile, const Real* b, Real* copy, Sum* totals) {
  if constexpr (group > 1) {
    if (tile.count < group) return dotsOfTile<doubled, group - 1>(tile, b, copy, totals);
  }
  dotsOfGroup<group, doubled>(tile, b, copy, totals);
}

template <class Real>
void dots(const HostBlock<Real>& block, const Real* b, Precision precision, Real* copy,
          DoubleDouble* sums) {
  const bool doubled = precision == Precision::Doubled && sizeof(Real) == sizeof(double);
  const int groups = (block.count + maxGroup - 1) / maxGroup;
  Sum totals[maxVectors];
  for (int i = 0; i < block.count; ++i) totals[i] = Sum{};
  for (std::size_t begin = block.begin; begin < block.end; begin += tileRows) {
    const std::size_t end = begin + tileRows < block.end ? begin + tileRows : block.end;
    for (int group = 0; group < groups; ++group) {
      const int first = block.count * group / groups;
      const int count = block.count * (group + 1) / groups - first;
      const HostBlock<Real> tile{block.vectors + first, count, begin, end};
      Real* const copyOnce = group == 0 ? copy : nullptr;
      if (doubled) {
        dotsOfTile<sizeof(Real) == sizeof(double)>(tile, b, copyOnce, totals + first);
      } else {
        dotsOfTile<false>(tile, b, copyOnce, totals + first);
      }
    }
  }
  for (int i = 0; i < block.count; ++i) {
    DoubleDouble sum{};
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      accumulate(sum, DoubleDouble{totals[i].hi[lane], totals[i].lo[lane]});
    }
    sums[i] = sums[i] + sum;
  }
}

/// Combines `packs` packs of rows in registers. A `Real` is a pack of one.
template <class Pack, std::size_t packs, class Real>
[[gnu::always_inline]] inline void combineRows(const HostBlock<Real>& block, std::size_t row,
                                               const Real* weights, Real* x, Real* saved) {
  constexpr std::size_t width = sizeof(Pack) / sizeof(Real);  // NOLINT(bugprone-sizeof-expression)
  Pack sums[packs] = {};
  for (int i = 0; i < block.count; ++i) {
    const Real* from = block.vectors[i] + row;
    for (std::size_t p = 0; p < packs; ++p) sums[p] += weights[i] * load<Pack>(from + p * width);
  }
  for (std::size_t p = 0; p < packs; ++p) {
    const std::size_t at = row + p * width;
    if (saved != nullptr) __builtin_memcpy(saved + at, x + at, sizeof(Pack));
    __builtin_memcpy(x + at, &sums[p], sizeof(Pack));
  }
}

template <class Real>
void combine(const HostBlock<Real>& rows, const Real* weights, Real* x, Real* saved) {
  using Pack = typename PackOf<Real>::Type;
  constexpr std::size_t packs = 4;
  constexpr std::size_t stride = packs * packBytes / sizeof(Real);
  const HostBlock<Real> block = rows;  // a local copy, which the stores cannot alias
  std::size_t row = block.begin;
  for (; row + stride <= block.end; row += stride) {
    combineRows<Pack, packs>(block, row, weights, x, saved);
  }
  for (; row < block.end; ++row) combineRows<Real, 1>(block, row, weights, x, saved);
}

/// The upper and the lower words of a pack's worth of numbers.
template <std::size_t... lane>
[[gnu::always_inline]] inline Sum gather(const DoubleDouble* from,
                                         std::index_sequence<lane...> /*lanes*/) {
  return {Doubles{from[lane].hi...}, Doubles{from[lane].lo...}};
}

void addMultiple(std::size_t count, DoubleDouble factor, const DoubleDouble* v, DoubleDouble* y) {
  constexpr std::make_index_sequence<lanes> allLanes;
  std::size_t i = 0;
  for (; i + lanes <= count; i += lanes) {
    const Sum left = gather(v + i, allLanes);
    Sum term = exactProduct(left.hi, Doubles{} + factor.hi);
    term.lo += left.hi * factor.lo + left.lo * factor.hi;
    const Sum sum = gather(y + i, allLanes) + term;
    for (std::size_t lane = 0; lane < lanes; ++lane) y[i + lane] = {sum.hi[lane], sum.lo[lane]};
  }
  for (; i < count; ++i) y[i] = y[i] + v[i] * factor;
}

}  // namespace

template <InstructionSet set, class Real>
HostLoops<Real> compiledLoops() {
  return {dots<Real>, combine<Real>, addMultiple};
}

template HostLoops<float> compiledLoops<InstructionSet::WING_INSTRUCTION_SET, float>();
template HostLoops<double> compiledLoops<InstructionSet::WING_INSTRUCTION_SET, double>();

}  // namespace Wing::Details
