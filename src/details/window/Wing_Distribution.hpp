// The rows of x and of b, in a form that outlives the caller's maps and their communicator.
#ifndef WING_DISTRIBUTION_HPP
#define WING_DISTRIBUTION_HPP

#include <Teuchos_CommHelpers.hpp>
#include <Tpetra_Util.hpp>
#include <array>

#include "details/archive/Wing_Archive.hpp"
#include "details/trilinos/Wing_Collectives.hpp"
#include "details/trilinos/Wing_TrilinosVersion.hpp"

namespace Wing::Details {

/// A caller may lend a map or a communicator through rcpFromRef, and free it after the solve.
template <class Map>
class Distribution {
 public:
  using MapPointer = Teuchos::RCP<const Map>;
  using CommPointer = Teuchos::RCP<const Teuchos::Comm<int>>;

  /// Collective.
  Distribution(const MapPointer& xMap, const MapPointer& bMap)
      : comm_(duplicate(*bMap->getComm())) {
    adopt(xMap, bMap);
  }

  const MapPointer& map(Side side) const { return maps_[static_cast<std::size_t>(side)]; }
  /// For all that Wing sends itself. That of map() may have been freed since the last solve.
  const CommPointer& comm() const { return comm_; }

  /// Whether `given` is the very object that was last adopted for this side.
  bool hasSeen(Side side, const MapPointer& given) const {
    return given.shares_resource(seen_[static_cast<std::size_t>(side)]);
  }

  /// Whether the caller has freed a map that was last adopted.
  bool isGone() const { return seen_[0].strong_count() == 0 || seen_[1].strong_count() == 0; }

  /// On this rank.
  bool hasRowsOf(Side side, const Map& given) const {
    return given.getGlobalNumElements() == map(side)->getGlobalNumElements() &&
           given.locallySameAs(*map(side));
  }

  /// On this rank: whether `given` has the same ranks in the same order.
  bool isCongruent(const Teuchos::Comm<int>& given) const {
    return Tpetra::Details::congruent(*comm_, given);
  }

  /// Goes on with maps that have the same rows; with their communicator too if `hasOtherRanks`,
  /// which is the same on all of them. Collective.
  void follow(const MapPointer& xMap, const MapPointer& bMap, bool hasOtherRanks) {
    if (hasOtherRanks) comm_ = duplicate(*bMap->getComm());
    adopt(xMap, bMap);
  }

 private:
  void adopt(const MapPointer& xMap, const MapPointer& bMap) {
    seen_ = {xMap.create_weak(), bMap.create_weak()};
    const MapPointer ofX = copyOf(*xMap, map(Side::Solution));
    maps_ = {ofX, xMap.get() == bMap.get() ? ofX : copyOf(*bMap, map(Side::RightHandSide))};
  }

  /// A plain copy shares its tables with `given`, but even its destructor reads the communicator.
  MapPointer copyOf(const Map& given, const MapPointer& old) const {
    if (given.getComm().has_ownership()) return Teuchos::rcp(new Map(given));
    if (!old.is_null() && old->getComm() == comm_) return old;
    const Tpetra::global_size_t rows = given.getGlobalNumElements();
    if (given.isContiguous() && given.isDistributed()) {
      return Teuchos::rcp(new Map(rows, localSize(given), given.getIndexBase(), comm_));
    }
    if (given.isContiguous()) {
      return Teuchos::rcp(new Map(rows, given.getIndexBase(), comm_, Tpetra::LocallyReplicated));
    }
    const auto ids = given.getMyGlobalIndices();
    return Teuchos::rcp(new Map(rows, ids.data(),
                                static_cast<typename Map::local_ordinal_type>(ids.size()),
                                given.getIndexBase(), comm_));
  }

  CommPointer comm_;
  std::array<MapPointer, 2> maps_;
  std::array<MapPointer, 2> seen_;  // weak
};

}  // namespace Wing::Details

#endif
