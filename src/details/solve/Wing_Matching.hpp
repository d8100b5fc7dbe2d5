// Finds the history of a system's kind, for the key "Match History".
#ifndef WING_MATCHING_HPP
#define WING_MATCHING_HPP

#include "details/managers/Wing_StoppingRule.hpp"
#include "details/solve/Wing_Solve.hpp"
#include "guess/Wing_InitialGuess_def.hpp"
#include "guess/Wing_MatchedHistories.hpp"

namespace Wing::Details {

/// This rank's entries of the signature, and zero in the others; then the two parts of the sum of
/// all rows of the product, and its square. One application, in two vectors of its own, and one
/// reduction.
template <class MV>
Signature localSignature(const System<MV>& system, const MV& x) {
  using Kernels = ColumnKernels<MV>;
  using Scalar = typename Kernels::Scalar;
  using Storage = typename MV::dual_view_type;
  const typename Kernels::Exec exec;
  const std::size_t rows = system.b().getLocalLength();
  const Kernels kernels(*system.b().getMap());
  const auto comm = system.b().getMap()->getComm();
  const auto firstOf = [&](int rank) {
    return Constants::rowsOfSignature * static_cast<std::size_t>(rank) /
           static_cast<std::size_t>(comm->getSize());
  };
  const std::size_t first = firstOf(comm->getRank());
  Storage storage[2];
  Kokkos::View<double*, typename MV::device_type> samples;
  allocateTogether(comm.get(), [&] {
    for (Storage& each : storage) each = Storage("Wing::Signature::vector", rows, 1);
    samples = decltype(samples)("Wing::Signature::samples", firstOf(comm->getRank() + 1) - first);
  });
  MV v(x.getMap(), storage[0]);
  MV image(system.b().getMap(), storage[1]);
  Kernels::fillWithNoise(v, 0, {0, /*shift=*/Constants::weightOfRowSums});
  system.apply(v, image);

  Signature signature(Constants::rowsOfSignature);
  const Scalar* const y = Kernels::read(image, 0);
  const Product sum = kernels.localSum(y);
  signature.insert(signature.end(), {sum.real.hi, sum.imag.hi, kernels.localSquare(y).real.hi});
  if (rows == 0) return signature;
  sampleRows(exec, rows, y, samples.size(), samples.data());
  Kokkos::deep_copy(Kokkos::View<double*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>(
                        &signature[first], samples.size()),
                    samples);
  return signature;
}

/// This rank's term of SystemTraits::layout, small enough for an exact sum.
template <class Map>
double localLayout(const Map& map) {
  const std::uint64_t rows = checksumOfIds(typename Map::device_type::execution_space(),
                                           map.getLocalMap(), localSize(map));
  const auto process = static_cast<std::size_t>(worldPlace().rank);
  const auto rank = static_cast<std::size_t>(map.getComm()->getRank());
  return static_cast<double>(checksumTerm(checksumTerm(rows + 1, process), rank) >> 32U);
}

/// A problem whose builds are left to Wing may have no preconditioner yet.
template <class MV>
std::string sidesOf(const System<MV>& system) {
  if (system.setup() != nullptr) return " built";
  return std::string(system.traits().hasLeftPreconditioner ? " left" : "") +
         (system.traits().hasRightPreconditioner ? " right" : "");
}

/// Replaces `guess` by the history of the system's kind, with the same options. It stays for a
/// system that is not finite, or whose x and b do not fit. False where a rank is out of memory. One
/// application and three reductions. Collective.
template <class MV>
bool matchHistory(const System<MV>& system, const MV& x, const StoppingRule& rule,
                  Teuchos::RCP<InitialGuess<MV>>& guess, SolverState& solver) {
  const auto map = system.b().getMap();
  if (!x.getMap()->isCompatible(*map)) return true;
  const auto comm = map->getComm();
  Signature local;
  try {
    local = localSignature(system, x);
  } catch (const OutOfMemory&) {
    return false;
  }
  local.push_back(localLayout(*map));
  Signature signature(local.size());
  Teuchos::reduceAll(*comm, Teuchos::REDUCE_SUM, static_cast<int>(local.size()), local.data(),
                     signature.data());
  const double* const sums = &signature[Constants::rowsOfSignature];
  // A Hermitian matrix that leaves the level open has only products that sum to zero.
  const bool isBalanced =
      std::hypot(sums[0], sums[1]) <= std::sqrt(ColumnKernels<MV>::epsilon * sums[2]);
  const auto layout = static_cast<std::uint64_t>(sums[3]);
  signature.resize(Constants::rowsOfSignature);
  if (!std::all_of(signature.begin(), signature.end(), [](double y) { return isFinite(4 * y); })) {
    return true;
  }
  const History<MV>& own = historyOf(*guess);
  const bool isUnmatched = own.kindNumber() == 0;
  const auto createHistory = [&](long long number) {
    const auto made = isUnmatched ? guess : GuessAccess<MV>::create(own.requested());
    History<MV>& history = GuessAccess<MV>::historyOn(Ranks(*comm), *made);
    history.setKind(number, folderOfKind(*comm, number));
    return KeptHistory{made, &history.options(), [&history] { history.preconditioner() = {}; }};
  };
  const std::string types =
      std::string(typeid(MV).name()) + system.managerType().name() + ' ' +
      std::to_string(system.b().getNumVectors()) + sidesOf(system) +
      (isBalanced ? " balanced " : " ") +
      std::to_string(rule.mayBeOperator ? rule.mostIterations.value_or(0) : 0);
  const Match match = matchKind(*comm, {{types, layout},
                                        std::move(signature),
                                        map,
                                        own.options(),
                                        solver.kind,
                                        solver.lastSolve,
                                        isUnmatched && own.pairs(0) > 0,
                                        createHistory});
  solver.kind = match.kind;
  solver.lastSolve = match.kind->lastSolve;
  guess = std::any_cast<Teuchos::RCP<InitialGuess<MV>>>(match.kind->history.guess);
  if (match.hasForeignPairs) guess->reset();
  return true;
}

}  // namespace Wing::Details

#endif
