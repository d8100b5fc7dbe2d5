// Wing as a linear solver type of Stratimikos.
#ifndef WING_STRATIMIKOS_HPP
#define WING_STRATIMIKOS_HPP

#include <Teuchos_AbstractFactory.hpp>
#include <Thyra_LinearOpWithSolveFactoryBase.hpp>

namespace Wing {
namespace Details {

Teuchos::RCP<const Teuchos::AbstractFactory<Thyra::LinearOpWithSolveFactoryBase<double>>>
stratimikosStrategy();

}  // namespace Details

/// Adds the "Linear Solver Type" "WING" to a Stratimikos::DefaultLinearSolverBuilder. Its list is
/// that of "Belos", and the sublist "Initial Guess". Call this before setParameterList.
template <class Builder>
void enableStratimikos(Builder& builder) {
  builder.setLinearSolveStrategyFactory(Details::stratimikosStrategy(), "WING");
}

}  // namespace Wing

#endif
