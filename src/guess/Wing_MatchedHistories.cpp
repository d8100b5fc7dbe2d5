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

bool isOverdue(const SystemKind& kind, long long solve, std::size_t slack) {
  return solve - kind.lastSolve > 2 * kind.longestAbsence + static_cast<long long>(slack);
}

/// A program may make its maps anew for each solve, so a kind must also be overdue.
bool hasLostItsMesh(const SystemKind& kind, long long solve) {
  return kind.map.strong_count() == 0 &&
         isOverdue(kind, solve, kind.keepsItsMap ? 0 : Constants::mostKindsInTurn);
}

/// By another solver than the one that asks.
bool isHeld(const Kind& kind, const KindQuery& query) {
  // Besides the list of all: the asking solver, and its query.
  return kind.use_count() > (kind == query.last ? 3 : 1);
}

/// The kinds themselves stay, so that one which returns has learnt how long it may be absent.
void freeLostMeshes(KnownKinds& known, const KindQuery& query) {
  for (const Kind& kind : known.byLastUse) {
    if (isHeld(kind, query) || kind->traits.layout == query.traits.layout ||
        !hasLostItsMesh(*kind, known.solves))
      continue;
    kind->options = optionsOf(*kind);
    kind->history = {};
  }
}

/// A preconditioner is large, and keeps its matrix and its mesh alive.
void releaseIdlePreconditioners(const KnownKinds& known, const KindQuery& query) {
  for (const Kind& kind : known.byLastUse) {
    if (!isHeld(kind, query) && kind->history.guess.has_value() &&
        isOverdue(*kind, known.solves, Constants::mostKinds))
      kind->history.releasePreconditioner();
  }
}

bool fitsKind(const SystemKind& kind, const KindQuery& query) {
  return kind.traits == query.traits && optionsOf(kind) == toString(query.options);
}

Kind nearestKind(const std::list<Kind>& candidates, const KindQuery& query) {
  Kind nearest;
  double least = Constants::distanceOfAnotherKind;
  for (const Kind& kind : candidates) {
    if (!(kind->traits == query.traits)) continue;
    const double gap = distance(query.signature, kind->recent);
    if (gap >= least || !fitsKind(*kind, query)) continue;
    least = gap;
    nearest = kind;
  }
  return nearest;
}

/// What one rank makes of a system.
struct KindChoice {
  Kind kind;  ///< null for a new one
  bool isFarFromAll = false;
  bool maySplit = true;
};

KindChoice chooseAmongAll(const KnownKinds& known, const KindQuery& query) {
  if (query.needsNewKind) return {};
  std::list<Kind> candidates = known.byLastUse;
  if (query.last) candidates.push_back(query.last);
  const Kind kind = nearestKind(candidates, query);
  const bool isSecondKind =
      kind && kind->isUntried &&
      distance(query.signature, kind->recent) > Constants::distanceOfFirstStep;
  return {isSecondKind ? nullptr : kind, !kind};
}

/// It keeps its history through any change of the matrix, and does not take turns in it with
/// another solver. Only matrices that lie apart and come in turn get one each.
KindChoice chooseForLastingSolver(const KnownKinds& known, const KindQuery& query) {
  const Kind& last = query.last;
  const bool isShared = last->lastSolve != query.lastSolve && isHeld(last, query);
  const bool isOwn = !isShared && fitsKind(*last, query);
  if (isOwn && distance(query.signature, last->recent.back()) <= Constants::distanceOfFirstStep) {
    return {last, false, /*maySplit=*/false};
  }
  std::list<Kind> candidates;
  if (isOwn) candidates.push_back(last);
  for (const Kind& kind : known.byLastUse) {
    if (kind != last && !isHeld(kind, query)) candidates.push_back(kind);
  }
  const Kind nearest = nearestKind(candidates, query);
  return {!nearest && isOwn ? last : nearest};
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
  const bool isLasting = query.options.followsSolver() && query.last && !query.needsNewKind;
  KindChoice chosen =
      isLasting ? chooseForLastingSolver(known, query) : chooseAmongAll(known, query);
  Kind& kind = chosen.kind;

  // A rank that also solves on other communicators may have dropped what the rest still have.
  const long long choice = kind ? kind->number : 0;
  const bool isFreed = kind && !kind->history.guess.has_value();
  const long long own[] = {choice, -choice, known.lastNumber, isFreed ? 1 : 0,
                           chosen.maySplit ? 1 : 0};
  long long most[5] = {};
  Teuchos::reduceAll(comm, Teuchos::REDUCE_MAX, 5, own, most);
  if (most[0] != -most[1]) known.byLastUse.remove(std::exchange(kind, nullptr));
  if (kind && most[3] > 0) kind->history = query.createHistory(kind->number);
  const auto newKind = [&, number = most[2] + 1](Signatures recent) {
    known.lastNumber = number;
    Kind made = std::make_shared<SystemKind>(
        SystemKind{query.traits, number, std::move(recent), query.createHistory(number), ""});
    made->lastSolve = known.solves;
    return made;
  };

  std::optional<TwoKinds> two =
      kind && most[4] > 0 ? splitByKind(kind->recent, query.signature) : std::nullopt;
  if (two) {
    markUsed(known, newKind(std::move(two->ofOthers)));
    kind->recent = std::move(two->ofNext);
  }
  if (!kind) kind = newKind({});
  kind->isUntried = chosen.isFarFromAll;
  kind->keepsItsMap = query.map.shares_resource(kind->map);
  kind->map = query.map.create_weak();
  kind->longestAbsence = std::max(kind->longestAbsence, known.solves - kind->lastSolve - 1);
  kind->lastSolve = known.solves;
  if (kind->recent.size() == Constants::solvesToFindPattern)
    kind->recent.erase(kind->recent.begin());
  kind->recent.push_back(query.signature);
  markUsed(known, kind);
  releaseIdlePreconditioners(known, query);
  return {kind, two.has_value()};
}

std::string folderOfKind(const Teuchos::Comm<int>& comm, long long number) {
  // Communicators without a common rank count their kinds apart. Only their first rank writes.
  return "history-" + std::to_string(number) + suffixOfPart(comm);
}

}  // namespace Wing::Details
