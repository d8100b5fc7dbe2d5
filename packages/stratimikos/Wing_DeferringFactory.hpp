// NOX takes the preconditioner's factory from the solver's, builds by itself, and hands the result
// back. These two classes let such a build wait for the solve too.
#ifndef WING_DEFERRINGFACTORY_HPP
#define WING_DEFERRINGFACTORY_HPP

#include <Thyra_DefaultPreconditioner.hpp>

#include "Wing_ThyraSetup.hpp"

namespace Wing::Details {

/// Whoever asks for an operator gets that of the last build that was asked for.
template <class Vectors>
class DeferredPreconditioner final
    : public Thyra::DefaultPreconditioner<typename Vectors::scalar_type> {
  using Scalar = typename Vectors::scalar_type;
  using Operator = Teuchos::RCP<Thyra::LinearOpBase<Scalar>>;
  using ConstOperator = Teuchos::RCP<const Thyra::LinearOpBase<Scalar>>;

 public:
  /// What the caller has asked for.
  struct Request {
    ThyraSetup<Vectors> setup;
    bool isPending = false;
    bool isNew = false;                     ///< no solver has seen it
    bool mayWait = false;                   ///< the last one went to a solver of Wing's
    std::vector<double> secondsOfBuilds{};  ///< that no solver has seen, one each
  };

  explicit DeferredPreconditioner(const ThyraSetup<Vectors>& setup)
      : request_(std::make_shared<Request>(Request{setup})) {}

  const std::shared_ptr<Request>& request() const { return request_; }

  Thyra::PreconditionerBase<Scalar>& built() const {
    const ThyraSetup<Vectors>& setup = request_->setup;
    if (request_->isPending) {
      const Stopwatch stopwatch;
      setup.factory->initializePrec(setup.approximation, setup.product.get(), setup.use);
      request_->secondsOfBuilds.push_back(stopwatch.seconds());
    }
    request_->isPending = false;
    return *setup.product;
  }

  bool isLeftPrecOpConst() const override { return built().isLeftPrecOpConst(); }
  Operator getNonconstLeftPrecOp() override { return built().getNonconstLeftPrecOp(); }
  ConstOperator getLeftPrecOp() const override { return built().getLeftPrecOp(); }
  bool isRightPrecOpConst() const override { return built().isRightPrecOpConst(); }
  Operator getNonconstRightPrecOp() override { return built().getNonconstRightPrecOp(); }
  ConstOperator getRightPrecOp() const override { return built().getRightPrecOp(); }
  bool isUnspecifiedPrecOpConst() const override { return built().isUnspecifiedPrecOpConst(); }
  Operator getNonconstUnspecifiedPrecOp() override {
    return built().getNonconstUnspecifiedPrecOp();
  }
  ConstOperator getUnspecifiedPrecOp() const override { return built().getUnspecifiedPrecOp(); }

  // These build nothing, since one rank may call them alone.
  std::string description() const override { return request_->setup.product->description(); }
  void describe(Teuchos::FancyOStream& out, const Teuchos::EVerbosityLevel level) const override {
    request_->setup.product->describe(out, level);
  }

 private:
  std::shared_ptr<Request> request_;
};

template <class Vectors>
class DeferringFactory final
    : public Thyra::PreconditionerFactoryBase<typename Vectors::scalar_type> {
  using Scalar = typename Vectors::scalar_type;
  using Factory = Thyra::PreconditionerFactoryBase<Scalar>;
  using Product = Thyra::PreconditionerBase<Scalar>;
  using Source = Teuchos::RCP<const Thyra::LinearOpSourceBase<Scalar>>;
  using Deferred = DeferredPreconditioner<Vectors>;
  using List = Teuchos::ParameterList;

 public:
  explicit DeferringFactory(Teuchos::RCP<Factory> inner) : inner_(std::move(inner)) {}

  Teuchos::RCP<Product> createPrec() const override {
    return Teuchos::rcp(new Deferred({inner_, Teuchos::null, inner_->createPrec()}));
  }

  void initializePrec(const Source& source, Product* product,
                      const Thyra::ESupportSolveUse use) const override {
    const auto* const deferred = dynamic_cast<Deferred*>(product);
    if (deferred == nullptr) return inner_->initializePrec(source, product, use);
    typename Deferred::Request& request = *deferred->request();
    request.setup = {inner_, source, request.setup.product, use};
    request.isPending = request.isNew = true;
    if (!std::exchange(request.mayWait, false) || !request.setup.canWait()) deferred->built();
  }

  void uninitializePrec(Product* product, Source* source,
                        Thyra::ESupportSolveUse* use) const override {
    if (const auto* const deferred = dynamic_cast<Deferred*>(product)) {
      typename Deferred::Request& request = *deferred->request();
      request = {{inner_, Teuchos::null, request.setup.product}};
      product = request.setup.product.get();
    }
    inner_->uninitializePrec(product, source, use);
  }

  bool isCompatible(const Thyra::LinearOpSourceBase<Scalar>& source) const override {
    return inner_->isCompatible(source);
  }
  bool applySupportsConj(Thyra::EConj conj) const override {
    return inner_->applySupportsConj(conj);
  }
  bool applyTransposeSupportsConj(Thyra::EConj conj) const override {
    return inner_->applyTransposeSupportsConj(conj);
  }
  void setParameterList(const Teuchos::RCP<List>& list) override { inner_->setParameterList(list); }
  Teuchos::RCP<List> getNonconstParameterList() override {
    return inner_->getNonconstParameterList();
  }
  Teuchos::RCP<List> unsetParameterList() override { return inner_->unsetParameterList(); }
  Teuchos::RCP<const List> getParameterList() const override { return inner_->getParameterList(); }
  Teuchos::RCP<const List> getValidParameters() const override {
    return inner_->getValidParameters();
  }
  std::string description() const override { return inner_->description(); }

 private:
  Teuchos::RCP<Factory> inner_;
};

}  // namespace Wing::Details

#endif
