#include "details/managers/Wing_ManagerKind.hpp"

#include <cxxabi.h>

#include <algorithm>
#include <cstdlib>
#include <memory>

namespace Wing::Details {

namespace {

constexpr ManagerKind belosKinds[] = {
    {"Belos::PseudoBlockCGSolMgr", Family::PseudoBlockCg, Krylov::ConjugateGradients},
    {"Belos::BiCGStabSolMgr", Family::BiCgStab},
    {"Belos::BlockCGSolMgr", Family::BlockCg, Krylov::ConjugateGradients},
    {"Belos::BlockGmresSolMgr", Family::Gmres, Krylov::Gmres},
    {"Belos::TFQMRSolMgr", Family::Tfqmr},
    {"Belos::PseudoBlockTFQMRSolMgr", Family::Tfqmr},
    {"Belos::PseudoBlockGmresSolMgr", Family::PseudoBlockGmres, Krylov::Gmres},
    {"Belos::GCRODRSolMgr", Family::Gcrodr, Krylov::Gmres},
    {"Belos::MinresSolMgr", Family::Minres},
    {"Belos::PCPGSolMgr", Family::RecyclingCg, Krylov::ConjugateGradients},
    {"Belos::RCGSolMgr", Family::RecyclingCg, Krylov::ConjugateGradients},
    {"Belos::FixedPointSolMgr", Family::FixedPoint},
    {"Belos::LSQRSolMgr", Family::Lsqr},
    {"Belos::GmresPolySolMgr", Family::Polynomial},
    {"Belos::PseudoBlockStochasticCGSolMgr", Family::Stochastic},
    {"BelosTpetra::Impl::SolverManager", Family::Tpetra, Krylov::Gmres},
    {"Thyra::BelosTpetraGmres", Family::Tpetra, Krylov::Gmres, true},
    {"Thyra::BelosTpetraGmresPipeline", Family::Tpetra, Krylov::Gmres, true},
    {"Thyra::BelosTpetraGmresSingleReduce", Family::Tpetra, Krylov::Gmres, true},
    {"Thyra::BelosTpetraGmresSstep", Family::Tpetra, Krylov::Gmres, true},
};
constexpr ManagerKind tpetraCg{"", Family::Tpetra, Krylov::ConjugateGradients};
constexpr ManagerKind tpetraEnergy{"", Family::TpetraEnergy, Krylov::ConjugateGradients};
constexpr ManagerKind unknownSolver{"", Family::UnknownSolver};

}  // namespace

std::string nameOfType(const std::type_info& type) {
  const std::unique_ptr<char, void (*)(void*)> name(
      abi::__cxa_demangle(type.name(), nullptr, nullptr, nullptr), std::free);
  return name != nullptr ? name.get() : type.name();
}

const ManagerKind* kindOf(const std::string& typeName) {
  const std::string name = typeName.substr(0, typeName.find('<'));
  for (const ManagerKind& kind : belosKinds) {
    if (name != kind.name) continue;
    const bool watchesEnergy = typeName.find("::CgPipeline") != std::string::npos ||
                               typeName.find("::CgSingleReduce") != std::string::npos;
    if (watchesEnergy) return &tpetraEnergy;
    return typeName.find("Impl::Cg") != std::string::npos ? &tpetraCg : &kind;
  }
  return &unknownSolver;
}

const char* toleranceKey(Family family) {
  return family == Family::Lsqr ? "Rel RHS Err" : "Convergence Tolerance";
}

bool isOneOf(Family family, std::initializer_list<Family> families) {
  return std::find(families.begin(), families.end(), family) != families.end();
}

}  // namespace Wing::Details
