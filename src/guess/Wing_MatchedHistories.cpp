#include "guess/Wing_MatchedHistories.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <list>

#include "details/control/Wing_Constants.hpp"
#include "details/trilinos/Wing_Collectives.hpp"
#include "guess/Wing_NamedHistories.hpp"

namespace Wing::Details {
namespace {

using Kind = std::shared_ptr<SystemKind>;

struct KnownKinds {
  std::list<Kind> byLastUse;  ///< the latest first
  long long lastNumber = 0;
  long long solves = 0;
};

KnownKinds& knownKinds() {
  std::any& place = matchedHistories();
  return place.has_value() ? std::any_cast<KnownKinds&>(place) : place.emplace<KnownKinds>();
}

std::string optionsOf(const SystemKind& kind) {
  return kind.history.guess.has_value() ? toString(*kind.history.options) : kind.options;
}

/// A program may make its maps anew for each solve, so a kind must also be overdue.
bool hasLostItsMesh(const SystemKind& kind, long long solve) {
  const auto turns = static_cast<long long>(kind.keepsItsMap ? 0 : Constants::mostKindsInTurn);
  return kind.map.strong_count() == 0 && solve - kind.lastSolve > 2 * kind.longestAbsence + turns;
}

/// The kinds themselves stay, so that one which returns has learnt how long it may be absent.
void freeLostMeshes(KnownKinds& known, const KindQuery& query) {
  for (const Kind& kind : known.byLastUse) {
    // Besides this list: the asking solver, which is leaving it, and its query.
    const bool isHeld = kind.use_count() > (kind == query.last ? 3 : 1);
    if (isHeld || kind->traits.layout == query.traits.layout ||
        !hasLostItsMesh(*kind, known.solves))
      continue;
    kind->options = optionsOf(*kind);
    kind->history = {};
  }
}

Kind nearestKind(std::list<Kind> candidates, const KindQuery& query) {
  if (query.needsNewKind) return nullptr;
  if (query.last) candidates.push_back(query.last);
  const std::string options = toString(query.options);
  Kind nearest;
  double least = Constants::distanceOfAnotherKind;
  for (const Kind& kind : candidates) {
    if (!(kind->traits == query.traits)) continue;
    const double gap = distance(query.signature, kind->recent);
    if (gap >= least || optionsOf(*kind) != options) continue;
    least = gap;
    nearest = kind;
  }
  return nearest;
}

void markUsed(KnownKinds& known, const Kind& kind) {
  known.byLastUse.remove(kind);
  known.byLastUse.push_front(kind);
  if (known.byLastUse.size() > Constants::mostKinds) known.byLastUse.pop_back();
}

}  // namespace

Match matchKind(const Teuchos::Comm<int>& comm, const KindQuery& query) {
  KnownKinds& known = knownKinds();
  ++known.solves;
  freeLostMeshes(known, query);
  Kind kind = nearestKind(known.byLastUse, query);
  const bool isFarFromAll = !kind && !query.needsNewKind;
  if (kind && kind->isUntried &&
      distance(query.signature, kind->recent) > Constants::distanceOfFirstStep) {
    kind = nullptr;
  }

  // A rank that also solves on other communicators may have dropped what the rest still have.
  const long long choice = kind ? kind->number : 0;
  const bool isFreed = kind && !kind->history.guess.has_value();
  const long long own[] = {choice, -choice, known.lastNumber, isFreed ? 1 : 0};
  long long most[4] = {};
  Teuchos::reduceAll(comm, Teuchos::REDUCE_MAX, 4, own, most);
  if (most[0] != -most[1]) known.byLastUse.remove(std::exchange(kind, nullptr));
  if (kind && most[3] > 0) kind->history = query.createHistory(kind->number);
  const auto newKind = [&, number = most[2] + 1](Signatures recent) {
    known.lastNumber = number;
    Kind made = std::make_shared<SystemKind>(
        SystemKind{query.traits, number, std::move(recent), query.createHistory(number), ""});
    made->lastSolve = known.solves;
    return made;
  };

  std::optional<TwoKinds> two = kind ? splitByKind(kind->recent, query.signature) : std::nullopt;
  if (two) {
    markUsed(known, newKind(std::move(two->ofOthers)));
    kind->recent = std::move(two->ofNext);
  }
  if (!kind) kind = newKind({});
  kind->isUntried = isFarFromAll;
  kind->keepsItsMap = query.map.shares_resource(kind->map);
  kind->map = query.map.create_weak();
  kind->longestAbsence = std::max(kind->longestAbsence, known.solves - kind->lastSolve - 1);
  kind->lastSolve = known.solves;
  if (kind->recent.size() == Constants::solvesToFindPattern)
    kind->recent.erase(kind->recent.begin());
  kind->recent.push_back(query.signature);
  markUsed(known, kind);
  return {kind, two.has_value()};
}

std::string folderOfKind(const Teuchos::Comm<int>& comm, long long number) {
  // Communicators without a common rank count their kinds apart. Only their first rank writes.
  const WorldPlace world = worldPlace();
  const bool isPart = comm.getSize() < world.ranks;
  return "history-" + std::to_string(number) +
         (isPart ? "-rank-" + std::to_string(world.rank) : "");
}

}  // namespace Wing::Details
