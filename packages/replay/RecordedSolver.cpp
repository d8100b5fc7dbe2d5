#include "replay/RecordedSolver.hpp"

#include "details/files/Wing_SolverRecord.hpp"
#include "replay/ParameterFile.hpp"

namespace Wing::Replay {
namespace {

using namespace Tools;
using Details::SolverRecord;

constexpr const char* toleranceKey = "Convergence Tolerance";

SolverRecord readRecord(const std::string& path) {
  const ParameterList list = readParameters(path);
  try {
    return SolverRecord::from(list);
  } catch (const std::exception& error) {
    throw std::runtime_error(path + ": " + error.what());
  }
}

/// Ours that comes nearest to the program's.
std::optional<Preconditioner> standInFor(const SolverRecord& record) {
  using P = Preconditioner;
  if (!record.hasLeftPreconditioner && !record.hasRightPreconditioner) return P::None;
  const std::pair<const char*, P> words[] = {{"MueLu", P::MueLu},
                                             {"Xpetra", P::MueLu},
                                             {"ILU", P::Ilu},
                                             {"Schwarz", P::Ilu},
                                             {"Chebyshev", P::Chebyshev}};
  for (const auto& [word, kind] : words) {
    if (record.preconditioner.find(word) != std::string::npos) return kind;
  }
  return std::nullopt;
}

/// Of most systems after the first, which starts from zero in any program.
Start usualStart(const std::map<long long, SolverRecord>& records, const Listing& listing) {
  int balance = 0;
  for (std::size_t k = listing.systems.size() > 1 ? 1 : 0; k < listing.systems.size(); ++k) {
    const auto next = records.upper_bound(listing.systems[k].number);
    if (next != records.begin()) balance += std::prev(next)->second.startsFromZero ? 1 : -1;
  }
  return balance > 0 ? Start::Zero : Start::Previous;
}

/// What the user's flags have replaced.
struct Replaced {
  bool solver;
  bool preconditioner;
};

/// Those of the recorded keys that still apply, under the user's own.
ParameterList listToReplay(ParameterList recorded, const Settings& settings, Replaced replaced) {
  const auto drop = [&](std::initializer_list<const char*> keys) {
    for (const char* key : keys) recorded.remove(key, false);
  };
  const double tolerance =
      recorded.isType<double>(toleranceKey) ? recorded.get<double>(toleranceKey) : 0;
  if (replaced.solver) recorded = ParameterList().set(toleranceKey, tolerance);
  if (replaced.preconditioner) drop({"Maximum Iterations", "Maximum Restarts"});
  // A program's status test comes with a tolerance of 1.
  if (!(tolerance > 0 && tolerance < 1)) drop({toleranceKey});
  if (settings.isToleranceChosen) {
    drop({toleranceKey, "Rel RHS Err", "Residual Scaling", "Implicit Residual Scaling",
          "Explicit Residual Scaling"});
  }
  const auto valid =
      createManager(settings.solver.name, Teuchos::parameterList())->getValidParameters();
  ParameterList list;
  for (auto item = recorded.begin(); item != recorded.end(); ++item) {
    const bool hasKeys = !valid.is_null() && valid->numParams() > 0;
    const Teuchos::ParameterEntry* const known =
        hasKeys ? valid->getEntryPtr(recorded.name(item)) : nullptr;
    if (!hasKeys || (known != nullptr &&
                     known->getAny(false).type() == recorded.entry(item).getAny(false).type()))
      list.setEntry(recorded.name(item), recorded.entry(item));
  }
  return *Details::merged(list, settings.solver.parameters);
}

}  // namespace

ParameterChanges adoptRecordedSolver(Settings& settings, const Listing& listing) {
  std::map<long long, SolverRecord> records;
  std::string firstFile;
  for (const SystemFiles& system : listing.systems) {
    if (system.solver.empty()) continue;
    if (records.empty()) firstFile = system.solver;
    records.emplace(system.number, readRecord(system.solver));
  }
  if (records.empty()) return {};

  const SolverRecord& first = records.begin()->second;
  SolverChoice& solver = settings.solver;
  if (solver.name.empty()) {
    solver.name = first.solver.empty() ? "GMRES" : first.solver;
    checkSolverName(solver.name, firstFile + ": the solver");
  }
  const Replaced replaced{
      Teuchos::StrUtils::allCaps(solver.name) != Teuchos::StrUtils::allCaps(first.solver),
      settings.preconditioner.has_value()};
  if (!solver.isLeft && !replaced.solver &&
      first.hasLeftPreconditioner != first.hasRightPreconditioner) {
    solver.isLeft = first.hasLeftPreconditioner;
  }
  if (!settings.preconditioner) {
    settings.preconditioner = standInFor(first);
    settings.recordedPreconditioner = first.preconditioner;
  }
  if (!settings.isStartChosen) settings.start = usualStart(records, listing);

  ParameterChanges changes;
  std::optional<double> loosest;
  for (const auto& [number, record] : records) {
    const ParameterList list = listToReplay(record.parameters, settings, replaced);
    if (changes.empty() || !Teuchos::haveSameValues(list, changes.rbegin()->second))
      changes[number] = list;
    if (list.isType<double>(toleranceKey))
      loosest = std::max(loosest.value_or(0), list.get<double>(toleranceKey));
  }
  solver.tolerance = loosest.value_or(solver.tolerance);
  solver.parameters = changes.begin()->second;
  changes.erase(changes.begin());
  return changes;
}

}  // namespace Wing::Replay
