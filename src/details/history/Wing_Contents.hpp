// All that a history has learnt from its solves.
#ifndef WING_CONTENTS_HPP
#define WING_CONTENTS_HPP

#include "details/coarse/Wing_CoarseSpace.hpp"
#include "details/history/Wing_StateTransfer.hpp"
#include "details/window/Wing_RowScales.hpp"
#include "details/window/Wing_Window.hpp"

namespace Wing::Details {

/// Whether to look for rows that hold boundary values: the last look found some, or a solve from a
/// guess has failed since.
struct DirichletRowDetection {
  bool expectsPresets = true;  ///< among this rank's rows
  bool expectsDecoupled = false;
};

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
      dirichletRows = {};
    }
    if (!window || to.deflation() == Deflate::Never) coarseSpace = {};
  }

  /// The window keeps its memory.
  void clear() {
    if (window) {
      window->clear();
      window->nullSpace() = {};
    }
    rowScales = {};
    coarseSpace = {};
    state = {};
    dirichletRows = {};
  }

  /// There is a window.
  void transfer(const Archive& archive) {
    window->transfer(archive.part("window"));
    Details::transfer(archive.part("controller"), state);
    archive.field("preconditioning", preconditioning);
    archive.ownField("expectsPresets", dirichletRows.expectsPresets);
    archive.field("expectsDecoupled", dirichletRows.expectsDecoupled);
    rowScales.transfer(archive.part("rowScales"), window->slots());
    coarseSpace.transfer(archive.part("coarse"), window->kernels());
  }

  /// Null before the first vectors, and for the method "None".
  std::unique_ptr<Window<MV>> window;
  ControlState state;
  /// Of the last preconditioner that was probed.
  Preconditioning preconditioning = Preconditioning::General;
  DirichletRowDetection dirichletRows;
  RowScales<MV> rowScales;
  CoarseSpace<MV> coarseSpace;
};

}  // namespace Wing::Details

#endif
