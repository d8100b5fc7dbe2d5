// The caller's way to build a preconditioner, without the caller's types.
#ifndef WING_PRECONDITIONERSETUP_HPP
#define WING_PRECONDITIONERSETUP_HPP

#include <any>

namespace Wing::Details {

/// A caller of Stratimikos says when it wants a build.
enum class BuildRequest {
  Unknown,  ///< this one does not, and wants one for each matrix
  Made,     ///< since the last solve, and it has got that build
  New,      ///< since the last solve
  Saved,    ///< before that, and it was not made
  None      ///< it has got the last that it asked for
};

/// It lives for one solve. Only build() and publish() communicate.
class PreconditionerSetup {
 public:
  PreconditionerSetup() = default;
  PreconditionerSetup(const PreconditionerSetup&) = delete;
  PreconditionerSetup& operator=(const PreconditionerSetup&) = delete;
  virtual ~PreconditionerSetup() = default;

  virtual BuildRequest request() const = 0;
  /// Calls the caller's function.
  virtual void build() = 0;
  /// A solve has seen the request.
  virtual void acknowledge() = 0;

  /// The problem's preconditioners, with all that they may point to.
  virtual std::any keep() = 0;
  /// Whether those are safe to apply, have not been rebuilt since, and have not been replaced by
  /// others of the caller's.
  virtual bool canServe(const std::any& kept) const = 0;
  virtual bool isInProblem(const std::any& kept) const = 0;
  /// Puts them into the problem, if they are alive and the caller has set no others.
  virtual void restore(const std::any& kept) = 0;
  /// Before the manager is called: lets it know of a new preconditioner, and on request brings the
  /// problem's preconditioned residual up to date.
  virtual void publish(bool updatesResidual) = 0;
};

}  // namespace Wing::Details

#endif
