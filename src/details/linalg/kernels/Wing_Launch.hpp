// What all kernels share: their arguments, and how rows are dealt out on each backend.
#ifndef WING_LAUNCH_HPP
#define WING_LAUNCH_HPP

#include <Kokkos_Core.hpp>
#include <algorithm>
#include <complex>
#include <cstddef>
#include <type_traits>

#include "details/linalg/kernels/Wing_HostLoops.hpp"
#include "details/linalg/kernels/Wing_Scalars.hpp"

namespace Wing::Details {

/// One value for each vector of a kernel. It reaches a device among the kernel's arguments, so no
/// separate transfer is needed.
template <class T>
struct ShortList {
  T items[maxVectors];
  int count = 0;

  void push(const T& item) { items[count++] = item; }
};

/// Columns of device views, all `rows` long.
template <class Scalar>
struct VectorList : ShortList<Scalar*> {
  explicit VectorList(std::size_t length) : rows(length) {}

  std::size_t rows;
};

/// `Chunks` gives each thread one contiguous chunk of rows and runs SIMD loops on it. `Rows` gives
/// neighbouring rows to neighbouring threads, so that a device coalesces their accesses.
enum class Shape { Chunks, Rows };

template <class Exec>
inline constexpr Shape shapeOf =
    Kokkos::SpaceAccessibility<Kokkos::HostSpace, typename Exec::memory_space>::accessible&&
            Kokkos::SpaceAccessibility<Exec, Kokkos::HostSpace>::accessible
        ? Shape::Chunks
        : Shape::Rows;

/// Without this hint Kokkos sends a functor of over 512 bytes through constant memory, and first
/// waits for the last kernel that used it. With it, up to 4 KiB go among the kernel's arguments.
using AmongArguments = Kokkos::Experimental::WorkItemProperty::HintLightWeight_t;

template <class Exec>
using RowPolicy = Kokkos::RangePolicy<Exec, Kokkos::IndexType<std::size_t>, AmongArguments>;

template <class Exec, class Row>
void forEachRow(const Exec& exec, const char* label, std::size_t rows, const Row& row) {
  Kokkos::parallel_for(label, RowPolicy<Exec>(exec, 0, rows), row);
}

/// Several sums in one reduction, so that a device is waited for once.
template <class Number, std::size_t count>
struct Sums {
  Number at[count] = {};

  KOKKOS_FUNCTION Sums& operator+=(const Sums& other) {
    for (std::size_t i = 0; i < count; ++i) at[i] += other.at[i];
    return *this;
  }
#if KOKKOS_VERSION < 30700
  // Older Kokkos joins through volatile references.
  KOKKOS_FUNCTION void operator+=(const volatile Sums& other) volatile {
    for (std::size_t i = 0; i < count; ++i) at[i] += other.at[i];
  }
#endif
};

/// Kokkos keeps a host thread's sum in memory, so each row would wait for the store of the last.
/// Here a block of rows adds to four sums in registers.
template <class Sum, class Row>
struct BlockSum {
  static constexpr std::size_t blockRows = 512;

  KOKKOS_FUNCTION void operator()(std::size_t block, Sum& sum) const {
    const Row own = row;  // which no store can alias
    const std::size_t end = (block + 1) * blockRows < rows ? (block + 1) * blockRows : rows;
    Sum lanes[4] = {};
    std::size_t i = block * blockRows;
    for (; i + 4 <= end; i += 4) {
      for (std::size_t k = 0; k < 4; ++k) own(i + k, lanes[k]);
    }
    for (; i < end; ++i) own(i, lanes[0]);
    for (const Sum& lane : lanes) sum += lane;
  }

  Row row;
  std::size_t rows;
};

/// The sum of what row(i, sum) adds for each i.
template <class Sum = double, class Exec, class Row>
Sum sumOverRows(const Exec& exec, const char* label, std::size_t rows, const Row& row) {
  Sum sum{};
  if constexpr (shapeOf<Exec> == Shape::Chunks) {
    using Blocks = BlockSum<Sum, Row>;
    const std::size_t blocks = (rows + Blocks::blockRows - 1) / Blocks::blockRows;
    Kokkos::parallel_reduce(label, RowPolicy<Exec>(exec, 0, blocks), Blocks{row, rows}, sum);
  } else {
    Kokkos::parallel_reduce(label, RowPolicy<Exec>(exec, 0, rows), row, sum);
  }
  return sum;
}

/// Complex rows that a host loop stages in its stack.
inline constexpr std::size_t stagedRows = 512;

template <class Exec>
std::size_t chunkCount(const Exec& exec, std::size_t rows) {
  constexpr std::size_t rowsWorthAThread = 2048;
  return std::clamp<std::size_t>(rows / rowsWorthAThread, 1,
                                 static_cast<std::size_t>(exec.concurrency()));
}

/// Calls body(chunk, begin, end) for each chunk of rows, and waits for this instance alone.
template <class Exec, class Body>
void forEachChunk(const Exec& exec, const char* label, std::size_t rows, const Body& body) {
  const std::size_t chunks = chunkCount(exec, rows);
  constexpr std::size_t alignment = 64;
  const std::size_t size = ((rows + chunks - 1) / chunks + alignment - 1) / alignment * alignment;
  Kokkos::parallel_for(
      label, RowPolicy<Exec>(exec, 0, chunks, Kokkos::ChunkSize(1)), [&](std::size_t chunk) {
        body(chunk, std::min(chunk * size, rows), std::min((chunk + 1) * size, rows));
      });
  exec.fence();
}

/// The same vectors from row `begin` on, seen as real numbers.
template <class Scalar>
auto realParts(const VectorList<const Scalar>& vectors, std::size_t begin) {
  using Real = typename ScalarInfo<Scalar>::Real;
  ShortList<const Real*> parts;
  for (int i = 0; i < vectors.count; ++i) {
    parts.push(reinterpret_cast<const Real*>(vectors.items[i] + begin));
  }
  return parts;
}

}  // namespace Wing::Details

template <class Number, std::size_t count>
struct Kokkos::reduction_identity<Wing::Details::Sums<Number, count>> {
  KOKKOS_FUNCTION static Wing::Details::Sums<Number, count> sum() { return {}; }
};

#endif
