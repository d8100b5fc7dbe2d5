// All that an InitialGuess holds. The decorator works on this directly.
#ifndef WING_GUESSSTATE_HPP
#define WING_GUESSSTATE_HPP

#include <sstream>

#include "guess/Wing_History.hpp"
#include "guess/Wing_Recorder.hpp"
#include "guess/Wing_RowScales.hpp"
#include "guess/Wing_Steering.hpp"
#include "guess/Wing_Timers.hpp"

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

template <class MV>
class GuessState {
 public:
  explicit GuessState(Options options) : options_(std::move(options)) {}

  const Options& options() const { return options_; }
  /// Null before the first vectors, and for the method "None".
  History<MV>* history() const { return history_.get(); }

  /// Makes history() suit x and b; a new layout starts an empty one. Returns false, and changes
  /// nothing, where x and b do not fit each other. Collective.
  bool bind(const MV& x, const MV& b) {
    if (history_ && history_->window().fits(Side::Solution, x) &&
        history_->window().fits(Side::RightHandSide, b)) {
      return true;
    }
    if (x.getNumVectors() != b.getNumVectors() || x.getNumVectors() == 0 ||
        !x.getMap()->isCompatible(*b.getMap())) {
      return false;
    }
    if (!options_.guesses()) return true;
    history_.reset();  // first, so that two windows never exist at once
    reset();
    history_ = std::make_unique<History<MV>>(options_, x.getMap(), b.getMap(), b.getNumVectors());
    return true;
  }

  /// Changes the options, and carries the pairs over. Collective.
  void configure(const Options& options) {
    if (history_ &&
        (options.method != options_.method || options.windowSize() != options_.windowSize() ||
         options.pseudoinverseTolerance != options_.pseudoinverseTolerance)) {
      history_ = options.guesses() ? std::make_unique<History<MV>>(options, *history_) : nullptr;
      awaitsUpdate = false;
      steering = {};
    }
    options_ = options;
  }

  void reset() {
    if (history_) history_->clear();
    rowScales = {};
    steering = {};
    awaitsUpdate = false;
  }

  /// Whether to refresh before the fit, whatever the residual will be.
  bool mustRefresh() const {
    return history_->mostPairs() > 0 && needsRightHandSides() &&
           (options_.refresh() == Refresh::Always || history_->awaitsRefresh());
  }

  bool watchesStaleness() const {
    return options_.refresh() == Refresh::Automatic && needsRightHandSides();
  }

  /// Whether this solve leaves the history alone. A method without dot products needs equal steps,
  /// and so every pair.
  bool sitsOut() {
    if (!needsRightHandSides() || !steering.backOff.sitsOut()) return false;
    for (std::size_t j = 0; j < history_->columns(); ++j) {
      Trail& trail = history_->trail(j);
      if (trail.last) trail.last->isLatest = false;
    }
    return true;
  }

  bool expectsChange() const {
    return options_.refresh() == Refresh::Always || steering.refresh.isDrifting();
  }

  void refresh(const Multiply<MV>& multiply) {
    const Teuchos::TimeMonitor monitor(*timers.refresh);
    history_->refresh(multiply);
  }

  WindowSizes windowSizes() const {
    return {history_->mostPairs(), history_->capacity(),
            static_cast<std::size_t>(options_.windowSize())};
  }

  /// Sets the fit and the window for a wrapped solve. Collective.
  void prepare(const WorkModel& work, const Multiply<MV>& multiply) {
    if (options_.method->pairs == Pairs::Solutions) return;
    const bool chooses = options_.method->choosesFit && options_.deflation() != Deflate::Always;
    adopt(chooses ? steering.automatic.choose(work, windowSizes())
                  : steering.automatic.withoutCounts(windowSizes()),
          &multiply);
  }

  /// The same for a fit from zero, by a caller whose solves Wing does not see. `multiply` is null
  /// without the matrix.
  void prepareAlone(const Multiply<MV>* multiply) {
    if (options_.method->pairs == Pairs::Solutions) return;
    history_->restoreSolutions();
    Strategy strategy = steering.automatic.withoutCounts(windowSizes());
    if (multiply == nullptr && options_.method->choosesFit) {
      strategy.criterion = Criterion::Residual;
      if (!options_.chosenWindowSize) strategy.capacity = smallWindowSize;
    }
    adopt(strategy, multiply);
  }

  /// Call after a store. Collective.
  void watchDefiniteness(const Multiply<MV>& multiply) {
    if (!history_->needs().adjointProducts || !steering.automatic.seeksIndefiniteness()) return;
    if (const auto verdict = history_->provesIndefinite(multiply)) {
      steering.automatic.noteVerdict(*verdict);
    }
  }

  /// Writes the system, if the options ask for it. `matrix` may be null. Collective.
  void record(const OperatorOf<MV>* matrix, const MV& b) {
    if (options_.recordDirectory.empty()) return;
    if (!recording_ || recording_->directory() != options_.recordDirectory) {
      recording_.emplace(options_.recordDirectory);
    }
    if (!recording_->isStopped()) recording_->write(*b.getMap()->getComm(), localSystem(matrix, b));
  }

  Steering steering;
  RowScales<MV> rowScales;
  Timers timers;
  /// The spare slots hold the b of a form().
  bool awaitsUpdate = false;
  /// A solve is using the spare slots, so a solver nested in it must keep out.
  bool inUse = false;

 private:
  void adopt(Strategy strategy, const Multiply<MV>* multiply) {
    const bool wasExact = history_->needs().exactPairs;
    history_->adopt(fitFor(strategy.criterion), strategy.capacity);
    if (history_->needs().exactPairs && !wasExact && multiply != nullptr &&
        options_.refresh() != Refresh::Never) {
      refresh(*multiply);
    }
  }

  bool needsRightHandSides() const { return history_->needs().probe.has_value(); }

  Options options_;
  std::unique_ptr<History<MV>> history_;
  std::optional<Recording> recording_;
};

}  // namespace Wing::Details

#endif
