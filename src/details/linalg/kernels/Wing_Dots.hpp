// All the dot products of one vector with a list of others, in one pass.
#ifndef WING_DOTS_HPP
#define WING_DOTS_HPP

#include <vector>

#include "details/linalg/kernels/Wing_Launch.hpp"

namespace Wing::Details {

/// The sums that one device thread carries. Nine cover a window of 8 in one launch. Complex numbers
/// get fewer, so that 128 threads fit in the 32 KiB of local memory that SYCL guarantees.
template <bool isComplex>
struct DeviceSums {
  static constexpr int width = isComplex ? 7 : 9;
  static constexpr int parts = isComplex ? 2 : 1;
  DoubleDouble sums[std::size_t{width} * std::size_t{parts}] = {};

  KOKKOS_FUNCTION DeviceSums& operator+=(const DeviceSums& other) {
    for (int i = 0; i < width * parts; ++i) sums[i] = sums[i] + other.sums[i];
    return *this;
  }
#if KOKKOS_VERSION < 30700
  // Older Kokkos joins through volatile references.
  KOKKOS_FUNCTION void operator+=(const volatile DeviceSums& other) volatile {
    for (int i = 0; i < width * parts; ++i) {
      const DoubleDouble sum =
          DoubleDouble{sums[i].hi, sums[i].lo} + DoubleDouble{other.sums[i].hi, other.sums[i].lo};
      sums[i].hi = sum.hi;
      sums[i].lo = sum.lo;
    }
  }
#endif
};

template <class Scalar>
struct DotsOfRow {
  using Info = ScalarInfo<Scalar>;
  using Totals = DeviceSums<Info::isComplex>;

  const Scalar* vectors[Totals::width];
  int count;
  const Scalar* b;
  Scalar* copy;
  bool doubled;

  template <class Real>
  KOKKOS_FUNCTION void addProduct(DoubleDouble& sum, Real left, Real right) const {
    if (doubled) {
      sum = sum + twoProduct(static_cast<double>(left), static_cast<double>(right));
    } else {
      sum.hi += static_cast<double>(left) * static_cast<double>(right);
    }
  }

  KOKKOS_FUNCTION void operator()(std::size_t row, Totals& local) const {
    const Scalar right = b[row];
    if (copy != nullptr) copy[row] = right;
    // A constant trip count lets the sums live in registers.
    for (int i = 0; i < Totals::width; ++i) {
      if (i >= count) continue;
      const Scalar left = vectors[i][row];
      DoubleDouble* const sum = local.sums + i * Totals::parts;
      if constexpr (Info::isComplex) {
        addProduct(sum[0], left.real(), right.real());
        addProduct(sum[0], left.imag(), right.imag());
        addProduct(sum[1], left.real(), right.imag());
        addProduct(sum[1], -left.imag(), right.real());
      } else {
        addProduct(sum[0], left, right);
      }
    }
  }
};

template <class Exec, class Scalar>
void dotsByRows(const Exec& exec, const VectorList<const Scalar>& vectors, const Scalar* b,
                Precision precision, Scalar* copy, Product* products) {
  using Functor = DotsOfRow<Scalar>;
  using Totals = typename Functor::Totals;
  const bool doubled =
      precision == Precision::Doubled && std::is_same_v<typename Functor::Info::Real, double>;
  for (int first = 0; first < vectors.count; first += Totals::width) {
    const int count = std::min(int{Totals::width}, vectors.count - first);
    Functor functor{{}, count, b, first == 0 ? copy : nullptr, doubled};
    std::copy_n(vectors.items + first, count, functor.vectors);
    const auto total = sumOverRows<Totals>(exec, "Wing::Dots::rows", vectors.rows, functor);
    for (int i = 0; i < count; ++i) {
      const DoubleDouble* const sum = total.sums + i * Totals::parts;
      products[first + i] = {sum[0], Totals::parts == 2 ? sum[Totals::parts - 1] : DoubleDouble{}};
    }
  }
}

/// One thread's sums, real parts first.
struct ChunkSums {
  DoubleDouble real[maxVectors] = {};
  DoubleDouble imag[maxVectors] = {};
};

template <class Scalar>
void dotsOfChunk(const VectorList<const Scalar>& vectors, std::size_t begin, std::size_t end,
                 const Scalar* b, Precision precision, Scalar* copy, ChunkSums& sums) {
  using Real = typename ScalarInfo<Scalar>::Real;
  const HostLoops<Real> loops = hostLoops<Real>();
  if constexpr (ScalarInfo<Scalar>::isComplex) {
    // Taken as real vectors of twice the length, a^H b = a . b + i a . (-i b).
    for (std::size_t first = begin; first < end; first += stagedRows) {
      const std::size_t rows = std::min(stagedRows, end - first);
      Real turned[2 * stagedRows];
      for (std::size_t row = 0; row < rows; ++row) {
        turned[2 * row] = b[first + row].imag();
        turned[2 * row + 1] = -b[first + row].real();
      }
      const auto parts = realParts(vectors, first);
      const Chunk<Real> chunk{parts.items, parts.count, 0, 2 * rows};
      loops.dots(chunk, reinterpret_cast<const Real*>(b + first), precision,
                 copy != nullptr ? reinterpret_cast<Real*>(copy + first) : nullptr, sums.real);
      loops.dots(chunk, turned, precision, nullptr, sums.imag);
    }
  } else {
    loops.dots({vectors.items, vectors.count, begin, end}, b, precision, copy, sums.real);
  }
}

template <class Exec, class Scalar>
void dotsByChunks(const Exec& exec, const VectorList<const Scalar>& vectors, const Scalar* b,
                  Precision precision, Scalar* copy, Product* products) {
  thread_local std::vector<ChunkSums> kept;  // so that no later call allocates
  std::vector<ChunkSums>& partial = kept;    // the caller's, also in the other threads
  partial.assign(chunkCount(exec, vectors.rows), {});
  forEachChunk(exec, "Wing::Dots::chunks", vectors.rows,
               [&](std::size_t chunk, std::size_t begin, std::size_t end) {
                 dotsOfChunk(vectors, begin, end, b, precision, copy, partial[chunk]);
               });
  for (int i = 0; i < vectors.count; ++i) {
    products[i] = {partial[0].real[i], partial[0].imag[i]};
    for (std::size_t chunk = 1; chunk < partial.size(); ++chunk) {
      products[i] = products[i] + Product{partial[chunk].real[i], partial[chunk].imag[i]};
    }
  }
}

/// products[i] = vectors[i]^H b over this rank's rows, on the host. b is copied to `copy` on the
/// way, unless that is null. Traffic: the vectors, b and the copy, once each. `vectors` may hold b.
template <class Exec, class Scalar, Shape shape = shapeOf<Exec>>
void dots(const Exec& exec, const VectorList<const Scalar>& vectors, const Scalar* b,
          Precision precision, Scalar* copy, Product* products) {
  if constexpr (shape == Shape::Chunks) {
    dotsByChunks(exec, vectors, b, precision, copy, products);
  } else {
    dotsByRows(exec, vectors, b, precision, copy, products);
  }
}

}  // namespace Wing::Details

#endif
