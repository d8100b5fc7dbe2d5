// InitialGuess and the solve, for each of the types that Tpetra has instantiated.
#include <TpetraCore_config.h>

#ifdef HAVE_TPETRA_EXPLICIT_INSTANTIATION
#include <TpetraCore_ETIHelperMacros.h>

#include <complex>

#include "details/solve/Wing_Solve_def.hpp"

namespace Wing {

TPETRA_ETI_MANGLING_TYPEDEFS()

// NOLINTBEGIN(bugprone-macro-parentheses): the arguments are types
#define WING_INSTANTIATE(...)                                             \
  template class InitialGuess<Tpetra::MultiVector<__VA_ARGS__>>;          \
  template struct Details::GuessAccess<Tpetra::MultiVector<__VA_ARGS__>>; \
  template Details::SolveResult Details::solve(                           \
      Details::System<Tpetra::MultiVector<__VA_ARGS__>>&,                 \
      Teuchos::RCP<InitialGuess<Tpetra::MultiVector<__VA_ARGS__>>>&, Details::SolverState&);
#define WING_FLOAT(...) WING_INSTANTIATE(float, __VA_ARGS__)
#define WING_DOUBLE(...) WING_INSTANTIATE(double, __VA_ARGS__)
#define WING_COMPLEX_FLOAT(...) WING_INSTANTIATE(std::complex<float>, __VA_ARGS__)
#define WING_COMPLEX_DOUBLE(...) WING_INSTANTIATE(std::complex<double>, __VA_ARGS__)
// NOLINTEND(bugprone-macro-parentheses)

#ifdef HAVE_TPETRA_INST_FLOAT
TPETRA_INSTANTIATE_LGN(WING_FLOAT)
#endif
#ifdef HAVE_TPETRA_INST_DOUBLE
TPETRA_INSTANTIATE_LGN(WING_DOUBLE)
#endif
#ifdef HAVE_TPETRA_INST_COMPLEX_FLOAT
TPETRA_INSTANTIATE_LGN(WING_COMPLEX_FLOAT)
#endif
#ifdef HAVE_TPETRA_INST_COMPLEX_DOUBLE
TPETRA_INSTANTIATE_LGN(WING_COMPLEX_DOUBLE)
#endif

}  // namespace Wing

#endif
