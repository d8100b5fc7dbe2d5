// What lasts from solve to solve: the options, the window, and what the controller has learnt.
#ifndef WING_HISTORY_HPP
#define WING_HISTORY_HPP

#include <sstream>

#include "details/control/Wing_Controller.hpp"
#include "details/files/Wing_Recorder.hpp"
#include "details/subspace/coarse/Wing_CoarseSpace.hpp"
#include "details/subspace/history/Wing_Timers.hpp"
#include "details/subspace/window/Wing_PreconditionerProbe.hpp"
#include "details/subspace/window/Wing_RowScales.hpp"
#include "details/subspace/window/Wing_Window.hpp"

namespace Wing::Details {

template <class MV>
std::string shapeText(const MV& v) {
  return std::to_string(v.getGlobalLength()) + " x " + std::to_string(v.getNumVectors());
}

template <class MV>
std::invalid_argument misfitError(const MV& x, const MV& b) {
  const bool sameShape = shapeText(x) == shapeText(b);
  return std::invalid_argument(
      "Wing: x (" + shapeText(x) + ") and b (" + shapeText(b) + ") do not fit: they need " +
      (sameShape ? "the same number of rows on each rank." : "the same rows and columns."));
}

/// Who works in the spare slots of the window.
enum class Holder {
  Caller,  ///< of InitialGuess, between form() and update()
  Solve    ///< a wrapped solver, which a solver nested in it must not disturb
};

/// The right to the spare slots. It ends with its last copy.
using Claim = std::shared_ptr<const Holder>;

/// Whether to look for rows that hold boundary values: the last look found some, or a solve from a
/// guess has failed since.
struct DirichletRowDetection {
  bool expectsPresets = true;  ///< among this rank's rows
  bool expectsDecoupled = false;
};

template <class MV>
class History {
 public:
  explicit History(Options options) : options_(std::move(options)) {}

  const Options& options() const { return options_; }
  /// Null before the first vectors, and for the method "None".
  Window<MV>* window() const { return window_.get(); }
  /// Zero for a column that the window lacks.
  int pairs(std::size_t column) const {
    return window_ && column < window_->columns() ? static_cast<int>(window_->pairs(column)) : 0;
  }
  const ControlState& state() const { return state_; }
  void setState(const ControlState& state) { state_ = state; }
  /// Of the last preconditioner that was probed.
  Preconditioning preconditioning() const { return preconditioning_; }
  void setPreconditioning(Preconditioning kind) { preconditioning_ = kind; }
  DirichletRowDetection& dirichletRows() { return dirichletRows_; }
  RowScales<MV>& rowScales() { return rowScales_; }
  CoarseSpace<MV>& coarseSpace() { return *coarseSpace_; }
  Teuchos::Time& timer(Phase phase) const { return timers_.of(phase); }

  /// Voids a caller's claim, as new vectors, another method and reset() do too.
  Claim claim(Holder holder) {
    checkIsFree();
    Claim claim(new Holder(holder), [this](const Holder* ended) {
      if (*ended == Holder::Solve && isResetDue_) reset();
      delete ended;
    });
    claim_ = claim;
    return claim;
  }
  bool honours(const Claim& claim) const { return claim_.lock() == claim; }
  bool isInSolve() const {
    const Claim claim = claim_.lock();
    return claim && *claim == Holder::Solve;
  }

  /// Makes window() suit x and b; a new layout starts an empty one. Returns false, and changes
  /// nothing, where x and b do not fit each other. Collective.
  bool bind(const MV& x, const MV& b) {
    checkIsFree();
    if (window_ && window_->slots().fits(Side::Solution, x) &&
        window_->slots().fits(Side::RightHandSide, b)) {
      return true;
    }
    if (x.getNumVectors() != b.getNumVectors() || x.getNumVectors() == 0 ||
        !x.getMap()->isCompatible(*b.getMap())) {
      return false;
    }
    if (!options_.guesses()) return true;
    window_.reset();  // first, so that two windows never exist at once
    reset();
    window_ = std::make_unique<Window<MV>>(options_, x.getMap(), b.getMap(), b.getNumVectors());
    return true;
  }

  /// Throws where configure() would refuse these options.
  void checkAllows(const Options& options) const {
    if (needsNewWindow(options)) checkIsFree();
  }

  /// Changes the options, and carries the pairs over. Collective.
  void configure(const Options& options) {
    checkAllows(options);
    if (needsNewWindow(options)) {
      window_ = options.guesses() ? std::make_unique<Window<MV>>(options, *window_) : nullptr;
      claim_.reset();
      state_ = {};
      dirichletRows_ = {};
    }
    options_ = options;
    if (!window_ || options.deflation() == Deflate::Never) coarseSpace_.emplace();
  }

  /// A solve under way needs its pairs, so they go when it ends.
  void reset() {
    isResetDue_ = isInSolve();
    if (isResetDue_) return;
    if (window_) {
      window_->clear();
      window_->nullSpace() = {};
    }
    rowScales_ = {};
    coarseSpace_.emplace();
    state_ = {};
    dirichletRows_ = {};
    claim_.reset();
  }

  Settings settings(const CostModel& costs) const {
    return {options_.method->kind,
            options_.refresh(),
            options_.deflation(),
            static_cast<std::size_t>(options_.windowSize()),
            options_.chosenWindowSize.has_value(),
            window_ ? window_->mostPairs() : 0,
            window_ ? window_->capacity() : 0,
            costs};
  }

  void noteSkippedSolve() {
    for (std::size_t j = 0; j < window_->columns(); ++j) {
      PreviousSolution& previous = window_->previous(j);
      if (previous.last) previous.last->isLatest = false;
    }
  }

  /// Writes the system, if the options ask for it. `matrix` may be null. Collective.
  void record(const OperatorOf<MV>* matrix, const MV& b) {
    if (options_.recordDirectory.empty()) return;
    if (!recording_ || recording_->directory() != options_.recordDirectory) {
      recording_.emplace(options_.recordDirectory);
    }
    if (recording_->isStopped()) return;
    recording_->write(*b.getMap()->getComm(), [&] { return localSystem(matrix, b); });
  }

 private:
  void checkIsFree() const {
    if (isInSolve()) throw std::logic_error("Wing: a solve that is under way uses this history.");
  }

  bool needsNewWindow(const Options& options) const {
    return window_ &&
           (options.method != options_.method || options.windowSize() != options_.windowSize() ||
            options.pseudoinverseTolerance != options_.pseudoinverseTolerance);
  }

  Options options_;
  std::unique_ptr<Window<MV>> window_;
  ControlState state_;
  Preconditioning preconditioning_ = Preconditioning::General;
  DirichletRowDetection dirichletRows_;
  RowScales<MV> rowScales_;
  std::optional<CoarseSpace<MV>> coarseSpace_{std::in_place};
  std::optional<Recording> recording_;
  Timers timers_;
  std::weak_ptr<const Holder> claim_;
  bool isResetDue_ = false;
};

}  // namespace Wing::Details

#endif
