#include "auto/Factories.hpp"

#include <TpetraCore_ETIHelperMacros.h>

#include <BelosSolverFactory.hpp>
#include <BelosSolverFactory_Tpetra.hpp>

#include "auto/AutoSolver.hpp"

namespace Wing::Auto {
namespace {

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
    // By name, since the program has its own copy of Wing, perhaps of another release.
    const auto& made = *solver;
    if (Details::nameOfType(typeid(made)).rfind("Wing::SolverManager<", 0) == 0) return solver;
    return Teuchos::rcp(new AutoSolver<Types>(solver, name));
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
