// The places where Program.cpp could call Wing. WithWing.cpp does, and WithoutWing.cpp does not.
#ifndef WING_TEST_REACH_HOOKS_HPP
#define WING_TEST_REACH_HOOKS_HPP

#include <BelosSolverManager.hpp>
#include <BelosTpetraAdapter.hpp>
#include <Stratimikos_DefaultLinearSolverBuilder.hpp>

using Manager = Belos::SolverManager<double, Tpetra::MultiVector<double>, Tpetra::Operator<double>>;

void extend(Stratimikos::DefaultLinearSolverBuilder& builder);
/// In place of the name "CG".
std::string nameOfCg();
Teuchos::RCP<Manager> decorated(const Teuchos::RCP<Manager>& solver);

#endif
