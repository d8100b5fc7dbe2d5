// It must not compile, and the compiler must say why in one error.
#include <BelosMultiVec.hpp>
#include <BelosOperator.hpp>
#include <Wing.hpp>

using Manager = Belos::SolverManager<double, Belos::MultiVec<double>, Belos::Operator<double>>;

Belos::ReturnType solve(const Teuchos::RCP<Manager>& manager) {
  return Wing::wrap(manager)->solve();
}
