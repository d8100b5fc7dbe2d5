// Compiled once for each instruction set, which WING_INSTRUCTION_SET names.
//
// Nothing here may call an inline function of the standard library: the linker keeps one copy of
// each, and it could be the one that needs AVX-512.

#include <utility>

#include "details/linalg/kernels/Wing_HostLoops.hpp"

#if defined(__AVX512F__) || defined(__FMA__)
#include <immintrin.h>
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

// A tile of b, and of one group of vectors, stays in the nearest caches. Restarting the sums with
// each tile also keeps their rounding errors from growing with the length.
constexpr std::size_t tileRows = 512;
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

/// GCC splits a memcpy of 32 bytes into halves, and passes those through the stack.
template <class Pack>
struct [[gnu::packed, gnu::may_alias]] Unaligned {
  Pack value;
};

template <class Pack, class Real>
[[gnu::always_inline]] inline Pack load(const Real* from) {
  return reinterpret_cast<const Unaligned<Pack>*>(from)->value;
}

template <class Pack, class Real>
[[gnu::always_inline]] inline void store(Real* to, Pack pack) {
  reinterpret_cast<Unaligned<Pack>*>(to)->value = pack;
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

#ifdef WING_NO_FMA
constexpr bool hasFma = false;
#else
constexpr bool hasFma = true;
#endif

[[gnu::always_inline, maybe_unused]] inline Sum exactProduct(Doubles a, Doubles b) {
  if constexpr (!hasFma) return twoProductBySplitting(a, b);
  const Doubles product = a * b;
  return {product, multiplyAdd(a, b, -product)};
}

[[gnu::always_inline, maybe_unused]] inline Doubles magnitude(Doubles a) {
  using Bits [[gnu::vector_size(packBytes)]] = unsigned long long;
  return reinterpret_cast<Doubles>(reinterpret_cast<Bits>(a) & (~0ULL >> 1U));
}

/// A second pass over a tile leaves the memory idle, unless it asks for the next tile.
enum class Fetch { Nothing, NextTile };

/// Calls step(i, left, right) for each pack of rows of vector i and of b.
template <int group, Fetch fetch = Fetch::Nothing, class Real, class Step>
[[gnu::always_inline]] inline void forEachPack(const Chunk<Real>& tile, const Real* b,
                                               const Step& step) {
  const Real* vectors[std::size_t{group}];
  for (int i = 0; i < group; ++i) vectors[i] = tile.vectors[i];
  const auto pack = [&](std::size_t row, std::size_t count) __attribute__((always_inline)) {
    const Doubles right = widen(b + row, count);
#pragma GCC unroll 16
    for (int i = 0; i < group; ++i) step(i, widen(vectors[i] + row, count), right);
  };
  const std::size_t end = tile.end;
  std::size_t row = tile.begin;
  constexpr std::size_t line = 64 / sizeof(double);
  for (; fetch == Fetch::NextTile && row + line <= end; row += line) {
#pragma GCC unroll 16
    for (int i = 0; i < group; ++i) __builtin_prefetch(vectors[i] + row + tileRows);
#pragma GCC unroll 4
    for (std::size_t at = 0; at < line; at += lanes) pack(row + at, lanes);
  }
  for (; row + lanes <= end; row += lanes) pack(row, lanes);
  if (row < end) pack(row, end - row);
}

template <int group, bool doubled, class Real>
void dotsOfGroup(const Chunk<Real>& tile, const Real* b, Sum* totals) {
  Sum sums[std::size_t{group}] = {};
  if constexpr (!doubled) {
    forEachPack<group>(tile, b, [&](int i, Doubles left, Doubles right) {
      sums[i].hi = multiplyAdd(left, right, sums[i].hi);
    });
  } else if constexpr (!hasFma) {
    forEachPack<group>(tile, b, [&](int i, Doubles left, Doubles right) {
      accumulate(sums[i], exactProduct(left, right));
    });
  } else {
    // A sum that starts from four times the sum of all magnitudes never changes by a factor of two.
    // Its steps are then exact differences, and the error of each takes one FMA. With the pass that
    // finds the offset, that is six operations for Dot2's ten.
    Doubles offsets[std::size_t{group}] = {};
    forEachPack<group>(tile, b, [&](int i, Doubles left, Doubles right) {
      offsets[i] = multiplyAdd(magnitude(left), magnitude(right), offsets[i]);
    });
    for (int i = 0; i < group; ++i) sums[i].hi = offsets[i] *= 4;
    forEachPack<group, Fetch::NextTile>(tile, b, [&](int i, Doubles left, Doubles right) {
      const Doubles next = multiplyAdd(left, right, sums[i].hi);
      sums[i].lo += multiplyAdd(left, right, sums[i].hi - next);
      sums[i].hi = next;
    });
    for (int i = 0; i < group; ++i) sums[i].hi -= offsets[i];
  }
  for (int i = 0; i < group; ++i) totals[i] = totals[i] + sums[i];
}

/// Turns the tile's number of vectors into a constant.
template <bool doubled, int group = maxGroup, class Real>
void dotsOfTile(const Chunk<Real>& tile, const Real* b, Sum* totals) {
  if constexpr (group > 1) {
    if (tile.count < group) return dotsOfTile<doubled, group - 1>(tile, b, totals);
  }
  dotsOfGroup<group, doubled>(tile, b, totals);
}

template <class Real>
void dots(const Chunk<Real>& chunk, const Real* b, Precision precision, Real* copy,
          DoubleDouble* sums) {
  const bool doubled = precision == Precision::Doubled && sizeof(Real) == sizeof(double);
  const int groups = (chunk.count + maxGroup - 1) / maxGroup;
  Sum totals[maxVectors];
  for (int i = 0; i < chunk.count; ++i) totals[i] = Sum{};
  for (std::size_t begin = chunk.begin; begin < chunk.end; begin += tileRows) {
    const std::size_t end = begin + tileRows < chunk.end ? begin + tileRows : chunk.end;
    for (int group = 0; group < groups; ++group) {
      const int first = chunk.count * group / groups;
      const int count = chunk.count * (group + 1) / groups - first;
      const Chunk<Real> tile{chunk.vectors + first, count, begin, end};
      if (doubled) {
        dotsOfTile<sizeof(Real) == sizeof(double)>(tile, b, totals + first);
      } else {
        dotsOfTile<false>(tile, b, totals + first);
      }
    }
    if (copy != nullptr) __builtin_memcpy(copy + begin, b + begin, (end - begin) * sizeof(Real));
  }
  for (int i = 0; i < chunk.count; ++i) {
    DoubleDouble sum{};
    for (std::size_t lane = 0; lane < lanes; ++lane) {
      accumulate(sum, DoubleDouble{totals[i].hi[lane], totals[i].lo[lane]});
    }
    sums[i] = sums[i] + sum;
  }
}

/// Combines `packs` packs of rows in registers. A `Real` is a pack of one.
template <class Pack, std::size_t packs, class Real>
[[gnu::always_inline]] inline void combineRows(const Chunk<Real>& chunk, std::size_t row,
                                               const Real* weights, Real* x) {
  constexpr std::size_t width = sizeof(Pack) / sizeof(Real);  // NOLINT(bugprone-sizeof-expression)
  Pack sums[packs] = {};
  for (int i = 0; i < chunk.count; ++i) {
    const Real* from = chunk.vectors[i] + row;
    for (std::size_t p = 0; p < packs; ++p) sums[p] += weights[i] * load<Pack>(from + p * width);
  }
  for (std::size_t p = 0; p < packs; ++p) store(x + row + p * width, sums[p]);
}

template <class Real>
void combine(const Chunk<Real>& rows, const Real* weights, Real* x) {
  using Pack = typename PackOf<Real>::Type;
  constexpr std::size_t packs = 4;
  constexpr std::size_t stride = packs * packBytes / sizeof(Real);
  const Chunk<Real> chunk = rows;  // a local copy, which the stores cannot alias
  std::size_t row = chunk.begin;
  for (; row + stride <= chunk.end; row += stride) {
    combineRows<Pack, packs>(chunk, row, weights, x);
  }
  for (; row < chunk.end; ++row) combineRows<Real, 1>(chunk, row, weights, x);
}

}  // namespace

template <InstructionSet set, class Real>
HostLoops<Real> compiledLoops() {
  return {dots<Real>, combine<Real>};
}

template HostLoops<float> compiledLoops<InstructionSet::WING_INSTRUCTION_SET, float>();
template HostLoops<double> compiledLoops<InstructionSet::WING_INSTRUCTION_SET, double>();

}  // namespace Wing::Details
