#include "details/managers/Wing_ManagerTable.hpp"

#include <cxxabi.h>

#include <cstdlib>
#include <memory>

namespace Wing::Details {
namespace {

using T = ManagerTraits;
using First = FirstResidual;
constexpr auto cg = Krylov::ConjugateGradients;
constexpr auto gmres = Krylov::Gmres;
constexpr auto other = Krylov::Other;
constexpr auto plain = Measured::Plain;
constexpr auto preconditioned = Measured::Preconditioned;
constexpr auto never = ExplicitTest::Never;
constexpr unsigned tpetra = T::IgnoresProblemResidual | T::NoAchievedTol;

// clang-format off
constexpr ManagerTraits managerTable[] = {
  {"Belos::PseudoBlockCGSolMgr<", "CG",
   cg, plain, Scaling::ByKey, never,
   First::Plain, DeflationForm::Hermitian, T::HidesConditionKey},
  {"Belos::BlockCGSolMgr<", "Block CG",
   cg, plain, Scaling::ByKey, never,
   First::Plain, DeflationForm::Hermitian, T::MixesColumns},
  {"Belos::BiCGStabSolMgr<", "BiCGStab",
   other, plain, Scaling::ByKey, never,
   First::Plain, DeflationForm::Right, T::TrustedOnTwoColumns | T::AppliesTwice},
  {"Belos::BlockGmresSolMgr<", "Block GMRES",
   gmres, preconditioned, Scaling::ByKey, ExplicitTest::OnRequestOrLeft,
   First::Preconditioned, DeflationForm::Projection, T::MixesColumns | T::Flexible},
  {"Belos::PseudoBlockGmresSolMgr<", "GMRES",
   gmres, preconditioned, Scaling::ByKey, ExplicitTest::OnRequestOrLeft,
   First::Preconditioned, DeflationForm::Projection, T::HidesUserTest},
  {"Belos::TFQMRSolMgr<", "TFQMR",
   other, preconditioned, Scaling::ByKey, ExplicitTest::OnRequest,
   First::Preconditioned, {}, 0},
  {"Belos::PseudoBlockTFQMRSolMgr<", "Pseudoblock TFQMR",
   other, preconditioned, Scaling::ByKey, ExplicitTest::OnRequest,
   First::Preconditioned, {}, 0},
  {"Belos::GCRODRSolMgr<", "GCRODR",
   gmres, preconditioned, Scaling::ByKey, ExplicitTest::Always,
   First::Own, {}, T::WholeList},
  {"Belos::PCPGSolMgr<", "PCPG",
   cg, plain, Scaling::Relative, never, First::Own, {}, 0},
  {"Belos::RCGSolMgr<", "RCG",
   cg, plain, Scaling::Relative, never, First::Own, {}, 0},
  {"Belos::MinresSolMgr<", "MINRES",
   other, Measured::Other, Scaling::Relative, never,
   First::Unknown, {}, T::WholeList | T::LeftPreconditioned},
  {"Belos::FixedPointSolMgr<", "Fixed Point",
   other, plain, Scaling::Relative, never,
   First::Unknown, {}, T::Stationary | T::LeftPreconditioned},
  {"Belos::LSQRSolMgr<", "LSQR",
   other, preconditioned, Scaling::Relative, never,
   First::Unknown, {}, T::WholeList | T::NoAchievedTol},
  {"Belos::GmresPolySolMgr<", "Hybrid Block GMRES",
   other, preconditioned, Scaling::Hidden, never, First::Unknown, {}, 0},
  {"Belos::PseudoBlockStochasticCGSolMgr<", "STOCHASTIC CG",
   cg, plain, Scaling::Hidden, never,
   First::Unknown, {}, T::NoGuess},
  {"BelosTpetra::Impl::CgPipeline", "TPETRA CG PIPELINE",
   cg, preconditioned, Scaling::RelativeOrAbsolute, never,
   First::Unknown, {}, tpetra},
  {"BelosTpetra::Impl::CgSingleReduce", "TPETRA CG SINGLE REDUCE",
   cg, preconditioned, Scaling::RelativeOrAbsolute, never,
   First::Unknown, {}, tpetra},
  {"BelosTpetra::Impl::Cg", "TPETRA CG",
   cg, plain, Scaling::RelativeOrAbsolute, never,
   First::Unknown, {}, tpetra},
  {"BelosTpetra::Impl::Gmres", "TPETRA GMRES",
   gmres, plain, Scaling::RelativeOrAbsolute, never,
   First::Unknown, {}, tpetra},
  {"Thyra::BelosTpetraGmres", "TPETRA GMRES",
   gmres, plain, Scaling::RelativeOrAbsolute, never,
   First::Unknown, {}, tpetra | T::WholeList | T::ThyraAdapter}};

constexpr ManagerTraits foreignCg{"", "",
   other, plain, Scaling::ByKey, never,
   First::Plain, {}, T::Foreign | T::MixesColumns};
constexpr ManagerTraits foreignGmres{"", "",
   other, preconditioned, Scaling::ByKey, ExplicitTest::OnRequestOrLeft,
   First::Preconditioned, {}, T::Foreign | T::MixesColumns | T::Flexible};
// clang-format on

bool beginsWith(std::string_view text, std::string_view start) {
  return text.substr(0, start.size()) == start;
}

bool endsWith(std::string_view text, std::string_view end) {
  return text.size() >= end.size() && text.substr(text.size() - end.size()) == end;
}

}  // namespace

std::string nameOfType(const std::type_info& type) {
  const std::unique_ptr<char, void (*)(void*)> name(
      abi::__cxa_demangle(type.name(), nullptr, nullptr, nullptr), std::free);
  return name != nullptr ? name.get() : type.name();
}

std::string nameOfClass(const std::type_info& type) {
  const std::string name = nameOfType(type);
  return name.substr(0, name.find('<'));
}

const ManagerTraits& traitsOfManager(const std::type_info& type) {
  std::string name = nameOfType(type);
  // The "TPETRA ..." solvers share one manager, whose last template argument tells them apart.
  if (beginsWith(name, "BelosTpetra::Impl::SolverManager<")) {
    name.erase(0, name.rfind("BelosTpetra::Impl::"));
  }
  for (const ManagerTraits& row : managerTable) {
    if (beginsWith(name, row.name)) return row;
  }
  return foreignCg;
}

const ManagerTraits& traitsOfForeignGmres() {
  return foreignGmres;
}

bool wasRaisedByBelos(const std::exception& error) {
  // The message starts with the path of the file that has thrown.
  std::string_view path = error.what();
  path = path.substr(0, path.find(".hpp:"));
  return path != error.what() && beginsWith(path.substr(path.find_last_of("/\\") + 1), "Belos");
}

bool timesApplication(std::string_view timer) {
  return endsWith(timer, ": Operation Op*x") || endsWith(timer, ": Operation Prec*x");
}

}  // namespace Wing::Details
