#include "Wing_Stratimikos.hpp"

#include <Teuchos_AbstractFactoryStd.hpp>
#include <Thyra_BelosLinearOpWithSolve.hpp>
#include <Thyra_BelosLinearOpWithSolveFactory.hpp>
#include <Thyra_ScaledAdjointLinearOpBase.hpp>

#include "Wing_ThyraAccess.hpp"

namespace Wing::Details {
namespace {

using Teuchos::RCP;
using ThyraWrapper = SolverManager<double, ThyraVectors, ThyraOperator>;
using ThyraGuess = ThyraWrapper::Guess;

/// The histories of one solver object. Thyra's Belos solves with a transpose by taking it as the
/// operator, and an application may switch one object back and forth.
class Histories {
 public:
  RCP<ThyraGuess> select(const ThyraOperator& matrix, Options options) {
    double factor = 1;
    Thyra::EOpTransp transpose = Thyra::NOTRANS;
    const ThyraOperator* original = nullptr;
    Thyra::unwrap(matrix, &factor, &transpose, &original);
    const bool isForward = Thyra::real_trans(transpose) == Thyra::NOTRANS;
    if (!isForward) {
      options.recordDirectory.clear();
      if (!options.history.empty()) options.history += " (transposed)";
    }
    RCP<ThyraGuess>& guess = isForward ? forward_ : transposed_;
    guess = guess.is_null() ? GuessAccess::create<ThyraGuess::MultiVector>(options)
                            : GuessAccess::choose(guess, options);
    GuessAccess::state(*guess).configure(options);
    return guess;
  }

 private:
  RCP<ThyraGuess> forward_;
  RCP<ThyraGuess> transposed_;
};

/// Thyra builds its managers itself. This wraps the manager after each initialisation; Thyra then
/// keeps the wrapper through later ones, as it would the manager.
class WrappingFactory final : public Thyra::BelosLinearOpWithSolveFactory<double> {
  using Base = Thyra::BelosLinearOpWithSolveFactory<double>;
  using Source = RCP<const Thyra::LinearOpSourceBase<double>>;
  using Preconditioner = RCP<const Thyra::PreconditionerBase<double>>;
  using Solver = Thyra::LinearOpWithSolveBase<double>;
  using Use = Thyra::ESupportSolveUse;

 public:
  void initializeOp(const Source& matrix, Solver* solver, const Use use) const override {
    Base::initializeOp(matrix, solver, use);
    wrapManager(*solver);
  }
  void initializeAndReuseOp(const Source& matrix, Solver* solver) const override {
    Base::initializeAndReuseOp(matrix, solver);
    wrapManager(*solver);
  }
  void initializePreconditionedOp(const Source& matrix, const Preconditioner& preconditioner,
                                  Solver* solver, const Use use) const override {
    Base::initializePreconditionedOp(matrix, preconditioner, solver, use);
    wrapManager(*solver);
  }
  void initializeApproxPreconditionedOp(const Source& matrix, const Source& approximation,
                                        Solver* solver, const Use use) const override {
    Base::initializeApproxPreconditionedOp(matrix, approximation, solver, use);
    wrapManager(*solver);
  }

  void setParameterList(const RCP<Teuchos::ParameterList>& list) override {
    const Options options = list.is_null() ? defaults() : readOptions(optionsIn(*list), defaults());
    Base::setParameterList(list);
    options_ = options;
  }

  RCP<const Teuchos::ParameterList> getValidParameters() const override {
    const auto list = Teuchos::parameterList(*Base::getValidParameters());
    list->set(guessSublist, toParameterList(defaults()));
    // Filling in the defaults would fix "Refresh", which follows the method.
    list->sublist(guessSublist).disableRecursiveValidation();
    return list;
  }

  std::string description() const override { return "Wing around " + Base::description(); }

 private:
  static Options defaults() { return Options(Columns<ThyraGuess::MultiVector>::epsilon); }

  void wrapManager(Solver& solver) const {
    auto& belos = dynamic_cast<Thyra::BelosLinearOpWithSolve<double>&>(solver);
    RCP<Belos::LinearProblem<double, ThyraVectors, ThyraOperator>> problem;
    RCP<Teuchos::ParameterList> list;
    RCP<Belos::SolverManager<double, ThyraVectors, ThyraOperator>> manager;
    Source matrix;
    Preconditioner preconditioner;
    bool isExternal = false;
    Source approximation;
    Use use = Thyra::SUPPORT_SOLVE_UNSPECIFIED;
    belos.uninitialize(&problem, &list, &manager, &matrix, &preconditioner, &isExternal,
                       &approximation, &use);

    // They ride on the problem, which lives as long as the manager.
    constexpr const char* key = "Wing::Histories";
    if (Teuchos::get_optional_extra_data<Histories>(problem, key).is_null()) {
      Teuchos::set_extra_data(Histories(), key, Teuchos::inOutArg(problem));
    }
    const RCP<ThyraGuess> guess = Teuchos::get_nonconst_extra_data<Histories>(problem, key)
                                      .select(*matrix->getOp(), options_);
    if (auto* const wrapper = dynamic_cast<ThyraWrapper*>(manager.get())) {
      wrapper->setInitialGuess(guess);
    } else {
      manager = wrap(manager, guess);
    }

    const auto all = getParameterList();
    const int* const frequency =
        all.is_null() ? nullptr : all->getPtr<int>(ConvergenceTestFrequency_name);
    belos.initialize(problem, list, manager, matrix, preconditioner, isExternal, approximation, use,
                     frequency == nullptr ? 1 : *frequency);
  }

  Options options_ = defaults();
};

}  // namespace

RCP<const Teuchos::AbstractFactory<Thyra::LinearOpWithSolveFactoryBase<double>>>
stratimikosStrategy() {
  return Teuchos::abstractFactoryStd<Thyra::LinearOpWithSolveFactoryBase<double>,
                                     WrappingFactory>();
}

}  // namespace Wing::Details
