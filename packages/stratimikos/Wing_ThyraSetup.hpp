// The preconditioner factory of Stratimikos, as a function that the wrapper calls.
#ifndef WING_THYRASETUP_HPP
#define WING_THYRASETUP_HPP

#include <Thyra_DefaultLinearOpSource.hpp>
#include <Thyra_PreconditionerFactoryBase.hpp>

#include "Wing_ThyraAccess.hpp"

namespace Wing::Details {

/// Its type, and the numbers, truths and words of its list.
std::string settingsOf(const Teuchos::ParameterListAcceptor& factory);

/// What Thyra's Belos factory builds a preconditioner with.
template <class Vectors>
struct ThyraSetup {
  using Scalar = typename Vectors::scalar_type;
  using Operator = Thyra::LinearOpBase<Scalar>;
  using Types =
      BelosTypes<Scalar, Thyra::MultiVectorBase<Scalar>, Operator, Through<ThyraAccess<Vectors>>>;
  using Problem = typename Types::Problem;

  /// Puts the product into the problem, on the side that Thyra would.
  void show(Problem& problem) const {
    const auto unspecified = product->getUnspecifiedPrecOp();
    const auto left = unspecified.is_null() ? product->getLeftPrecOp()
                      : prefersLeft         ? unspecified
                                            : Teuchos::null;
    const auto right = unspecified.is_null() ? product->getRightPrecOp() : unspecified;
    if (left.is_null() && right.is_null())
      throw std::logic_error("Wing: the preconditioner's factory has made no operator.");
    problem.setLeftPrec(left);
    problem.setRightPrec(left.is_null() ? right : Teuchos::null);
  }

  void operator()(Problem& problem) const {
    auto source = approximation;
    if (source.is_null()) source = Thyra::defaultLinearOpSource(problem.getOperator());
    factory->initializePrec(source, product.get(), use);
    if (onBuild) onBuild();
    show(problem);
  }

  std::shared_ptr<SetupFunction<Types>> asFunction(BuildRequest request) const {
    return std::make_shared<SetupFunction<Types>>(SetupFunction<Types>{
        *this, request, approximation.is_null() ? Teuchos::null : approximation->getOp(), product,
        settingsOf(*factory)});
  }

  /// Whether a build in a later solve would find all that it needs.
  bool canWait() const {
    if (factory.is_null() || !factory.has_ownership()) return false;
    if (approximation.is_null()) return true;
    OperatorParts parts;
    parts.add(approximation);
    Types::Access::addParts(approximation->getOp(), parts);
    return parts.areOwned();
  }

  Teuchos::RCP<const Thyra::PreconditionerFactoryBase<Scalar>> factory;
  /// Null where it builds from the problem's operator.
  Teuchos::RCP<const Thyra::LinearOpSourceBase<Scalar>> approximation{};
  /// The same for all builds of one solver, so that MueLu can reuse parts of it.
  Teuchos::RCP<Thyra::PreconditionerBase<Scalar>> product{};
  Thyra::ESupportSolveUse use = Thyra::SUPPORT_SOLVE_UNSPECIFIED;
  bool prefersLeft = false;
  std::function<void()> onBuild{};
};

}  // namespace Wing::Details

#endif
