#include "auto/Factories.hpp"

#include <TpetraCore_ETIHelperMacros.h>

#include <BelosBiCGStabSolMgr.hpp>
#include <BelosBlockCGSolMgr.hpp>
#include <BelosBlockGmresSolMgr.hpp>
#include <BelosFixedPointSolMgr.hpp>
#include <BelosGCRODRSolMgr.hpp>
#include <BelosGmresPolySolMgr.hpp>
#include <BelosLSQRSolMgr.hpp>
#include <BelosMinresSolMgr.hpp>
#include <BelosPCPGSolMgr.hpp>
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosPseudoBlockGmresSolMgr.hpp>
#include <BelosPseudoBlockStochasticCGSolMgr.hpp>
#include <BelosPseudoBlockTFQMRSolMgr.hpp>
#include <BelosRCGSolMgr.hpp>
#include <BelosSolverFactory.hpp>
#include <BelosSolverFactory_Tpetra.hpp>
#include <BelosTFQMRSolMgr.hpp>
#include <Belos_Tpetra_Cg.hpp>
#include <Belos_Tpetra_CgPipeline.hpp>
#include <Belos_Tpetra_CgSingleReduce.hpp>
#include <Belos_Tpetra_Gmres.hpp>
#include <Belos_Tpetra_GmresPipeline.hpp>
#include <Belos_Tpetra_GmresSingleReduce.hpp>
#include <Belos_Tpetra_GmresSstep.hpp>
#include <Belos_Tpetra_SolverManager.hpp>

#include "auto/AutoSolver.hpp"
#include "auto/Unwrapped.hpp"

namespace Wing::Auto {
namespace {

/// `solver` as an AutoSolver, if it has one of these very classes.
template <class Types, class Bare, class... Others>
Teuchos::RCP<typename Types::Manager> interceptedAs(
    const Teuchos::RCP<typename Types::Manager>& solver) {
  if (const auto& made = *solver; typeid(made) == typeid(Bare)) {
    return Teuchos::rcp(new AutoSolver<Types, Bare>(dynamic_cast<const Bare&>(made)));
  }
  if constexpr (sizeof...(Others) > 0) {
    return interceptedAs<Types, Others...>(solver);
  } else {
    return solver;
  }
}

/// Any other class stays as it is: the program may cast to it, or it is Wing's own.
template <class Types, class Scalar = typename Types::Scalar, class MV = typename Types::MV,
          class OP = typename Types::OP>
Teuchos::RCP<typename Types::Manager> intercepted(
    const Teuchos::RCP<typename Types::Manager>& solver) {
  using namespace Belos;
  namespace Own = BelosTpetra::Impl;
  // Belos's stochastic CG compiles for real numbers alone.
  using Stochastic = std::conditional_t<Teuchos::ScalarTraits<Scalar>::isComplex,
                                        PseudoBlockCGSolMgr<Scalar, MV, OP>,
                                        PseudoBlockStochasticCGSolMgr<Scalar, MV, OP>>;
  return interceptedAs<
      Types, BiCGStabSolMgr<Scalar, MV, OP>, BlockCGSolMgr<Scalar, MV, OP>,
      BlockGmresSolMgr<Scalar, MV, OP>, FixedPointSolMgr<Scalar, MV, OP>,
      GCRODRSolMgr<Scalar, MV, OP>, GmresPolySolMgr<Scalar, MV, OP>, LSQRSolMgr<Scalar, MV, OP>,
      MinresSolMgr<Scalar, MV, OP>, PCPGSolMgr<Scalar, MV, OP>, PseudoBlockCGSolMgr<Scalar, MV, OP>,
      PseudoBlockGmresSolMgr<Scalar, MV, OP>, PseudoBlockTFQMRSolMgr<Scalar, MV, OP>, Stochastic,
      RCGSolMgr<Scalar, MV, OP>, TFQMRSolMgr<Scalar, MV, OP>,
      Own::SolverManager<Scalar, MV, OP, Own::Cg>,
      Own::SolverManager<Scalar, MV, OP, Own::CgPipeline>,
      Own::SolverManager<Scalar, MV, OP, Own::CgSingleReduce>,
      Own::SolverManager<Scalar, MV, OP, Own::Gmres>,
      Own::SolverManager<Scalar, MV, OP, Own::GmresPipeline>,
      Own::SolverManager<Scalar, MV, OP, Own::GmresSingleReduce>,
      Own::SolverManager<Scalar, MV, OP, Own::GmresSstep>>(solver);
}

/// Belos asks it before its own table. It asks Belos in turn, and stays silent meanwhile.
template <class Types>
class WrappingFactory final : public Types::template Of<Belos::CustomSolverFactory> {
 public:
  Teuchos::RCP<typename Types::Manager> getSolver(
      const std::string& name, const Teuchos::RCP<Teuchos::ParameterList>& list) override {
    static thread_local bool isAsking = false;
    if (isAsking) return Teuchos::null;
    typename Types::template Of<Belos::Impl::SolverFactorySelector>::type factory;
    if (!factory.isSupported(name)) return Teuchos::null;
    Teuchos::RCP<typename Types::Manager> solver;
    {
      isAsking = true;
      const std::unique_ptr<bool, void (*)(bool*)> answered(&isAsking,
                                                            [](bool* is) { *is = false; });
      solver = factory.create(name, list);
    }
    countSolver();
    return intercepted<Types>(solver);
  }

  // It adds no name.
  bool isSupported(const std::string& /*name*/) const override { return false; }
  std::vector<std::string> supportedSolverNames() const override { return {}; }
  int numSupportedSolvers() const override { return 0; }
};

template <class Scalar, class... Rest>
void addFactory() {
  using Real = typename Teuchos::ScalarTraits<Scalar>::magnitudeType;
  if constexpr (std::is_same_v<Real, float> || std::is_same_v<Real, double>) {
    using Types = Details::BelosTypes<Scalar, Tpetra::MultiVector<Scalar, Rest...>,
                                      Tpetra::Operator<Scalar, Rest...>>;
    // Tpetra's own factory would construct every manager, and that before main.
    struct Registry : Types::template Of<Belos::Impl::SolverFactoryParent> {};
    Registry().addFactory(Teuchos::rcp(new WrappingFactory<Types>()));
  }
}

TPETRA_ETI_MANGLING_TYPEDEFS()

}  // namespace

void addFactories() {
#define WING_ADD_FACTORY(Scalar, Local, Global, Node) addFactory<Scalar, Local, Global, Node>();
  TPETRA_INSTANTIATE_SLGN_NO_ORDINAL_SCALAR(WING_ADD_FACTORY)
#undef WING_ADD_FACTORY
}

}  // namespace Wing::Auto
