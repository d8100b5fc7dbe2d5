// All that a history has learnt from its solves.
#ifndef WING_CONTENTS_HPP
#define WING_CONTENTS_HPP

#include "details/coarse/Wing_CoarseSpace.hpp"
#include "details/files/Wing_CheckpointFolder.hpp"
#include "details/history/Wing_ControlArchive.hpp"
#include "details/window/Wing_Probe.hpp"

namespace Wing::Details {

template <class MV>
struct Contents {
  bool needsNewWindow(const Options& from, const Options& to) const {
    return window && (from.method != to.method || from.windowSize() != to.windowSize() ||
                      from.pseudoinverseTolerance != to.pseudoinverseTolerance);
  }

  /// Keeps the pairs through a change of the options. Collective.
  void carryOver(const Options& from, const Options& to) {
    if (needsNewWindow(from, to)) {
      std::unique_ptr<Window<MV>> next;
      if (to.guesses()) {
        allocateTogether(window->kernels().comm(), [&] {
          next = std::make_unique<Window<MV>>(to, window->slots().maps(), window->columns(),
                                              to.firstWindowSize(window->mostPairs()));
        });
        next->inherit(*window);
      }
      window = std::move(next);
      state = {};
    }
    if (!window || to.deflation() == Deflate::Never) coarseSpace = {};
  }

  /// The window keeps its memory.
  void clear() {
    if (window) {
      window->clear();
      window->nullSpace() = {};
    }
    probe = {};
    coarseSpace = {};
    state = {};
  }

  /// There is a window.
  void serialize(const Archive& archive) {
    window->serialize(archive.part("window"));
    archive.field("fit", state.fit.criterion, state.fit.window, state.fit.isIndefinite);
    Details::serialize(archive.measured().part("controller"), state);
    probe.serialize(archive.measured().part("probe"), window->kernels());
    coarseSpace.serialize(archive.part("coarse"), window->kernels());
    mark.serialize(archive);
  }

  /// Null before the first vectors, and for the method "None".
  std::unique_ptr<Window<MV>> window;
  ControlState state;
  Probe<MV> probe;
  CoarseSpace<MV> coarseSpace;
  KindMark mark;
};

}  // namespace Wing::Details

#endif
