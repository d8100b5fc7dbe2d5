// Wing as a linear solver type of Stratimikos, for any of Tpetra's types.
#ifndef WING_STRATIMIKOSFACTORY_HPP
#define WING_STRATIMIKOSFACTORY_HPP

#include <Teuchos_AbstractFactoryStd.hpp>
#include <Thyra_BelosLinearOpWithSolve.hpp>
#include <Thyra_BelosLinearOpWithSolveFactory.hpp>
#include <Thyra_ScaledAdjointLinearOpBase.hpp>

#include "Wing_Stratimikos.hpp"
#include "Wing_ThyraAccess.hpp"

namespace Wing {
namespace Details {

/// The histories of one solver object. Thyra's Belos solves with a transpose by taking it as the
/// operator, and an application may switch one object back and forth.
template <class Vectors>
class Histories {
 public:
  using Scalar = typename Vectors::scalar_type;
  using ThyraOperator = Thyra::LinearOpBase<Scalar>;

  Teuchos::RCP<InitialGuess<Vectors>> select(const ThyraOperator& matrix, Options options) {
    Scalar factor = 1;
    Thyra::EOpTransp transpose = Thyra::NOTRANS;
    const ThyraOperator* original = nullptr;
    Thyra::unwrap(matrix, &factor, &transpose, &original);
    const bool isForward = Thyra::real_trans(transpose) == Thyra::NOTRANS;
    if (!isForward) {
      options.recordDirectory.clear();
      if (!options.history.empty()) options.history += " (transposed)";
    }
    Teuchos::RCP<InitialGuess<Vectors>>& guess = isForward ? forward_ : transposed_;
    guess = guess.is_null() ? GuessAccess<Vectors>::create(options)
                            : GuessAccess<Vectors>::choose(guess, options);
    GuessAccess<Vectors>::configure(*guess, options);
    return guess;
  }

 private:
  Teuchos::RCP<InitialGuess<Vectors>> forward_;
  Teuchos::RCP<InitialGuess<Vectors>> transposed_;
};

/// Thyra builds its managers itself. This wraps the manager after each initialisation; Thyra then
/// keeps the wrapper through later ones, as it would the manager.
template <class Vectors>
class WrappingFactory final
    : public Thyra::BelosLinearOpWithSolveFactory<typename Vectors::scalar_type> {
  using Scalar = typename Vectors::scalar_type;
  using ThyraVectors = Thyra::MultiVectorBase<Scalar>;
  using ThyraOperator = Thyra::LinearOpBase<Scalar>;
  using ThyraWrapper =
      SolverManager<Scalar, ThyraVectors, ThyraOperator, Through<ThyraAccess<Vectors>>>;
  using Problem = Belos::LinearProblem<Scalar, ThyraVectors, ThyraOperator>;
  using Manager = Belos::SolverManager<Scalar, ThyraVectors, ThyraOperator>;
  using Base = Thyra::BelosLinearOpWithSolveFactory<Scalar>;
  using Source = Teuchos::RCP<const Thyra::LinearOpSourceBase<Scalar>>;
  using Preconditioner = Teuchos::RCP<const Thyra::PreconditionerBase<Scalar>>;
  using Solver = Thyra::LinearOpWithSolveBase<Scalar>;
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

  void setParameterList(const Teuchos::RCP<Teuchos::ParameterList>& list) override {
    const Options options = list.is_null() ? defaults() : readOptions(optionsIn(*list), defaults());
    Base::setParameterList(list);
    options_ = options;
  }

  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() const override {
    const auto list = Teuchos::parameterList(*Base::getValidParameters());
    list->set(guessSublist, validOptions(epsilonOf<Vectors>));
    // readOptions() checks it, with clearer words.
    list->sublist(guessSublist).disableRecursiveValidation();
    return list;
  }

  std::string description() const override { return "Wing around " + Base::description(); }

 private:
  static Options defaults() { return Options(epsilonOf<Vectors>); }

  void wrapManager(Solver& solver) const {
    auto& belos = dynamic_cast<Thyra::BelosLinearOpWithSolve<Scalar>&>(solver);
    Teuchos::RCP<Problem> problem;
    Teuchos::RCP<Teuchos::ParameterList> list;
    Teuchos::RCP<Manager> manager;
    Source matrix;
    Preconditioner preconditioner;
    bool isExternal = false;
    Source approximation;
    Use use = Thyra::SUPPORT_SOLVE_UNSPECIFIED;
    belos.uninitialize(&problem, &list, &manager, &matrix, &preconditioner, &isExternal,
                       &approximation, &use);

    const auto all = this->getParameterList();
    const int* const frequency =
        all.is_null() ? nullptr : all->template getPtr<int>(Base::ConvergenceTestFrequency_name);
    const auto initialize = [&] {
      belos.initialize(problem, list, manager, matrix, preconditioner, isExternal, approximation,
                       use, frequency == nullptr ? 1 : *frequency);
    };
    try {
      manager = wrapped(manager, historiesOf(problem).select(*matrix->getOp(), options_));
    } catch (...) {
      initialize();  // with the manager that it had
      throw;
    }
    initialize();
  }

  /// They ride on the problem, which lives as long as the manager.
  static Histories<Vectors>& historiesOf(Teuchos::RCP<Problem>& problem) {
    constexpr const char* key = "Wing::Histories";
    if (Teuchos::get_optional_extra_data<Histories<Vectors>>(problem, key).is_null()) {
      Teuchos::set_extra_data(Histories<Vectors>(), key, Teuchos::inOutArg(problem));
    }
    return Teuchos::get_nonconst_extra_data<Histories<Vectors>>(problem, key);
  }

  static Teuchos::RCP<Manager> wrapped(const Teuchos::RCP<Manager>& manager,
                                       const Teuchos::RCP<InitialGuess<Vectors>>& guess) {
    auto* const wrapper = dynamic_cast<ThyraWrapper*>(manager.get());
    if (wrapper != nullptr) {
      wrapper->setInitialGuess(guess);
      return manager;
    }
    const Teuchos::RCP<Manager> made = Teuchos::rcp(new ThyraWrapper(manager, guess));
    // Such a manager points into the factory's list, which need not live until the solve.
    if (traitsOfManager(typeid(*manager.get())).has(ManagerTraits::ThyraAdapter)) {
      made->setParameters(Teuchos::parameterList());
    }
    return made;
  }

  Options options_ = defaults();
};

template <class Vectors>
auto stratimikosStrategyFor() {
  using Factory = Thyra::LinearOpWithSolveFactoryBase<typename Vectors::scalar_type>;
  return Teuchos::abstractFactoryStd<Factory, WrappingFactory<Vectors>>();
}

}  // namespace Details

/// enableStratimikos(builder), for a program whose Tpetra objects have other template arguments
/// than the default ones. The builder must be one for this scalar.
template <class Scalar, class LocalOrdinal, class GlobalOrdinal, class Node, class Builder>
void enableStratimikos(Builder& builder) {
  using Vectors = Tpetra::MultiVector<Scalar, LocalOrdinal, GlobalOrdinal, Node>;
  builder.setLinearSolveStrategyFactory(Details::stratimikosStrategyFor<Vectors>(), "WING");
}

}  // namespace Wing

#endif
