// PETSc's KSPGuess on Tpetra's vectors, as a peer for benchmarks and tests.
#ifndef WING_BENCH_PETSCGUESS_HPP
#define WING_BENCH_PETSCGUESS_HPP

#include <memory>

#include "common/Types.hpp"

namespace Wing::Bench {

using namespace Tools;

/// Works on the arrays of single columns, without a copy.
class PetscGuess {
 public:
  enum class Kind { Fischer1 = 1, Fischer2 = 2, Wing = 3, Pod };

  /// `Wing`, PETSc's Fischer model 3, never applies the matrix, which may then be null.
  PetscGuess(Kind kind, int window, const RCP<const Map>& map, const RCP<const Operator>& matrix);
  PetscGuess(const PetscGuess&) = delete;
  PetscGuess& operator=(const PetscGuess&) = delete;
  ~PetscGuess();

  /// b must live until the update.
  void form(const MV& b, MV& x);
  void update(const MV& x);

 private:
  struct Objects;
  std::unique_ptr<Objects> objects_;
};

}  // namespace Wing::Bench

#endif
