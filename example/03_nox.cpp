// NOX takes implicit time steps of du/dt - laplace(u) + 20 u^3 = f. An XML file chooses the linear
// solver, with Wing or without:  03_nox 03_nox_bare.xml 03_nox_wing.xml
#include <NOX.H>
#include <NOX_Thyra.H>

#include <Stratimikos_DefaultLinearSolverBuilder.hpp>
#include <Stratimikos_MueLuHelpers.hpp>
#include <Teuchos_Time.hpp>
#include <Teuchos_XMLParameterListHelpers.hpp>
#include <Thyra_Ifpack2PreconditionerFactory.hpp>
#include <Thyra_StateFuncModelEvaluatorBase.hpp>
#include <Thyra_TpetraThyraWrappers.hpp>
#include <Tpetra_Core.hpp>
#include <Wing_Stratimikos.hpp>
#include <cstdio>

namespace {

using Teuchos::RCP;
using Teuchos::rcp;
using Vector = Tpetra::Vector<double>;
using Matrix = Tpetra::CrsMatrix<double>;
using Id = Vector::global_ordinal_type;
using Extract = Thyra::TpetraOperatorVectorExtraction<double>;
using Strategy = Thyra::LinearOpWithSolveFactoryBase<double>;

constexpr Id side = 48;
constexpr double timeStep = 0.002;
constexpr double coupling = timeStep * (side + 1) * (side + 1);
constexpr double reaction = 20 * timeStep;

/// One step of backward Euler: F(u) = (I - dt laplace) u + 20 dt u^3 - (u_last + dt f).
class Step : public Thyra::StateFuncModelEvaluatorBase<double> {
  using InArgs = Thyra::ModelEvaluatorBase::InArgs<double>;
  using OutArgs = Thyra::ModelEvaluatorBase::OutArgs<double>;

 public:
  explicit Step(RCP<const Strategy> strategy) : strategy_(std::move(strategy)) {}

  void begin(const Vector& last, double time) {
    known_.assign(last);
    const double angle = 2 * std::acos(-1.0) * time;
    const auto position = [](Id index) { return double(index + 1) / (side + 1) - 0.5; };
    for (Id i = map_->getMinGlobalIndex(); i <= map_->getMaxGlobalIndex(); ++i) {
      const double dx = position(i % side) - 0.25 * std::cos(angle);
      const double dy = position(i / side) - 0.25 * std::sin(angle);
      known_.sumIntoGlobalValue(i, timeStep * 100 * std::exp(-50 * (dx * dx + dy * dy)), false);
    }
  }

  RCP<const Thyra::VectorSpaceBase<double>> get_x_space() const override { return space_; }
  RCP<const Thyra::VectorSpaceBase<double>> get_f_space() const override { return space_; }
  RCP<const Strategy> get_W_factory() const override { return strategy_; }
  RCP<Thyra::LinearOpBase<double>> create_W_op() const override {
    return Thyra::createLinearOp(RCP<Tpetra::Operator<double>>(linearPart()), space_, space_);
  }

  InArgs createInArgs() const override {
    InArgsSetup<double> arguments;
    arguments.setModelEvalDescription(description());
    arguments.setSupports(IN_ARG_x);
    return arguments;
  }

 private:
  OutArgs createOutArgsImpl() const override {
    OutArgsSetup<double> arguments;
    arguments.setModelEvalDescription(description());
    arguments.setSupports(OUT_ARG_f);
    arguments.setSupports(OUT_ARG_W_op);
    return arguments;
  }

  void evalModelImpl(const InArgs& in, const OutArgs& out) const override {
    const RCP<const Vector> u = Extract::getConstTpetraVector(in.get_x());
    Vector square(map_);
    square.elementWiseMultiply(1, *u, *u, 0);
    if (!out.get_f().is_null()) {
      const RCP<Vector> f = Extract::getTpetraVector(out.get_f());
      linear_->apply(*u, *f);
      f->elementWiseMultiply(reaction, square, *u, 1);
      f->update(-1, known_, 1);
    }
    if (out.get_W_op().is_null()) return;
    auto& jacobian = dynamic_cast<Matrix&>(*Extract::getTpetraOperator(out.get_W_op()));
    jacobian.resumeFill();
    Id i = map_->getMinGlobalIndex();
    for (const double value : square.getData()) {
      const double diagonal = 1 + 4 * coupling + 3 * reaction * value;
      jacobian.replaceGlobalValues(i, 1, &diagonal, &i);
      ++i;
    }
    jacobian.fillComplete();
  }

  RCP<Matrix> linearPart() const {
    RCP<Matrix> a = rcp(new Matrix(map_, 5));
    for (Id i = map_->getMinGlobalIndex(); i <= map_->getMaxGlobalIndex(); ++i) {
      for (const Id j : {i - side, i - 1, i, i + 1, i + side}) {
        const bool isNeighbour =
            j >= 0 && j < side * side && (j / side == i / side || j % side == i % side);
        const double value = i == j ? 1 + 4 * coupling : -coupling;
        if (isNeighbour) a->insertGlobalValues(i, 1, &value, &j);
      }
    }
    a->fillComplete();
    return a;
  }

  RCP<const Strategy> strategy_;
  RCP<const Vector::map_type> map_ =
      rcp(new Vector::map_type(side * side, 0, Tpetra::getDefaultComm()));
  RCP<const Thyra::VectorSpaceBase<double>> space_ = Thyra::createVectorSpace<double>(map_);
  RCP<Matrix> linear_ = linearPart();
  Vector known_{map_};
};

struct Result {
  RCP<const Vector> u;
  int newtonSteps = 0;
  int linearIterations = 0;
  double seconds = 0;  ///< of all time steps, assembly included
};

Result simulate(const std::string& xmlFile) {
  Stratimikos::DefaultLinearSolverBuilder builder;
  builder.setPreconditioningStrategyFactory(
      Teuchos::abstractFactoryStd<Thyra::PreconditionerFactoryBase<double>,
                                  Thyra::Ifpack2PreconditionerFactory<Matrix>>(),
      "Ifpack2");
  Stratimikos::enableMueLu(builder);
  Wing::enableStratimikos(builder);  // the only line for Wing
  builder.setParameterList(Teuchos::getParametersFromXmlFile(xmlFile));

  const auto step = rcp(new Step(builder.createLinearSolveStrategy("")));
  NOX::Thyra::Vector u(Thyra::createMember(step->get_x_space()));
  u.init(0);
  const auto list = Teuchos::parameterList();
  list->sublist("Printing").set("Output Information", 0);
  Teuchos::ParameterList& linear =
      list->sublist("Direction").sublist("Newton").sublist("Linear Solver");
  linear.set("Tolerance", 1e-6);
  const auto stop = rcp(new NOX::StatusTest::Combo(NOX::StatusTest::Combo::OR,
                                                   rcp(new NOX::StatusTest::NormF(1e-9)),
                                                   rcp(new NOX::StatusTest::MaxIters(20))));
  const auto solver = NOX::Solver::buildSolver(rcp(new NOX::Thyra::Group(u, step)), stop, list);

  Result result;
  result.u = Extract::getConstTpetraVector(u.getThyraRCPVector());
  const double start = Teuchos::Time::wallTime();
  for (int k = 1; k <= 60; ++k) {
    step->begin(*result.u, k * timeStep);
    solver->reset(u);
    if (solver->solve() != NOX::StatusTest::Converged) throw std::runtime_error("Newton failed");
    u.update(1, solver->getSolutionGroup().getX());
    result.newtonSteps += solver->getNumIterations();
  }
  result.seconds = Teuchos::Time::wallTime() - start;
  result.linearIterations = linear.sublist("Output").get<int>("Cumulative Iteration Count");
  return result;
}

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  try {
    if (argc != 3) throw std::invalid_argument("Usage: 03_nox 03_nox_bare.xml 03_nox_wing.xml");
    const Result results[] = {simulate(argv[1]), simulate(argv[2])};
    Vector gap(*results[0].u, Teuchos::Copy);
    gap.update(-1, *results[1].u, 1);
    const double difference = gap.normInf() / results[0].u->normInf();
    if (Tpetra::getDefaultComm()->getRank() == 0) {
      for (const int k : {0, 1}) {
        std::printf("%s: %d Newton steps, %d linear iterations, %.2f s\n", argv[k + 1],
                    results[k].newtonSteps, results[k].linearIterations, results[k].seconds);
      }
      std::printf("The second run is %.1f times as fast, and the solutions differ by %.1e\n",
                  results[0].seconds / results[1].seconds, difference);
    }
    return difference < 1e-6 && 4 * results[1].linearIterations < 3 * results[0].linearIterations
               ? 0
               : 1;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
