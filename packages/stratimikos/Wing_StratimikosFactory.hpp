// Wing as a linear solver type of Stratimikos, for any of Tpetra's types.
#ifndef WING_STRATIMIKOSFACTORY_HPP
#define WING_STRATIMIKOSFACTORY_HPP

#include <Thyra_BelosLinearOpWithSolve.hpp>
#include <Thyra_BelosLinearOpWithSolveFactory.hpp>
#include <Thyra_DefaultIdentityLinearOp.hpp>
#include <Thyra_DefaultPreconditioner.hpp>
#include <Thyra_ScaledAdjointLinearOpBase.hpp>

#include "Wing_DeferringFactory.hpp"
#include "Wing_Stratimikos.hpp"
#include "details/environment/Wing_Environment.hpp"
#include "details/environment/Wing_Summary.hpp"

namespace Wing {
namespace Details {

/// The sublist "Belos" beside `own`, where `own` has none of Belos's settings; else `own`.
Teuchos::RCP<Teuchos::ParameterList> belosListFor(const Teuchos::RCP<Teuchos::ParameterList>& own);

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
    options.isTransposed = Thyra::real_trans(transpose) != Thyra::NOTRANS;
    Teuchos::RCP<InitialGuess<Vectors>>& guess = options.isTransposed ? transposed_ : forward_;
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
  using Setup = ThyraSetup<Vectors>;

 public:
  explicit WrappingFactory(InnerTest innerTest) : innerTest_(innerTest) {}

  void initializeOp(const Source& matrix, Solver* solver, const Use use) const override {
    initialize(matrix, Teuchos::null, *solver, use,
               [&] { Base::initializeOp(matrix, solver, use); });
  }
  void initializeApproxPreconditionedOp(const Source& matrix, const Source& approximation,
                                        Solver* solver, const Use use) const override {
    initialize(matrix, approximation, *solver, use,
               [&] { Base::initializeApproxPreconditionedOp(matrix, approximation, solver, use); });
  }
  void initializeAndReuseOp(const Source& matrix, Solver* solver) const override {
    Setup setup{Base::getPreconditionerFactory(), Teuchos::null, takeProduct(*solver)};
    if (setup.product.is_null()) {
      return buildNow(*solver, setup.factory.is_null() ? nullptr : overridesFor(matrix),
                      [&] { Base::initializeAndReuseOp(matrix, solver); });
    }
    initializeUnbuilt(matrix, *solver, Thyra::SUPPORT_SOLVE_UNSPECIFIED, setup, std::nullopt);
  }
  void initializePreconditionedOp(const Source& matrix, const Preconditioner& preconditioner,
                                  Solver* solver, const Use use) const override {
    const auto* const deferred =
        dynamic_cast<const DeferredPreconditioner<Vectors>*>(preconditioner.get());
    // Where the ranks differ in their WING_OPTIONS, only some may have got such a product.
    const Overrides* const overrides = overridesFor(matrix);
    if (deferred == nullptr || !mayReuse(overrides, deferred->request()->setup) ||
        !overrides->wereAlike) {
      Base::initializePreconditionedOp(matrix, preconditioner, solver, use);
      return wrapManager(*solver, [&](Contents& /*contents*/, Lasting& lasting) {
        lasting.setup = nullptr;
        if (deferred != nullptr) lasting.secondsOfBuilds.swap(deferred->request()->secondsOfBuilds);
      });
    }
    const auto request = deferred->request();
    Setup setup = request->setup;
    setup.onBuild = [request] { request->isPending = false; };
    const bool isNew = std::exchange(request->isNew, false);
    const BuildRequest ofPending = isNew ? BuildRequest::New : BuildRequest::Saved;
    const BuildRequest ofBuilt = isNew ? BuildRequest::Made : BuildRequest::None;
    initializeUnbuilt(matrix, *solver, use, setup, request->isPending ? ofPending : ofBuilt,
                      preconditioner, std::exchange(request->secondsOfBuilds, {}));
    request->mayWait = true;
  }

  Teuchos::RCP<Thyra::PreconditionerFactoryBase<Scalar>> getPreconditionerFactory() const override {
    auto factory = Base::getPreconditionerFactory();
    if (!mayReuse(&ownOverrides(), {factory})) return factory;
    return Teuchos::rcp(new DeferringFactory<Vectors>(factory));
  }

  void setParameterList(const Teuchos::RCP<Teuchos::ParameterList>& own) override {
    const auto list = belosListFor(own);
    if (list.is_null()) return Base::setParameterList(list);
    const Options options = readOptions(optionsIn(*own), readOptions(optionsIn(*list), defaults()));
    const bool hadOptions = list->isParameter(guessSublist);
    Base::setParameterList(list);
    // That has filled in the defaults, with which the list would no longer serve Belos alone.
    if (!hadOptions) list->remove(guessSublist, /*throwIfNotExists=*/false);
    options_ = options;
  }

  Teuchos::RCP<const Teuchos::ParameterList> getValidParameters() const override {
    const auto list = Teuchos::parameterList(*Base::getValidParameters());
    list->set(guessSublist, validOptions(epsilonOf<Vectors>, defaults().matchesByDefault));
    // readOptions() checks it, with clearer words.
    list->sublist(guessSublist).disableRecursiveValidation();
    return list;
  }

  std::string description() const override { return "Wing around " + Base::description(); }

 private:
  Options defaults() const {
    Options options(epsilonOf<Vectors>);
    options.matchesByDefault = true;
    options.isImposed = innerTest_ != nullptr;
    return options;
  }

  /// It rides on the problem, which lives as long as the solver object. The manager need not.
  struct Lasting {
    Histories<Vectors> histories;
    std::shared_ptr<SetupFunction<typename Setup::Types>> setup;
    std::vector<double> secondsOfBuilds;  ///< on their way to the wrapper
  };

  /// What a solver object is initialised with.
  struct Contents {
    Teuchos::RCP<Problem> problem;
    Teuchos::RCP<Teuchos::ParameterList> list;
    Teuchos::RCP<Manager> manager;
    Source matrix;
    Preconditioner preconditioner;
    bool isExternal = false;
    Source approximation;
    Use use = Thyra::SUPPORT_SOLVE_UNSPECIFIED;
  };

  static Thyra::BelosLinearOpWithSolve<Scalar>& asBelos(Solver& solver) {
    return Teuchos::dyn_cast<Thyra::BelosLinearOpWithSolve<Scalar>>(solver);
  }

  /// Null unless the solver object has a preconditioner of this factory's making.
  Teuchos::RCP<Thyra::PreconditionerBase<Scalar>> takeProduct(Solver& solver) const {
    if (Base::getPreconditionerFactory().is_null() || asBelos(solver).isExternalPrec())
      return Teuchos::null;
    return Teuchos::rcp_const_cast<Thyra::PreconditionerBase<Scalar>>(
        asBelos(solver).extract_prec());
  }

  /// Null where no solve with this matrix will take a guess. Collective.
  const Overrides* overridesFor(const Source& matrix) const {
    const auto comm = ThyraAccess<Vectors>::commOf(*matrix->getOp()->range());
    if (comm.is_null() || (innerTest_ != nullptr && innerTest_(*comm, false))) return nullptr;
    return &agreedOverrides(*comm);
  }

  bool mayReuse(const Overrides* overrides, const Setup& setup) const {
    return overrides != nullptr && overrides->appliedTo(options_).reuse() == Reuse::Automatic &&
           setup.canWait();
  }

  /// Where an earlier preconditioner might serve, the solve decides whether to build.
  void initialize(const Source& matrix, const Source& approximation, Solver& solver, Use use,
                  const std::function<void()>& asThyra) const {
    Setup setup{Base::getPreconditionerFactory(), approximation};
    const Overrides* const overrides = setup.factory.is_null() ? nullptr : overridesFor(matrix);
    if (!mayReuse(overrides, setup)) return buildNow(solver, overrides, asThyra);
    setup.product = takeProduct(solver);
    if (setup.product.is_null()) {
      const Options options = overrides->appliedTo(options_);
      if (options.history.empty() && !options.findsKind())
        return buildNow(solver, overrides, asThyra);
      setup.product = setup.factory->createPrec();
    }
    initializeUnbuilt(matrix, solver, use, setup, BuildRequest::New);
  }

  /// Thyra builds unless it is given a preconditioner. Where it puts that tells the side. Without a
  /// `request` the last one stands.
  void initializeUnbuilt(const Source& matrix, Solver& solver, Use use, Setup& setup,
                         std::optional<BuildRequest> request,
                         const Preconditioner& external = Teuchos::null,
                         const std::vector<double>& secondsOfBuilds = {}) const {
    const auto identity = Thyra::identity(matrix->getOp()->domain());
    Base::initializePreconditionedOp(matrix, Thyra::unspecifiedPrec(identity), &solver, use);
    wrapManager(solver, [&](Contents& contents, Lasting& lasting) {
      lasting.secondsOfBuilds = secondsOfBuilds;
      Problem& problem = *contents.problem;
      setup.prefersLeft = problem.getLeftPrec().get() == identity.get();
      contents.isExternal = !external.is_null();
      contents.preconditioner = contents.isExternal ? external : setup.product.getConst();
      if (!contents.isExternal) contents.approximation = setup.approximation;
      if (request) lasting.setup = setup.asFunction(*request);
      const BuildRequest state = lasting.setup ? lasting.setup->request : BuildRequest::None;
      if (state != BuildRequest::New && state != BuildRequest::Saved) return setup.show(problem);
      // Thyra applies a left one before the solve has seen whether that is safe.
      problem.setLeftPrec(Teuchos::null);
      problem.setRightPrec(Teuchos::null);
    });
  }

  /// Lets Thyra build the preconditioner, if it has a factory.
  void buildNow(Solver& solver, const Overrides* overrides,
                const std::function<void()>& asThyra) const {
    const Stopwatch stopwatch;
    asThyra();
    const double seconds = stopwatch.seconds();
    wrapManager(solver, [&](Contents& contents, Lasting& lasting) {
      const Setup setup{
          Base::getPreconditionerFactory(), contents.approximation,
          Teuchos::rcp_const_cast<Thyra::PreconditionerBase<Scalar>>(contents.preconditioner)};
      if (!setup.factory.is_null()) lasting.secondsOfBuilds = {seconds};
      lasting.setup = mayReuse(overrides, setup) ? setup.asFunction(BuildRequest::Made) : nullptr;
    });
  }

  void wrapManager(Solver& solver, const std::function<void(Contents&, Lasting&)>& adjust) const {
    Contents c;
    asBelos(solver).uninitialize(&c.problem, &c.list, &c.manager, &c.matrix, &c.preconditioner,
                                 &c.isExternal, &c.approximation, &c.use);
    const auto all = this->getParameterList();
    const int* const frequency =
        all.is_null() ? nullptr : all->template getPtr<int>(Base::ConvergenceTestFrequency_name);
    const auto putBack = [&] {
      asBelos(solver).initialize(c.problem, c.list, c.manager, c.matrix, c.preconditioner,
                                 c.isExternal, c.approximation, c.use,
                                 frequency == nullptr ? 1 : *frequency);
    };
    try {
      Lasting& lasting = lastingOf(c.problem);
      adjust(c, lasting);
      const auto wrapper =
          wrapped(c.manager, lasting.histories.select(*c.matrix->getOp(), options_));
      WrapperAccess::setup(*wrapper) = lasting.setup;
      SolverState& state = WrapperAccess::state(*wrapper);
      state.innerTest = innerTest_;
      for (const double seconds : std::exchange(lasting.secondsOfBuilds, {}))
        state.secondsOfBuilds.push_back(seconds);
      c.manager = wrapper;
    } catch (...) {
      putBack();  // with the manager that it had
      throw;
    }
    putBack();
  }

  static Lasting& lastingOf(Teuchos::RCP<Problem>& problem) {
    constexpr const char* key = "Wing::Lasting";
    if (Teuchos::get_optional_extra_data<Lasting>(problem, key).is_null()) {
      Teuchos::set_extra_data(Lasting(), key, Teuchos::inOutArg(problem));
    }
    return Teuchos::get_nonconst_extra_data<Lasting>(problem, key);
  }

  static Teuchos::RCP<ThyraWrapper> wrapped(const Teuchos::RCP<Manager>& manager,
                                            const Teuchos::RCP<InitialGuess<Vectors>>& guess) {
    auto wrapper = Teuchos::rcp_dynamic_cast<ThyraWrapper>(manager);
    if (!wrapper.is_null()) {
      wrapper->setInitialGuess(guess);
      return wrapper;
    }
    wrapper = Teuchos::rcp(new ThyraWrapper(manager, guess));
    // Such a manager points into the factory's list, which need not live until the solve.
    if (traitsOfManager(typeid(*manager.get())).has(ManagerTraits::ThyraAdapter)) {
      wrapper->setParameters(Teuchos::parameterList());
    }
    return wrapper;
  }

  InnerTest innerTest_;
  Options options_ = defaults();
};

template <class Vectors>
auto stratimikosStrategyFor(InnerTest innerTest = nullptr) {
  using Factory = Thyra::LinearOpWithSolveFactoryBase<typename Vectors::scalar_type>;
  struct Strategy final : Teuchos::AbstractFactory<Factory> {
    Teuchos::RCP<Factory> create() const override {
      return Teuchos::rcp(new WrappingFactory<Vectors>(test));
    }
    InnerTest test = nullptr;
  };
  if (innerTest == nullptr && wantsReport())
    explainEmptySummary(R"(no solve had the "Linear Solver Type" "WING".)");
  const auto strategy = Teuchos::rcp(new Strategy());
  strategy->test = innerTest;
  return Teuchos::RCP<const Teuchos::AbstractFactory<Factory>>(strategy);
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
