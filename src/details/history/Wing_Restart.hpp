// The contents of a history into a checkpoint, and back.
#ifndef WING_RESTART_HPP
#define WING_RESTART_HPP

#include <Teuchos_DefaultSerialComm.hpp>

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
  void transfer(const Archive& archive) {
    archive.field("pairs", pairs);
    if (pairs.empty()) return;
    archive.field("firstCapacity", firstCapacity);
    transferWindowOptions(archive.part("options"), options);
  }

  Options options;
  std::vector<std::size_t> pairs{};  ///< of each column
  std::size_t firstCapacity = 0;
};

inline WindowShape shapeIn(const Checkpoint& checkpoint, const Options& options) {
  Snapshot lists{checkpoint.shared(), {}, {}};
  WindowShape shape{options};
  shape.transfer(Archive(lists, Archive::Direction::Load));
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
    shape.transfer(archive);
    return writeCheckpoint(Teuchos::SerialComm<int>(), path, scalarFormat<MV>(), {}, snapshot);
  }
  Window<MV>& window = *contents.window;
  const auto& xMap = *window.slots().map(Side::Solution);
  const auto comm = window.slots().maps().comm();
  RowIds ids;
  failTogether(*comm, [&] {
    for (std::size_t j = 0; j < window.columns(); ++j) shape.pairs.push_back(window.pairs(j));
    shape.firstCapacity = window.slots().firstCapacity();
    shape.transfer(archive);
    contents.transfer(archive);
    if (xMap.isDistributed() || comm->getRank() == 0) {
      ids = {globalIds(xMap), globalIds(*window.slots().map(Side::RightHandSide))};
    }
  });
  writeCheckpoint(*comm, path, scalarFormat<MV>(), ids, snapshot);
}

/// For systems on these maps, under `options`. Collective, and so are its errors.
template <class MV>
Contents<MV> loadContents(const Checkpoint& checkpoint, const Options& options,
                          const typename Window<MV>::Maps& maps, std::size_t columns) {
  const auto& comm = maps.comm();
  const auto& xMap = maps.map(Side::Solution);
  const auto& bMap = maps.map(Side::RightHandSide);
  Contents<MV> contents;
  WindowShape shape{options};
  failTogether(*comm, [&] {
    shape = shapeIn(checkpoint, options);
    if (shape.pairs.empty()) {
      contents.window =
          std::make_unique<Window<MV>>(options, maps, columns, options.firstWindowSize(0));
      return;
    }
    if (checkpoint.rows() != xMap->getGlobalNumElements() || shape.pairs.size() != columns) {
      throw std::runtime_error("it is for another size: its vectors are " +
                               shapeText(checkpoint.rows(), shape.pairs.size()) +
                               ", but those of the system are " +
                               shapeText(xMap->getGlobalNumElements(), columns));
    }
    Snapshot snapshot = checkpoint.read(*comm, {globalIds(*xMap), globalIds(*bMap)});
    contents.window = std::make_unique<Window<MV>>(
        shape.options, maps, columns,
        std::clamp<std::size_t>(shape.firstCapacity, 1,
                                static_cast<std::size_t>(shape.options.windowSize())));
    contents.transfer(Archive(snapshot, Archive::Direction::Load));
  });
  contents.window->completeLoading();
  contents.carryOver(shape.options, options);
  return contents;
}

}  // namespace Wing::Details

#endif
