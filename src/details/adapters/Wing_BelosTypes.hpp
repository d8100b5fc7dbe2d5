// The classes of Belos that go with one kind of manager.
#ifndef WING_BELOSTYPES_HPP
#define WING_BELOSTYPES_HPP

#include <BelosLinearProblem.hpp>
#include <BelosSolverManager.hpp>

#include "details/adapters/Wing_TpetraAccess.hpp"

namespace Wing::Details {

template <template <class...> class Template, class... Arguments>
struct Instance {
  using Type = Template<Arguments...>;
};

/// `Dense` is the type of dense matrix, which the newest Belos takes as a last argument; or empty.
template <class ScalarType, class MultiVector, class Operator, class... Dense>
struct BelosTypes {
  using Scalar = ScalarType;
  using MV = MultiVector;
  using OP = Operator;
  template <template <class...> class Template>
  using Of = typename Instance<Template, Scalar, MV, OP, Dense...>::Type;

  using Manager = Of<Belos::SolverManager>;
  using Problem = Of<Belos::LinearProblem>;
  using StatusTest = Of<Belos::StatusTest>;
  using StatusTestCombo = Of<Belos::StatusTestCombo>;
  using VectorTraits = typename Instance<Belos::MultiVecTraits, Scalar, MV, Dense...>::Type;
  using OperatorTraits = Belos::OperatorTraits<Scalar, MV, OP>;
  using Access = TpetraAccess<MV, OP>;
};

/// Stands in the place of `Dense` for vectors whose type does not tell which of Tpetra's they hold.
template <class Access>
struct Through;

template <class Scalar, class MV, class OP, class Chosen>
struct BelosTypes<Scalar, MV, OP, Through<Chosen>> : BelosTypes<Scalar, MV, OP> {
  using Access = Chosen;
};

}  // namespace Wing::Details

#endif
