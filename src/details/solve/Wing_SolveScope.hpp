// Whether this thread is inside a wrapped solve, as an operator, a preconditioner or its build is.
#ifndef WING_SOLVESCOPE_HPP
#define WING_SOLVESCOPE_HPP

#include <Teuchos_Comm.hpp>

namespace Wing::Details {

/// For a solver that Wing::auto has wrapped: whether on any rank it is, or `was`, part of an
/// operator or a preconditioner, which a guess would make nonlinear. Collective.
using InnerTest = bool (*)(const Teuchos::Comm<int>& comm, bool was);

/// Lives as long as such a solve.
class SolveScope {
 public:
  SolveScope() { ++depth(); }
  SolveScope(const SolveScope&) = delete;
  SolveScope& operator=(const SolveScope&) = delete;
  ~SolveScope() { --depth(); }

  static bool isOpen() { return depth() > 0; }

 private:
  static int& depth();
};

}  // namespace Wing::Details

#endif
