// Wrapped solvers by name, from Belos's own factory.
#ifndef WING_FACTORY_HPP
#define WING_FACTORY_HPP

#include <BelosSolverFactory.hpp>
#include <BelosSolverFactory_Tpetra.hpp>
#include <Teuchos_StrUtils.hpp>

#include "belos/Wing_SolverManager.hpp"

namespace Wing {
namespace Details {

/// Answers for "WING <name>" whenever Belos's factory answers for the name.
template <class Types>
class PrefixFactory final : public Types::template Of<Belos::CustomSolverFactory> {
 public:
  using Factory = typename Types::template Of<Belos::Impl::SolverFactorySelector>::type;

  Teuchos::RCP<typename Types::Manager> getSolver(
      const std::string& name, const Teuchos::RCP<Teuchos::ParameterList>& list) override {
    if (!isSupported(name)) return Teuchos::null;
    const auto rest = list.is_null() ? Teuchos::parameterList() : Teuchos::parameterList(*list);
    const auto guess = createInitialGuess<typename Types::Access::Vectors>(
        Teuchos::parameterList(optionsIn(*rest)));
    rest->remove(guessSublist, /*throwIfNotExists=*/false);
    return wrap(Factory().create(name.substr(prefix_.size()), rest), guess);
  }

  bool isSupported(const std::string& name) const override {
    return Teuchos::StrUtils::allCaps(name.substr(0, prefix_.size())) == prefix_ &&
           Factory().isSupported(name.substr(prefix_.size()));
  }

  std::vector<std::string> supportedSolverNames() const override { return names_; }
  int numSupportedSolvers() const override { return static_cast<int>(names_.size()); }

  PrefixFactory() : names_(Factory().supportedSolverNames().toVector()) {
    for (std::string& name : names_) name.insert(0, prefix_);
  }

 private:
  std::string prefix_ = "WING ";
  std::vector<std::string> names_;
};

}  // namespace Details

/// From now on Belos::SolverFactory creates "WING CG", "WING GMRES" and so on, for every name and
/// alias that it knows. Their options go in the sublist "Initial Guess". A second call does
/// nothing.
template <class Scalar, class MV, class OP, class... Dense>
void registerSolvers() {
  using Custom = Details::PrefixFactory<Details::BelosTypes<Scalar, MV, OP, Dense...>>;
  [[maybe_unused]] static const bool registered = [] {
    typename Custom::Factory().addFactory(Teuchos::rcp(new Custom()));
    return true;
  }();
}

}  // namespace Wing

#endif
