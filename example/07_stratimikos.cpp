// A program on Stratimikos that is built without Wing, and makes a new solver for each solve.
// Usage: 07_stratimikos 07_stratimikos.xml FIRST-STEP END-STEP
// Under LD_PRELOAD=libwing_auto.so and WING_OPTIONS='Checkpoint Directory=restart', the steps "0
// 20" and then "20 40" print the same as "0 40".
#include <Stratimikos_DefaultLinearSolverBuilder.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <iostream>

#include "TwoFields.hpp"

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  if (argc != 4) {
    std::cerr << "Usage: 07_stratimikos 07_stratimikos.xml FIRST-STEP END-STEP\n";
    return 2;
  }
  Stratimikos::DefaultLinearSolverBuilder builder;
  builder.setParameterList(Teuchos::getParametersFromXmlFile(argv[1]));
  const auto strategy = builder.createLinearSolveStrategy("");

  for (int step = std::stoi(argv[2]); step < std::stoi(argv[3]); ++step) {
    for (const Field field : {Field::Pressure, Field::Temperature}) {
      const auto problem = makeProblem(field, step);
      const auto solver =
          Thyra::linearOpWithSolve(*strategy, Thyra::createConstLinearOp(problem->getOperator()));
      const auto status =
          Thyra::solve(*solver, Thyra::NOTRANS, *Thyra::createConstMultiVector(problem->getRHS()),
                       Thyra::createMultiVector(problem->getLHS()).ptr());
      checkResidual(*problem);
      if (Tpetra::getDefaultComm()->getRank() == 0) {
        std::cout << "Step " << step << ": "
                  << status.extraParameters->get<int>("Belos/Iteration Count") << " iterations\n";
      }
    }
  }
}
