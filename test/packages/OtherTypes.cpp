// Compiled and never linked, since Trilinos need not have been built for these types.
#include <Wing_StratimikosFactory.hpp>

namespace Wing::Tests {

/// Stands in for Stratimikos::LinearSolverBuilder<float>, which came with Trilinos 14.
struct FloatBuilder {
  using Strategy = Teuchos::AbstractFactory<Thyra::LinearOpWithSolveFactoryBase<float>>;
  void setLinearSolveStrategyFactory(const Teuchos::RCP<const Strategy>&, const std::string&);
};

void enableForOtherTypes(FloatBuilder& builder) {
  enableStratimikos<float, int, unsigned long, Tpetra::Map<>::node_type>(builder);
}

}  // namespace Wing::Tests
