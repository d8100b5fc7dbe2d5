// A sequence of systems that runs alike on the host and on a device.
#ifndef WING_TEST_SCENARIO_HPP
#define WING_TEST_SCENARIO_HPP

#include <Teuchos_ParameterList.hpp>
#include <vector>

#include "report/Wing_Report.hpp"
#include "support/Counters.hpp"

namespace Wing::Tests {

/// Each with Jacobi's preconditioner.
enum class Iteration { Cg, GmresRight, GmresLeft };

/// Each is a five-point stencil.
enum class Medium {
  Constant,
  Drifting,      ///< a new matrix for each solve
  Singular,      ///< all rows sum to zero
  Walled,        ///< rows of the identity on the edge, whose columns are kept
  ZeroRows,      ///< on the edge, where the caller sets x anew for each solve
  UnevenRows,    ///< half of the unknowns have a unit 1000 times larger
  Blocks,        ///< a Tpetra::BlockCrsMatrix
  MatrixFree,    ///< known only through apply()
  ReadsFromHost  ///< an operator with a fault: the host reads an entry in the node's memory
};

enum class Source { Smooth, Rough };

struct Scenario {
  static constexpr double tolerance = 1e-8;  ///< of the norm of b

  Iteration iteration = Iteration::Cg;
  Teuchos::ParameterList guess;  ///< empty for the bare solver
  Source source = Source::Smooth;
  Medium medium = Medium::Constant;
  std::size_t columns = 1;
  int solves = 12;
  /// Unless it is empty, the history goes through this file halfway.
  std::string checkpoint{};
  bool leavesBuilds = false;  ///< to Wing
};

inline Teuchos::ParameterList ordered(const char* method, const char* deflation) {
  return Teuchos::ParameterList().set("Method", method).set("Deflation", deflation);
}

inline Teuchos::ParameterList guessed() {
  return ordered("Galerkin", "Never");
}

inline Teuchos::ParameterList deflated() {
  return ordered("Galerkin", "Always");
}

inline Teuchos::ParameterList byDefault() {
  return Teuchos::ParameterList().set("Method", "Automatic");
}

struct SolveRecord {
  SolveReport report;  ///< of a bare solve, the iterations and `converged` alone
  double residual;     ///< the true one over b, in the worst column; both as the solver sees them
  KokkosCounts total;
  KokkosCounts ofIteration;  ///< the one in the middle; zero in a very short solve
};

using Records = std::vector<SolveRecord>;

Records runOnHost(const Scenario& scenario);
Records runOnDevice(const Scenario& scenario);

}  // namespace Wing::Tests

#endif
