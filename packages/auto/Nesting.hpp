// Whether a solve is part of an operator or a preconditioner, which a guess would make nonlinear.
#ifndef WING_AUTO_NESTING_HPP
#define WING_AUTO_NESTING_HPP

namespace Wing::Auto {

/// Lives as long as a solve of a solver from the factory.
class SolveScope {
 public:
  SolveScope();
  SolveScope(const SolveScope&) = delete;
  SolveScope& operator=(const SolveScope&) = delete;
  ~SolveScope();

  bool isInner() const { return isInner_; }

 private:
  bool isInner_;
};

/// On this rank, wherever its solvers came from.
bool hasBelosRun();

}  // namespace Wing::Auto

#endif
