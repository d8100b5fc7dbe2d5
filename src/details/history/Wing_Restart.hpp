// The contents of a history into a checkpoint, and back.
#ifndef WING_RESTART_HPP
#define WING_RESTART_HPP

#include <Teuchos_DefaultSerialComm.hpp>

#include <Tpetra_Import.hpp>

#include "details/files/Wing_Checkpoint.hpp"
#include "details/files/Wing_LocalSystem.hpp"
#include "details/history/Wing_Contents.hpp"
#include "details/trilinos/Wing_Collectives.hpp"

namespace Wing::Details {

inline std::string shapeText(std::size_t rows, std::size_t columns) {
  return std::to_string(rows) + " x " + std::to_string(columns);
}

template <class MV>
ScalarFormat scalarFormat() {
  using Kernels = ColumnKernels<MV>;
  return {sizeof(typename Kernels::Info::Real), Kernels::scalarKind().parts()};
}

/// What a window was made with. A checkpoint of an empty history has no columns.
struct WindowShape {
  void serialize(const Archive& archive) {
    archive.field("pairs", pairs);
    if (pairs.empty()) return;
    archive.field("firstCapacity", firstCapacity);
    serializeWindowOptions(archive.part("options"), options);
  }

  Options options;
  std::vector<std::size_t> pairs{};  ///< of each column
  std::size_t firstCapacity = 0;
};

inline WindowShape shapeIn(const Checkpoint& checkpoint, const Options& options) {
  Snapshot lists{checkpoint.entries()};
  WindowShape shape{options};
  shape.serialize(Archive(lists, Archive::Direction::Load));
  return shape;
}

/// False also for a file that is missing, or is no checkpoint of such vectors.
template <class MV>
bool holdsPairs(const std::string& path, const Options& options) {
  try {
    return !shapeIn(Checkpoint(path, scalarFormat<MV>()), options).pairs.empty();
  } catch (const std::runtime_error&) {
    return false;
  }
}

/// Collective, but for a history without a window, which knows no other rank.
template <class MV>
void saveContents(Contents<MV>& contents, const Options& options, const std::string& path) {
  Snapshot snapshot;
  const Archive archive(snapshot, Archive::Direction::Save);
  WindowShape shape{options};
  if (!contents.window) {
    shape.serialize(archive);
    return writeCheckpoint(Teuchos::SerialComm<int>(), path, scalarFormat<MV>(), snapshot);
  }
  Window<MV>& window = *contents.window;
  const auto& xMap = *window.slots().map(Side::Solution);
  const auto comm = window.slots().maps().comm();

  failTogether(*comm, [&] {
    for (std::size_t j = 0; j < window.columns(); ++j) shape.pairs.push_back(window.pairs(j));
    shape.firstCapacity = window.slots().firstCapacity();
    shape.serialize(archive);
    contents.serialize(archive);
    if (xMap.isDistributed() || comm->getRank() == 0) {
      snapshot.ids = {globalIds(xMap), globalIds(*window.slots().map(Side::RightHandSide))};
    }
  });
  writeCheckpoint(*comm, path, scalarFormat<MV>(), snapshot);
}

/// Turns the rows of one side that this rank has read into the rows with the ids `wanted`.
/// Collective, and so are its errors.
template <class MV>
void importRows(const Teuchos::RCP<const Teuchos::Comm<int>>& comm, Side side,
                const std::vector<long long>& wanted, Snapshot& snapshot) {
  using Map = typename MV::map_type;
  using Id = typename Map::global_ordinal_type;
  const std::vector<Id> read(snapshot.idsOf(side).begin(), snapshot.idsOf(side).end());
  const std::vector<Id> own(wanted.begin(), wanted.end());
  const auto mapOf = [&](const std::vector<Id>& ids) {
    Id base = 0;
    Teuchos::reduceAll(*comm, Teuchos::REDUCE_MIN,
                       ids.empty() ? Id{0} : *std::min_element(ids.begin(), ids.end()),
                       Teuchos::outArg(base));
    return Teuchos::rcp(new Map(Teuchos::OrdinalTraits<Tpetra::global_size_t>::invalid(),
                                Teuchos::arrayViewFromVector(ids), base, comm));
  };
  MV source(mapOf(read), 1);
  MV target(mapOf(own), 1);
  std::vector<int> owners(own.size());
  source.getMap()->getRemoteIndexList(Teuchos::arrayViewFromVector(own),
                                      Teuchos::arrayViewFromVector(owners));
  failTogether(*comm, [&] {
    for (std::size_t i = 0; i < own.size(); ++i) {
      if (owners[i] >= 0) continue;
      throw std::runtime_error("it has other global ids than the system, and lacks the row " +
                               std::to_string(own[i]));
    }
  });

  const Tpetra::Import<typename Map::local_ordinal_type, Id, typename Map::node_type> import(
      source.getMap(), target.getMap());
  for (Snapshot::Vector& v : snapshot.vectors) {
    if (v.side != side) continue;
    std::copy(
        v.bytes.begin(), v.bytes.end(),
        reinterpret_cast<char*>(source.getLocalViewHost(Tpetra::Access::OverwriteAll).data()));
    target.doImport(source, import, Tpetra::INSERT);
    const auto rows = target.getLocalViewHost(Tpetra::Access::ReadOnly);
    v.bytes = {reinterpret_cast<const char*>(rows.data()),
               reinterpret_cast<const char*>(rows.data() + own.size())};
  }
}

/// For systems on these maps, under `options`. Collective, and so are its errors.
template <class MV>
Contents<MV> loadContents(const Checkpoint& checkpoint, const Options& options,
                          const typename Window<MV>::Maps& maps, std::size_t columns) {
  const auto& comm = maps.comm();
  const std::size_t rows = maps.map(Side::Solution)->getGlobalNumElements();
  Contents<MV> contents;
  WindowShape shape{options};
  Snapshot snapshot;
  failTogether(*comm, [&] {
    shape = shapeIn(checkpoint, options);
    if (!shape.pairs.empty() && (checkpoint.rows() != rows || shape.pairs.size() != columns)) {
      throw std::runtime_error("it is for another size: its vectors are " +
                               shapeText(checkpoint.rows(), shape.pairs.size()) +
                               ", but those of the system are " + shapeText(rows, columns));
    }
    const std::size_t capacity =
        shape.pairs.empty() ? options.firstWindowSize(0) : shape.firstCapacity;
    contents.window = std::make_unique<Window<MV>>(
        shape.options, maps, columns,
        std::clamp<std::size_t>(capacity, 1, static_cast<std::size_t>(shape.options.windowSize())));
    snapshot = checkpoint.read(static_cast<std::size_t>(comm->getRank()),
                               static_cast<std::size_t>(comm->getSize()));
  });
  if (shape.pairs.empty()) return contents;
  for (const Side side : bothSides)
    importRows<MV>(comm, side, globalIds(*maps.map(side)), snapshot);
  failTogether(*comm, [&] { contents.serialize(Archive(snapshot, Archive::Direction::Load)); });
  contents.window->completeLoading();
  contents.carryOver(shape.options, options);
  return contents;
}

}  // namespace Wing::Details

#endif
