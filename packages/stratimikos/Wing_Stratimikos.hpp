// Wing as a linear solver type of Stratimikos.
#ifndef WING_STRATIMIKOS_HPP
#define WING_STRATIMIKOS_HPP

#include <Teuchos_AbstractFactory.hpp>
#include <Thyra_LinearOpWithSolveFactoryBase.hpp>

#include "details/solve/Wing_SolveScope.hpp"

namespace Wing {
namespace Details {

/// Wing::auto gives its test.
Teuchos::RCP<const Teuchos::AbstractFactory<Thyra::LinearOpWithSolveFactoryBase<double>>>
stratimikosStrategy(InnerTest innerTest = nullptr);

}  // namespace Details

/// Adds the "Linear Solver Type" "WING" to a Stratimikos::DefaultLinearSolverBuilder. Its list is
/// like that of "Belos", or else that very one, with the sublist "Initial Guess". Call this before
/// setParameterList.
template <class Builder>
void enableStratimikos(Builder& builder) {
  builder.setLinearSolveStrategyFactory(Details::stratimikosStrategy(), "WING");
}

}  // namespace Wing

#endif
