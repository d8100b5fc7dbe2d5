// What a solve reads from the "Checkpoint Directory", and writes there.
#ifndef WING_CHECKPOINTING_HPP
#define WING_CHECKPOINTING_HPP

#include "details/solve/Wing_Records.hpp"

namespace Wing::Details {

inline KindMark markOf(const Options& options, const SolverState& solver) {
  if (!options.findsKind() || !solver.kind) return {};
  return {solver.kind->traits.layout, solver.kind->recent.back()};
}

/// Gives the history its file, and loads that unless it has pairs. Collective, and so are its
/// errors.
template <class MV>
void resumeFromCheckpoint(System<MV>& system, History<MV>& history, const SolverState& solver) {
  const Options& options = history.options();
  std::shared_ptr<CheckpointFile>& file = history.checkpointFile();
  if (options.checkpointDirectory.empty() || !options.guesses()) return file.reset();
  const MV& b = system.b();
  const std::string stem = (options.history.empty() ? solverNameOf(system) : options.history) +
                           '-' + std::to_string(b.getGlobalLength()) + 'x' +
                           std::to_string(b.getNumVectors()) +
                           (options.isTransposed ? "-transposed" : "");
  if (file && file->query.directory == options.checkpointDirectory && file->query.stem == stem)
    return;
  file.reset();
  const auto save = [&history](const std::string& path) {
    if (history.window() != nullptr) history.save(path);
  };
  const auto comm = b.getMap()->getComm();
  const auto taken = takeCheckpointFile(*comm, {options.checkpointDirectory, stem,
                                                markOf(options, solver), scalarFormat<MV>(), save});
  if (taken->existed && history.window() == nullptr && history.pairs(0) == 0) {
    failTogether(*comm, [&] { history.load(taken->path); });
  }
  file = taken;
}

/// After a solve. Collective.
template <class MV>
void saveIfDue(History<MV>& history, const SolverState& solver) {
  CheckpointFile* const file = history.checkpointFile().get();
  if (file == nullptr) return;
  history.setMark(markOf(history.options(), solver));
  const int interval = history.options().checkpointInterval;
  if (interval > 0 && ++file->solves % interval == 0) file->save();
}

}  // namespace Wing::Details

#endif
