// For test/packaging/check-reach. Usage: Program WAY FIRST-STEP END-STEP [STRATIMIKOS.xml]
// It solves the systems of TwoFields.hpp, and prints the iterations and the builds.
#include <Teuchos_AbstractFactoryStd.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Thyra_DefaultDiagonalLinearOp.hpp>
#include <Thyra_DefaultInverseLinearOp.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <iostream>
#include <map>

#include "Hooks.hpp"
#include "TwoFields.hpp"

namespace {

using Teuchos::RCP;
using List = Teuchos::ParameterList;
using Factory = Thyra::PreconditionerFactoryBase<double>;
using Product = Thyra::PreconditionerBase<double>;
using Source = RCP<const Thyra::LinearOpSourceBase<double>>;

int builds = 0;

class Jacobi final : public Factory {
 public:
  bool isCompatible(const Thyra::LinearOpSourceBase<double>& /*source*/) const override {
    return true;
  }
  RCP<Product> createPrec() const override {
    return Teuchos::rcp(new Thyra::DefaultPreconditioner<double>());
  }
  void initializePrec(const Source& source, Product* product,
                      Thyra::ESupportSolveUse /*use*/) const override {
    ++builds;
    const auto a =
        Thyra::TpetraOperatorVectorExtraction<double>::getConstTpetraOperator(source->getOp());
    const auto diagonal = Teuchos::rcp(new Tpetra::Vector<double>(a->getRangeMap()));
    dynamic_cast<const Tpetra::CrsMatrix<double>&>(*a).getLocalDiagCopy(*diagonal);
    diagonal->reciprocal(*diagonal);
    dynamic_cast<Thyra::DefaultPreconditioner<double>&>(*product).initializeUnspecified(
        Thyra::diagonal(Thyra::createVector(diagonal)));
  }
  void uninitializePrec(Product* /*product*/, Source* /*source*/,
                        Thyra::ESupportSolveUse* /*use*/) const override {}
  void setParameterList(const RCP<List>& /*list*/) override {}
  RCP<List> getNonconstParameterList() override { return Teuchos::null; }
  RCP<List> unsetParameterList() override { return Teuchos::null; }
  RCP<const List> getValidParameters() const override { return Teuchos::parameterList(); }
};

/// Its constructor is another symbol.
struct OwnBuilder : Stratimikos::DefaultLinearSolverBuilder {};

template <class Builder>
RCP<Thyra::LinearOpWithSolveFactoryBase<double>> strategyOf(const std::string& file) {
  Builder builder;
  builder.setPreconditioningStrategyFactory(Teuchos::abstractFactoryStd<Factory, Jacobi>(),
                                            "Jacobi");
  extend(builder);
  builder.setParameterList(Teuchos::getParametersFromXmlFile(file));
  return builder.createLinearSolveStrategy("");
}

class Simulation {
 public:
  Simulation(std::string way, const std::string& file) : way_(std::move(way)) {
    if (file.empty()) return;
    strategy_ = way_ == "subclass" ? strategyOf<OwnBuilder>(file)
                                   : strategyOf<Stratimikos::DefaultLinearSolverBuilder>(file);
  }

  int solve(Field field, int step) {
    const RCP<Problem> problem = makeProblem(field, step);
    if (!strategy_.is_null()) return solveThroughThyra(field, *problem);
    RCP<Solver>& solver = managers_[field];
    if (way_ == "forgetful" || (way_ == "wrapped" && solver.is_null()))
      solver = decorated(makeSolver());
    if (way_ == "named" && solver.is_null()) {
      const auto list = Teuchos::parameterList(List().set("Convergence Tolerance", tolerance));
      solver = Belos::SolverFactory<double, MV, OP>().create(nameOfCg(), list);
    }
    return ::solve(*solver, problem);
  }

 private:
  int solveThroughThyra(Field field, const Problem& problem) {
    const auto a = Thyra::createConstLinearOp(problem.getOperator());
    auto& solver = solvers_[field];
    if (way_ != "lasting" || solver.is_null()) solver = strategy_->createOp();
    if (way_ == "nested") {
      const auto inner = Thyra::inverse<double>(Thyra::linearOpWithSolve(*strategy_, a).getConst());
      Thyra::initializePreconditionedOp<double>(
          *strategy_, a, Thyra::unspecifiedPrec<double>(inner), solver.ptr());
    } else if (const auto factory = strategy_->getPreconditionerFactory(); way_ == "nox") {
      auto& product = products_[field];
      if (product.is_null()) product = factory->createPrec();
      Thyra::initializePrec(*factory, a, product.ptr());
      Thyra::initializePreconditionedOp<double>(*strategy_, a, product, solver.ptr());
    } else {
      Thyra::initializeOp(*strategy_, a, solver.ptr());
    }
    const auto status =
        Thyra::solve(*solver, Thyra::NOTRANS, *Thyra::createConstMultiVector(problem.getRHS()),
                     Thyra::createMultiVector(problem.getLHS()).ptr());
    checkResidual(problem);
    return status.extraParameters->get<int>("Belos/Iteration Count");
  }

  std::string way_;
  RCP<Thyra::LinearOpWithSolveFactoryBase<double>> strategy_;
  std::map<Field, RCP<Solver>> managers_;
  std::map<Field, RCP<Thyra::LinearOpWithSolveBase<double>>> solvers_;
  std::map<Field, RCP<Product>> products_;
};

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  try {
    const std::vector<std::string> arguments(argv + 1, argv + argc);
    const std::string& way = arguments.at(0);
    Simulation simulation(way, arguments.size() > 3 ? arguments[3] : "");
    std::vector fields{Field::Pressure, Field::Temperature};
    if (way == "reversed") std::swap(fields[0], fields[1]);
    int iterations = 0;
    for (int step = std::stoi(arguments.at(1)); step < std::stoi(arguments.at(2)); ++step) {
      for (const Field field : fields) iterations += simulation.solve(field, step);
    }
    if (Tpetra::getDefaultComm()->getRank() == 0) {
      std::cout << iterations << " iterations, " << builds << " builds\n" << std::flush;
    }
    if (way == "killed") {
      Tpetra::getDefaultComm()->barrier();
      std::_Exit(1);
    }
  } catch (const std::exception& error) {
    std::cout << std::string("Caught: ") + error.what() + '\n' << std::flush;
  }
}
