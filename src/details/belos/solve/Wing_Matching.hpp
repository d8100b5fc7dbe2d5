// Finds the history of a system's kind, for the key "Match History".
#ifndef WING_MATCHING_HPP
#define WING_MATCHING_HPP

#include "details/belos/solve/Wing_System.hpp"
#include "guess/Wing_InitialGuess.hpp"
#include "guess/Wing_MatchedHistories.hpp"

namespace Wing::Details {

/// This rank's entries of the signature, and zero in the others. One application, in two vectors of
/// its own.
template <class Types>
Signature localSignature(const System<Types>& system) {
  using Vectors = typename System<Types>::Vectors;
  using Kernels = ColumnKernels<Vectors>;
  using Scalar = typename Kernels::Scalar;
  using Storage = typename Vectors::dual_view_type;
  const typename Kernels::Exec exec;
  const std::size_t rows = system.b().getLocalLength();
  Vectors v(system.x().getMap(), Storage("Wing::Signature::vector", rows, 1));
  Vectors image(system.b().getMap(), Storage("Wing::Signature::image", rows, 1));
  Kernels::fillWithNoise(v, 0);
  shiftRows(
      exec, rows,
      ShiftRow<Scalar>{Kernels::write(v, 0), Kernels::Info::from(Constants::weightOfRowSums)});
  system.apply(v, image);

  Signature signature(Constants::rowsOfSignature);
  if (rows == 0) return signature;
  const auto comm = v.getMap()->getComm();
  const auto firstOf = [&](int rank) {
    return signature.size() * static_cast<std::size_t>(rank) /
           static_cast<std::size_t>(comm->getSize());
  };
  const std::size_t first = firstOf(comm->getRank());
  const Kokkos::View<double*, typename Vectors::device_type> samples(
      "Wing::Signature::samples", firstOf(comm->getRank() + 1) - first);
  forEachRow(exec, "Wing::Signature::sample", samples.size(),
             SampleRow<Scalar>{Kernels::read(image, 0), rows, samples.data()});
  Kokkos::deep_copy(Kokkos::View<double*, Kokkos::HostSpace, Kokkos::MemoryUnmanaged>(
                        &signature[first], samples.size()),
                    samples);
  return signature;
}

/// This rank's term of SystemTraits::layout, small enough for an exact sum.
template <class Map>
double localLayout(const Map& map) {
  const auto ids = map.getLocalMap();
  const std::uint64_t rows =
      sumChecksumTerms(typename Map::device_type::execution_space(), localSize(map),
                       ChecksumId<std::remove_const_t<decltype(ids)>>{ids});
  const auto process = static_cast<std::size_t>(worldPlace().rank);
  const auto rank = static_cast<std::size_t>(map.getComm()->getRank());
  return static_cast<double>(checksumTerm(checksumTerm(rows + 1, process), rank) >> 32U);
}

/// Replaces `guess` by the history of the system's kind, with the same options, and `kind` by that
/// kind. Both stay for a system that is not finite, or whose x and b do not fit. One application
/// and two reductions. Collective.
template <class Types, class Vectors>
void matchHistory(const System<Types>& system, const std::type_info& manager,
                  Teuchos::RCP<InitialGuess<Vectors>>& guess, std::shared_ptr<SystemKind>& kind) {
  const auto map = system.b().getMap();
  if (!system.x().getMap()->isCompatible(*map)) return;
  const auto comm = map->getComm();
  Signature local = localSignature(system);
  local.push_back(localLayout(*map));
  Signature signature(local.size());
  Teuchos::reduceAll(*comm, Teuchos::REDUCE_SUM, static_cast<int>(local.size()), local.data(),
                     signature.data());
  const auto layout = static_cast<std::uint64_t>(signature.back());
  signature.pop_back();
  if (!std::all_of(signature.begin(), signature.end(), [](double y) { return isFinite(4 * y); })) {
    return;
  }

  const History<Vectors>& own = GuessAccess::history(*guess);
  const bool isUnmatched = own.kindNumber() == 0;
  const auto createHistory = [&](long long number) {
    const auto made = isUnmatched ? guess : GuessAccess::create<Vectors>(own.options());
    History<Vectors>& history = GuessAccess::history(*made);
    history.setKind(number, folderOfKind(*comm, number));
    return KeptHistory{made, &history.options()};
  };
  const std::string types = std::string(typeid(Vectors).name()) + manager.name() + ' ' +
                            std::to_string(system.b().getNumVectors()) +
                            (system.problem().isLeftPrec() ? " left" : "") +
                            (system.problem().isRightPrec() ? " right" : "");
  const Match match = matchKind(*comm, {{types, layout},
                                        std::move(signature),
                                        own.options(),
                                        kind,
                                        isUnmatched && own.pairs(0) > 0,
                                        createHistory});
  kind = match.kind;
  guess = std::any_cast<Teuchos::RCP<InitialGuess<Vectors>>>(kind->history.guess);
  if (match.hasForeignPairs) guess->reset();
}

}  // namespace Wing::Details

#endif
