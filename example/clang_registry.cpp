// Clang and GCC name the static table of Belos's factory differently, so a program built by Clang
// finds it empty if GCC built Trilinos. Linking this file fills it.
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
#include <BelosPseudoBlockTFQMRSolMgr.hpp>
#include <BelosSolverFactory_Tpetra.hpp>
#include <BelosTFQMRSolMgr.hpp>
#include <BelosTpetraAdapter.hpp>

namespace {

using MV = Tpetra::MultiVector<double>;
using Operator = Tpetra::Operator<double>;

template <class Solver>
void add(const char* name) {
  Belos::Impl::registerSolverSubclassForTypes<Solver, double, MV, Operator>(name);
}

bool registerManagers() {
  if (Belos::SolverFactory<double, MV, Operator>().isSupported("CG")) return false;
  add<Belos::BiCGStabSolMgr<double, MV, Operator>>("BICGSTAB");
  add<Belos::BlockCGSolMgr<double, MV, Operator>>("BLOCK CG");
  add<Belos::BlockGmresSolMgr<double, MV, Operator>>("BLOCK GMRES");
  add<Belos::FixedPointSolMgr<double, MV, Operator>>("FIXED POINT");
  add<Belos::GCRODRSolMgr<double, MV, Operator>>("GCRODR");
  add<Belos::GmresPolySolMgr<double, MV, Operator>>("HYBRID BLOCK GMRES");
  add<Belos::LSQRSolMgr<double, MV, Operator>>("LSQR");
  add<Belos::MinresSolMgr<double, MV, Operator>>("MINRES");
  add<Belos::PCPGSolMgr<double, MV, Operator>>("PCPG");
  add<Belos::PseudoBlockCGSolMgr<double, MV, Operator>>("PSEUDOBLOCK CG");
  add<Belos::PseudoBlockGmresSolMgr<double, MV, Operator>>("PSEUDOBLOCK GMRES");
  add<Belos::PseudoBlockTFQMRSolMgr<double, MV, Operator>>("PSEUDOBLOCK TFQMR");
  add<Belos::TFQMRSolMgr<double, MV, Operator>>("TFQMR");
  return true;
}

[[maybe_unused]] const bool registered = registerManagers();

}  // namespace
