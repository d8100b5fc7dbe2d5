// What lasts from solve to solve: the options, the window, and what the controller has learnt.
#ifndef WING_HISTORY_HPP
#define WING_HISTORY_HPP

#include "details/control/Wing_Controller.hpp"
#include "details/environment/Wing_Environment.hpp"
#include "details/files/Wing_LocalSystem.hpp"
#include "details/history/Wing_KeptPreconditioner.hpp"
#include "details/history/Wing_Restart.hpp"
#include "details/history/Wing_Timers.hpp"
#include "report/Wing_Saving.hpp"

namespace Wing::Details {

template <class MV>
std::string shapeText(const MV& v) {
  return shapeText(v.getGlobalLength(), v.getNumVectors());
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

template <class MV>
class History {
 public:
  explicit History(const Options& options) : requested_(options), options_(options) {}

  /// The program's.
  const Options& requested() const { return requested_; }
  /// Those in effect. WING_OPTIONS counts from the first system on.
  const Options& options() const { return options_; }
  /// Null before the first vectors, and for the method "None".
  Window<MV>* window() const { return contents_.window.get(); }
  /// Zero for a column that the window lacks.
  int pairs(std::size_t column) const {
    if (awaiting_ && column < awaiting_->pairs.size() && options_.guesses()) {
      return static_cast<int>(awaiting_->pairs[column]);
    }
    const bool exists = window() != nullptr && column < window()->columns();
    return exists ? static_cast<int>(window()->pairs(column)) : 0;
  }
  const ControlState& state() const { return contents_.state; }
  void setState(const ControlState& state) { contents_.state = state; }
  const Probe<MV>& probe() const { return contents_.probe; }
  CoarseSpace<MV>& coarseSpace() { return contents_.coarseSpace; }
  KeptPreconditioner<MV>& preconditioner() { return preconditioner_; }
  RebuildState& rebuilds() { return contents_.state.rebuilds; }
  const Timers& timers() const { return timers_; }
  Teuchos::Time& timer(Phase phase) const { return timers_.of(phase); }

  SavingEstimate& saving() { return saving_; }
  /// Null until it has one in the "Checkpoint Directory".
  std::shared_ptr<CheckpointFile>& checkpointFile() { return checkpointFile_; }
  void setMark(const KindMark& mark) { contents_.mark = mark; }

  /// Zero unless "Match History" has given it a kind of system, which records in its own `folder`.
  long long kindNumber() const { return kindNumber_; }
  void setKind(long long number, const std::string& folder) {
    kindNumber_ = number;
    folderOfKind_ = folder;
  }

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

  /// Makes window() suit x and b; a new layout starts an empty one. That is smaller, or null, where
  /// the solver's vectors would not fit beside it. Returns false, and changes nothing, where x and
  /// b do not fit each other. Collective.
  bool bind(const MV& x, const MV& b, std::size_t solverVectors) {
    checkIsFree();
    Slots<MV>* const slots = window() != nullptr ? &window()->slots() : nullptr;
    if (slots && slots->hasSeen(Side::Solution, x) && slots->hasSeen(Side::RightHandSide, b)) {
      return true;
    }
    if (x.getNumVectors() != b.getNumVectors() || x.getNumVectors() == 0) return false;
    if (!options_.guesses()) return x.getMap()->isCompatible(*b.getMap());
    const auto comm = b.getMap()->getComm();
    const bool fits =
        slots && slots->fits(Side::Solution, x) && slots->fits(Side::RightHandSide, b);
    const int own[] = {fits ? 0 : 1, fits && slots->maps().isCongruent(*comm) ? 0 : 1};
    int misfits[2] = {};
    Teuchos::reduceAll(*comm, Teuchos::REDUCE_MAX, 2, own, misfits);
    if (misfits[0] == 0) {
      window()->follow(x, b, /*hasOtherRanks=*/misfits[1] != 0);
      return true;
    }
    if (!x.getMap()->isCompatible(*b.getMap())) return false;
    const Checkpoint* const checkpoint = awaiting_ ? awaiting_->checkpoint.get() : nullptr;
    if (!isShared(checkpoint, *comm)) {
      throw std::runtime_error("Wing: the ranks have not all loaded the same checkpoint.");
    }
    const Maps maps(x.getMap(), b.getMap());
    if (checkpoint != nullptr) {
      namingCheckpoint(Archive::Direction::Load, checkpoint->path(),
                       [&] { restore(*checkpoint, maps, b.getNumVectors()); });
      awaiting_.reset();
      return true;
    }
    contents_.window.reset();  // first, so that two windows never exist at once
    reset();
    allocateWindow(maps, b.getNumVectors(), solverVectors);
    return true;
  }

  /// Throws where configure() would refuse these options.
  void checkAllows(const Options& requested) const {
    if (contents_.needsNewWindow(options_, inEffect(requested))) checkIsFree();
  }

  /// Changes the program's options, and carries the pairs over. Collective.
  void configure(const Options& requested) {
    checkAllows(requested);
    const Options options = inEffect(requested);
    if (contents_.needsNewWindow(options_, options)) claim_.reset();
    contents_.carryOver(options_, options);
    requested_ = requested;
    options_ = options;
  }

  /// Before each system, with those of its ranks.
  void follow(const Overrides& overrides) {
    if (&overrides == overrides_ || isInSolve()) return;
    const Options options = overrides.appliedTo(requested_);
    if (contents_.needsNewWindow(options_, options)) {  // its ranks are others, and may be absent
      contents_ = {};
      claim_.reset();
    }
    overrides_ = &overrides;
    options_ = options;
  }

  /// A solve under way needs its pairs, so they go when it ends.
  void reset() {
    isResetDue_ = isInSolve();
    if (isResetDue_) return;
    contents_.clear();
    preconditioner_.builtFor = {};
    awaiting_.reset();
    claim_.reset();
  }

  /// Safe on one rank alone: the next system has another map, so bind() asks all ranks.
  void freeIfMapIsGone() {
    if (window() == nullptr || !window()->slots().maps().isGone() || checkpointFile_) return;
    contents_ = {};
    claim_.reset();
  }

  void save(const std::string& path) {
    checkIsFree();
    namingCheckpoint(Archive::Direction::Save, path, [&] {
      if (options_.findsKind() && window() == nullptr && !awaiting_ &&
          holdsPairs<MV>(path, options_)) {
        throw std::runtime_error(
            "it holds pairs, and under \"Match History\" a solver has no history until its first "
            "solve. Save after a solve, or keep the getInitialGuess() of one");
      }
      awaiting_ ? awaiting_->checkpoint->copyTo(path) : saveContents(contents_, options_, path);
    });
  }

  /// Without a window it knows neither its rows nor the other ranks, and bind() reads the vectors.
  void load(const std::string& path) {
    checkIsFree();
    namingCheckpoint(Archive::Direction::Load, path, [&] {
      std::unique_ptr<const Checkpoint> checkpoint;
      const auto open = [&] {
        checkpoint = std::make_unique<Checkpoint>(path, scalarFormat<MV>());
      };
      if (window() == nullptr) {
        open();
        checkpoint->checkRowsIfSmall();
        std::vector<std::size_t> pairs = shapeIn(*checkpoint, options_).pairs;
        awaiting_ = {std::move(checkpoint), std::move(pairs)};
        return;
      }
      const Maps maps = window()->slots().maps();
      failTogether(*maps.comm(), open);
      if (!isShared(checkpoint.get(), *maps.comm())) {
        throw std::runtime_error("the ranks have found different files");
      }
      restore(*checkpoint, maps, window()->columns());
    });
  }

  Settings settings(const CostModel& costs) const {
    return {options_.method->kind,
            options_.refresh(),
            options_.deflation(),
            static_cast<std::size_t>(options_.windowSize()),
            options_.chosenWindowSize.has_value(),
            window() != nullptr ? window()->mostPairs() : 0,
            window() != nullptr ? window()->capacity() : 0,
            costs};
  }

  // From here to checkDefiniteness(), all is collective, needs a window, and overwrites its
  // scratch.

  /// Gives a window of corrections the fit and the size of the plan.
  void adopt(const Plan& plan, const Operators<MV>& a) {
    if (window()->holds() == Pairs::Solutions) return;
    const bool wasExact = window()->needs().exactPairs;
    window()->adopt(fitFor(plan.criterion), plan.window);
    if (window()->needs().exactPairs && !wasExact && a.apply &&
        options_.refresh() != Refresh::Never) {
      refresh(a);
    }
  }

  void refresh(const Operators<MV>& a) {
    const Teuchos::TimeMonitor monitor(timer(Phase::Refresh));
    window()->refresh(a);
  }

  /// Where the caller or the window calls for it whatever the residual will be. Says whether it
  /// has.
  bool refreshIfOrdered(const Plan& plan, const Operators<MV>& a) {
    const bool isOrdered = a.apply && plan.activity == Activity::Guess &&
                           window()->mostPairs() > 0 && window()->needs().probe &&
                           (options_.refresh() == Refresh::Always || window()->awaitsRefresh());
    if (isOrdered) refresh(a);
    return isOrdered;
  }

  /// Whether the guesses are to be held against what the fit expects of them.
  bool detectsChange() const {
    return options_.refresh() == Refresh::Automatic && window()->needs().probe;
  }

  typename Probe<MV>::Result runProbe(const Plan& plan, const Operators<MV>& a) {
    const Teuchos::TimeMonitor monitor(timer(Phase::Guard));
    const bool needsCosts = plan.probesOperator && options_.method->kind == MethodKind::Automatic;
    const auto result = contents_.probe.run(a, *window(), needsCosts);
    if (result.hasOtherDecoupledRows) coarseSpace().forgetModes();
    return result;
  }

  /// After a store.
  Definiteness checkDefiniteness(const Plan& plan, const Operators<MV>& a) {
    const bool checks =
        a.apply && plan.checksDefiniteness && window()->criterion() == Criterion::Energy;
    return checks ? window()->checkDefiniteness(a.apply) : Definiteness::NotChecked;
  }

  void noteSkippedSolve() {
    for (std::size_t j = 0; j < window()->columns(); ++j) {
      PreviousSolution& previous = window()->previous(j);
      if (previous.last) previous.last->isLatest = false;
    }
  }

  /// Writes the system, if the options ask for it, and then returns the recording. `matrix` may be
  /// null. Collective.
  std::shared_ptr<Recording> record(const OperatorOf<MV>* matrix, const MV& b) {
    if (!options_.records()) return nullptr;
    const RecordingPlace place = placeOfRecording();
    if (!recording_ || !(recording_->place() == place)) {
      recording_.reset();
      recording_ = std::make_shared<Recording>(place);
    }
    if (!recording_->isStopped())
      recording_->write(*b.getMap()->getComm(), [&] { return localSystem(matrix, b); });
    return recording_->isStopped() ? nullptr : recording_;
  }

 private:
  using Maps = typename Window<MV>::Maps;

  /// A checkpoint that was loaded before the first system.
  struct Awaiting {
    std::unique_ptr<const Checkpoint> checkpoint;
    std::vector<std::size_t> pairs;
  };

  Options inEffect(const Options& requested) const {
    return overrides_ != nullptr ? overrides_->appliedTo(requested) : requested;
  }

  RecordingPlace placeOfRecording() const {
    const std::string& directory = options_.recordDirectory;
    const bool hasAskedForKinds = !options_.followsSolver() || options_.isImposed;
    if (kindNumber_ != 0 && hasAskedForKinds) return {directory + '/' + folderOfKind_};
    return {directory, kindNumber_ != 0 || directory != requested_.recordDirectory, folderOfKind_};
  }

  void checkIsFree() const {
    if (isInSolve()) throw std::logic_error("Wing: a solve that is under way uses this history.");
  }

  static bool isShared(const Checkpoint* checkpoint, const Teuchos::Comm<int>& comm) {
    return isSameOnAllRanks(comm, checkpoint != nullptr ? checkpoint->fingerprint() : 0);
  }

  void allocateWindow(const Maps& maps, std::size_t columns, std::size_t solverVectors) {
    for (std::size_t pairs = options_.firstWindowSize(0); pairs > 0; pairs /= 2) {
      try {
        return allocateTogether(maps.comm().get(), [&] {
          contents_.window = std::make_unique<Window<MV>>(options_, maps, columns, pairs);
          window()->slots().setSolverVectors(solverVectors);
          window()->slots().checkRoomForSolver();
        });
      } catch (const OutOfMemory&) {
        contents_.window.reset();
      }
    }
  }

  void restore(const Checkpoint& checkpoint, const Maps& maps, std::size_t columns) {
    contents_ = loadContents<MV>(checkpoint, options_, maps, columns);
    preconditioner_.builtFor = {};
    claim_.reset();
  }

  Options requested_;
  const Overrides* overrides_ = nullptr;
  Options options_;
  Contents<MV> contents_;
  KeptPreconditioner<MV> preconditioner_;
  std::optional<Awaiting> awaiting_;
  std::shared_ptr<Recording> recording_;
  long long kindNumber_ = 0;
  std::string folderOfKind_;
  std::shared_ptr<CheckpointFile> checkpointFile_;
  SavingEstimate saving_;
  Timers timers_;
  std::weak_ptr<const Holder> claim_;
  bool isResetDue_ = false;
};

}  // namespace Wing::Details

#endif
