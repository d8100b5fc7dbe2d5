// Compiled once for each instruction set, under the same rules as Wing_SimdLoops.cpp.
#include "details/linalg/kernels/Wing_Segments.hpp"

#ifdef __AVX2__
#include <immintrin.h>
#endif

// No function that passes a group is visible outside this file.
#pragma GCC diagnostic ignored "-Wpsabi"

namespace Wing::Details {
namespace {

using Group [[gnu::vector_size(groupSize * sizeof(double))]] = double;

struct [[gnu::packed, gnu::may_alias]] UnalignedGroup {
  Group value;
};

[[gnu::always_inline]] inline Group loadGroup(const double* from) {
  return reinterpret_cast<const UnalignedGroup*>(from)->value;
}

[[gnu::always_inline]] inline Group loadGroup(const float* from) {
#ifdef __AVX2__
  return _mm256_cvtps_pd(_mm_loadu_ps(from));
#else
  return Group{static_cast<double>(from[0]), static_cast<double>(from[1]),
               static_cast<double>(from[2]), static_cast<double>(from[3])};
#endif
}

[[gnu::always_inline]] inline void storeGroup(double* to, const Group& group) {
  reinterpret_cast<UnalignedGroup*>(to)->value = group;
}

/// The sum of each of four groups.
[[gnu::always_inline]] inline Group sumEach(const Group& a, const Group& b, const Group& c,
                                            const Group& d) {
#ifdef __AVX2__
  const Group ab = _mm256_hadd_pd(a, b);
  const Group cd = _mm256_hadd_pd(c, d);
  return _mm256_permute2f128_pd(ab, cd, 0x21) + _mm256_blend_pd(ab, cd, 0xc);
#else
  const auto sum = [](const Group& g) { return (g[0] + g[1]) + (g[2] + g[3]); };
  return Group{sum(a), sum(b), sum(c), sum(d)};
#endif
}

struct NoPrefetch {
  void operator()(std::size_t /*e*/) const {}
};

/// The sum of entry e times factor(e).
template <class Value, class Factor, class Prefetch = NoPrefetch>
[[gnu::always_inline]] inline Group weightedSum(const Value* values, std::size_t count,
                                                const Factor& factor,
                                                const Prefetch& prefetch = {}) {
  Group sums[4] = {};
  std::size_t e = 0;
  for (; e + 4 <= count; e += 4) {
    prefetch(e);
#pragma GCC unroll 4
    for (std::size_t i = 0; i < 4; ++i) {
      sums[i] += loadGroup(values + groupSize * (e + i)) * factor(e + i);
    }
  }
  for (; e < count; ++e) sums[0] += loadGroup(values + groupSize * e) * factor(e);
  return (sums[0] + sums[1]) + (sums[2] + sums[3]);
}

/// Calls take(e, the dot product of entry e with c).
template <class Value, class Take, class Prefetch = NoPrefetch>
[[gnu::always_inline]] inline void forEachDot(const Value* values, std::size_t count,
                                              const Group& c, const Take& take,
                                              const Prefetch& prefetch = {}) {
  std::size_t e = 0;
  for (; e + 4 <= count; e += 4) {
    prefetch(e);
    const Value* const at = values + groupSize * e;
    const Group dots =
        sumEach(loadGroup(at) * c, loadGroup(at + groupSize) * c, loadGroup(at + 2 * groupSize) * c,
                loadGroup(at + 3 * groupSize) * c);
#pragma GCC unroll 4
    for (std::size_t i = 0; i < 4; ++i) take(e + i, dots[i]);
  }
  for (; e < count; ++e) {
    const Group terms = loadGroup(values + groupSize * e) * c;
    take(e, (terms[0] + terms[1]) + (terms[2] + terms[3]));
  }
}

struct RowsInOrder {
  std::size_t first;

  std::size_t operator()(std::size_t e) const { return first + e; }
  void prefetch(const void* /*v*/, std::size_t /*e*/) const {}
};

/// The rows of a piece come in short runs, which the processor does not foresee.
struct ListedRows {
  const int* list;

  int operator()(std::size_t e) const { return list[e]; }
  template <class Real>
  void prefetch(const Real* v, std::size_t e) const {
    __builtin_prefetch(v + list[e + rowsAhead]);
  }
};

/// Calls body(row), where row(e) is the row of the segment's entry e.
template <class Body>
[[gnu::always_inline]] inline void withRows(const int* rows, const Segment& segment,
                                            const Body& body) {
  if (rows == nullptr) return body(RowsInOrder{segment.firstRow});
  body(ListedRows{rows + segment.firstRow});
}

template <class Real>
void restrictTile(const SegmentedColumns<float>& columns, std::size_t tile, const Real* v,
                  double* sums) {
  for (int s = columns.tiles[tile]; s < columns.tiles[tile + 1]; ++s) {
    const Segment& segment = columns.segments[s];
    withRows(columns.rows, segment, [&](const auto row) {
      storeGroup(
          sums + groupSize * static_cast<std::size_t>(s),
          weightedSum(
              columns.values + groupSize * segment.first, static_cast<std::size_t>(segment.count),
              [=](std::size_t e) { return static_cast<double>(v[row(e)]); },
              [=](std::size_t e) { row.prefetch(v, e); }));
    });
  }
}

template <class Real>
void prolongTile(const SegmentedColumns<float>& columns, std::size_t tile, const double* c,
                 const Real* in, Real* out) {
  for (int s = columns.tiles[tile]; s < columns.tiles[tile + 1]; ++s, in = out) {
    const Segment& segment = columns.segments[s];
    const float* const values = columns.values + groupSize * segment.first;
    const auto count = static_cast<std::size_t>(segment.count);
    const Group weights = loadGroup(c + groupSize * static_cast<std::size_t>(segment.group));
    withRows(columns.rows, segment, [&](const auto row) {
      if (in == nullptr) {
        return forEachDot(values, count, weights,
                          [=](std::size_t e, double dot) { out[row(e)] = static_cast<Real>(dot); });
      }
      forEachDot(
          values, count, weights,
          [=](std::size_t e, double dot) {
            const auto at = row(e);
            out[at] = static_cast<Real>(static_cast<double>(in[at]) + dot);
          },
          [=](std::size_t e) {
            row.prefetch(in, e);
            if (out != in) row.prefetch(out, e);
          });
    });
  }
}

template <class Real>
void sweepTile(const SegmentedColumns<float>& images, std::size_t tile,
               const PointSweep<Real>& given) {
  const PointSweep<Real> a = given;  // a local copy, which the stores cannot alias
  const auto basisAt = [&a](int entry) {
    return a.basis + groupSize * static_cast<std::size_t>(entry);
  };
  for (int s = images.tiles[tile]; s < images.tiles[tile + 1]; ++s) {
    const Segment segment = images.segments[s];
    const auto sources = static_cast<unsigned>(segment.sourceEnd - segment.sourceBegin);
    const ListedRows rows{images.rows + segment.firstRow};
    Group block[groupSize] = {};  // by rows
    for (std::size_t e = 0; e < static_cast<std::size_t>(segment.count); ++e) {
      const std::size_t ahead = a.starts[rows(e + rowsAhead / 8)];
      __builtin_prefetch(a.values + ahead);
      __builtin_prefetch(a.columns + ahead);
      Group image = {};
      for (std::size_t k = a.starts[rows(e)]; k < a.starts[rows(e) + 1]; ++k) {
        const int entry = a.entries[a.rowOfColumn[a.columns[k]]];
        // A branch would be mispredicted in most rows on a border.
        static constexpr float none[groupSize] = {};
        const float* const choices[] = {none, basisAt(entry)};
        image += loadGroup(choices[static_cast<unsigned>(entry - segment.sourceBegin) < sources]) *
                 static_cast<double>(a.values[k]);
      }
      image *= a.factor;
      const Group own = loadGroup(basisAt(a.entries[rows(e)]));
#pragma GCC unroll 4
      for (std::size_t i = 0; i < groupSize; ++i) {
        images.values[groupSize * (segment.first + e) + i] = static_cast<float>(image[i]);
        block[i] += image * own[i];
      }
    }
    double* const sums = a.blocks + groupSize * groupSize * static_cast<std::size_t>(s);
    for (std::size_t k = 0; k < groupSize * groupSize; ++k) {
      sums[k] = block[k % groupSize][k / groupSize];
    }
  }
}

void subtractDots(const double* panel, std::size_t count, const double* v, double* y) {
  storeGroup(y, loadGroup(y) - weightedSum(panel, count, [v](std::size_t e) { return v[e]; }));
}

void subtractCombination(const double* panel, std::size_t count, const double* y, double* v) {
  forEachDot(panel, count, loadGroup(y), [v](std::size_t e, double dot) { v[e] -= dot; });
}

void subtractProduct(const double* left, const double* right, std::size_t count, double* block) {
  Group sums[groupSize] = {};
  for (std::size_t e = 0; e < count; ++e) {
    const Group entry = loadGroup(left + groupSize * e);
#pragma GCC unroll 4
    for (std::size_t j = 0; j < groupSize; ++j) sums[j] += entry * right[groupSize * e + j];
  }
  for (std::size_t j = 0; j < groupSize; ++j) {
    storeGroup(block + groupSize * j, loadGroup(block + groupSize * j) - sums[j]);
  }
}

}  // namespace

template <InstructionSet set, class Real>
SegmentLoops<Real> compiledSegmentLoops() {
  return {restrictTile<Real>,
          prolongTile<Real>,
          sweepTile<Real>,
          {subtractDots, subtractCombination, subtractProduct}};
}

template SegmentLoops<float> compiledSegmentLoops<InstructionSet::WING_INSTRUCTION_SET, float>();
template SegmentLoops<double> compiledSegmentLoops<InstructionSet::WING_INSTRUCTION_SET, double>();

}  // namespace Wing::Details
