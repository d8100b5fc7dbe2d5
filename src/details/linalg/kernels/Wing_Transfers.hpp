// From a vector to the coarse space and back: the kernels of each deflated iteration.
#ifndef WING_TRANSFERS_HPP
#define WING_TRANSFERS_HPP

#include "details/linalg/kernels/Wing_Teams.hpp"

namespace Wing::Details {

/// sums = columns^H v, with groupSize numbers for each segment.
template <class Scalar>
struct Restriction {
  SegmentedColumns<Single<Scalar>> columns;
  const Scalar* v;
  Double<Scalar>* sums;
};

/// One or two, on the same tiles.
template <class Scalar>
struct Restrictions {
  Restriction<Scalar> items[2];
  int count;

  template <class Member>
  KOKKOS_FUNCTION void operator()(const Member& team) const {
    for (int i = 0; i < count; ++i) {
      const SegmentedColumns<Single<Scalar>>& columns = items[i].columns;
      const int* const tile = columns.tiles + team.league_rank();
      for (int s = tile[0]; s < tile[1]; ++s) {
        sumOverEntries<groupSize>(team, columns.segments[s], columns.rows,
                                  items[i].sums + groupSize * static_cast<std::size_t>(s),
                                  [&](std::size_t entry, std::size_t row, Double<Scalar>* sums) {
                                    for (std::size_t k = 0; k < groupSize; ++k) {
                                      sums[k] += conjugated(columns.values[groupSize * entry + k]) *
                                                 widened(items[i].v[row]);
                                    }
                                  });
      }
    }
  }
};

/// out = in + columns c. `in` may be `out`, or null for zero.
template <class Scalar>
struct Prolongation {
  SegmentedColumns<Single<Scalar>> columns;
  const Double<Scalar>* c;
  const Scalar* in;
  Scalar* out;

  template <class Member>
  KOKKOS_FUNCTION void operator()(const Member& team) const {
    const int* const tile = columns.tiles + team.league_rank();
    for (int s = tile[0]; s < tile[1]; ++s) {
      const Segment& segment = columns.segments[s];
      const Double<Scalar>* const weights = c + groupSize * static_cast<std::size_t>(segment.group);
      const Scalar* const base = s == tile[0] ? in : out;
      forEachEntry(team, segment, columns.rows, [&](std::size_t entry, std::size_t row) {
        Double<Scalar> sum{};
        for (std::size_t k = 0; k < groupSize; ++k) {
          sum += widened(columns.values[groupSize * entry + k]) * weights[k];
        }
        out[row] = convert<Scalar>(base != nullptr ? widened(base[row]) + sum : sum);
      });
      team.team_barrier();
    }
  }
};

template <class Scalar, Shape shape>
inline constexpr bool hasSegmentLoops = shape == Shape::Chunks && !ScalarInfo<Scalar>::isComplex;

template <class Exec, class Body>
void forEachTile(const Exec& exec, const char* label, std::size_t tiles, const Body& body) {
  Kokkos::parallel_for(label, RowPolicy<Exec>(exec, 0, tiles), body);
  exec.fence();
}

/// Traffic for each entry: its values, its row's number, and v there.
template <class Exec, class Scalar, Shape shape = shapeOf<Exec>>
void restrictToSegments(const Exec& exec, const Restrictions<Scalar>& all) {
  const std::size_t tiles = all.items[0].columns.tileCount;
  if constexpr (hasSegmentLoops<Scalar, shape>) {
    const auto loop = segmentLoops<Scalar>().restrictTile;
    forEachTile(exec, "Wing::Transfers::restrict", tiles, [&](std::size_t tile) {
      for (int i = 0; i < all.count; ++i) {
        loop(all.items[i].columns, tile, all.items[i].v, all.items[i].sums);
      }
    });
  } else {
    forEachTeam(exec, "Wing::Transfers::restrict", tiles, all);
  }
}

/// The same traffic, and `out`.
template <class Exec, class Scalar, Shape shape = shapeOf<Exec>>
void prolongFromSegments(const Exec& exec, const Prolongation<Scalar>& p) {
  if constexpr (hasSegmentLoops<Scalar, shape>) {
    const auto loop = segmentLoops<Scalar>().prolongTile;
    forEachTile(exec, "Wing::Transfers::prolong", p.columns.tileCount,
                [&](std::size_t tile) { loop(p.columns, tile, p.c, p.in, p.out); });
  } else {
    forEachTeam(exec, "Wing::Transfers::prolong", p.columns.tileCount, p);
  }
}

}  // namespace Wing::Details

#endif
