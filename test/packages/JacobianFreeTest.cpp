// Newton's method with NOX's finite-difference Jacobian, which takes one column at a time.
#include <NOX.H>
#include <NOX_Thyra.H>

#include <NOX_Thyra_MatrixFreeJacobianOperator.hpp>
#include <Stratimikos_DefaultLinearSolverBuilder.hpp>
#include <Thyra_LinearOpWithSolveFactoryHelpers.hpp>
#include <Thyra_StateFuncModelEvaluatorBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Wing_Stratimikos.hpp>

#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

using Extraction = Thyra::TpetraOperatorVectorExtraction<double>;

/// F(u) = A u + u^3 - f
class Reaction : public Thyra::StateFuncModelEvaluatorBase<double> {
  using Base = Thyra::ModelEvaluatorBase;

 public:
  RCP<const Thyra::VectorSpaceBase<double>> get_x_space() const override { return space_; }
  RCP<const Thyra::VectorSpaceBase<double>> get_f_space() const override { return space_; }

  Base::InArgs<double> createInArgs() const override {
    Base::InArgsSetup<double> arguments;
    arguments.setModelEvalDescription(description());
    arguments.setSupports(Base::IN_ARG_x);
    return arguments;
  }

  Grid grid{16};
  Tpetra::Vector<double> source{grid.map()};

 private:
  Base::OutArgs<double> createOutArgsImpl() const override {
    Base::OutArgsSetup<double> arguments;
    arguments.setModelEvalDescription(description());
    arguments.setSupports(Base::OUT_ARG_f);
    return arguments;
  }

  void evalModelImpl(const Base::InArgs<double>& in,
                     const Base::OutArgs<double>& out) const override {
    const auto u = Extraction::getConstTpetraVector(in.get_x());
    const auto f = Extraction::getTpetraVector(out.get_f());
    Tpetra::Vector<double> square(grid.map());
    square.elementWiseMultiply(1, *u, *u, 0);
    a_->apply(*u, *f);
    f->elementWiseMultiply(0.01, square, *u, 1);
    f->update(-1, source, 1);
  }

  RCP<const Matrix> a_ = grid.matrix({});
  RCP<const Thyra::VectorSpaceBase<double>> space_ = Thyra::createVectorSpace<double>(grid.map());
};

/// The linear iterations of 25 steps, each of which must end with a small F.
int jacobianFreeIterations(const std::string& type) {
  Stratimikos::DefaultLinearSolverBuilder builder;
  enableStratimikos(builder);
  const auto list = Teuchos::parameterList();
  list->set("Linear Solver Type", type).set("Preconditioner Type", "None");
  list->sublist("Linear Solver Types")
      .sublist(type)
      .sublist("VerboseObject")
      .set("Verbosity Level", "none");
  builder.setParameterList(list);
  const auto strategy = builder.createLinearSolveStrategy("");
  const auto solver = strategy->createOp();

  const auto model = rcp(new Reaction());
  ParameterList printing;
  const auto jacobian = rcp(new NOX::Thyra::MatrixFreeJacobianOperator<double>(printing));
  jacobian->setParameterList(Teuchos::parameterList());
  NOX::Thyra::Vector u(Thyra::createMember(model->get_x_space()));
  NOX::Thyra::Vector change(u);
  u.init(1);
  const auto group = rcp(new NOX::Thyra::Group(
      u, model, RCP<Thyra::LinearOpBase<double>>(jacobian), strategy.getConst(),
      RCP<Thyra::PreconditionerBase<double>>(), RCP<Thyra::PreconditionerFactoryBase<double>>()));
  const auto normOfF = [&] {
    group->setX(u);
    group->computeF();
    return group->getNormF();
  };
  const Thyra::SolveCriteria<double> criteria(
      {Thyra::SOLVE_MEASURE_NORM_RESIDUAL, Thyra::SOLVE_MEASURE_NORM_RHS}, 1e-4);
  int iterations = 0;
  for (int step = 0; step < 25; ++step) {
    fill(model->source,
         [&](Id i, std::size_t) { return model->grid.source(i, 0.003 * step, 0.2); });
    for (int k = 0; k < 10 && normOfF() > 1e-6; ++k) {
      jacobian->setBaseEvaluationToNOXGroup(group);
      Thyra::initializeOp<double>(*strategy, jacobian, solver.ptr());
      change.init(0);
      const auto& f = dynamic_cast<const NOX::Thyra::Vector&>(group->getF());
      const auto status = solver->solve(Thyra::NOTRANS, f.getThyraVector(),
                                        change.getThyraRCPVector().ptr(), Teuchos::ptr(&criteria));
      iterations += status.extraParameters->get<int>("Iteration Count");
      u.update(-1, change, 1);
    }
    EXPECT_LE(normOfF(), 1e-6) << type << ", step " << step;
  }
  return iterations;
}

TEST(JacobianFree, NoxsOperatorWorksWithTheDefaultsAndSaves) {
  EXPECT_LE(jacobianFreeIterations("WING"), 0.75 * jacobianFreeIterations("Belos"));
}

}  // namespace
}  // namespace Wing::Tests
