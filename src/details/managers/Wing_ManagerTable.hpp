// All that Wing knows of Belos from its source, and not from its interface: a row for each manager,
// and the words by which its errors and its timers are told.
#ifndef WING_MANAGERTABLE_HPP
#define WING_MANAGERTABLE_HPP

#include <exception>
#include <optional>
#include <string>
#include <string_view>
#include <typeinfo>

#include "details/control/Wing_CostModel.hpp"

namespace Wing::Details {

/// The norm that a test watches: of the residual, of the left-preconditioned residual, or one that
/// Wing cannot compute.
enum class Measured { Plain, Preconditioned, Other };

/// How the first test chooses what it divides that norm by.
enum class Scaling {
  ByKey,
  Relative,            ///< always the initial residual
  RelativeOrAbsolute,  ///< the same, whatever its key says, unless that is "None"
  Hidden               ///< the manager does not report its tests
};

/// When a second test, of the residual itself, follows.
enum class ExplicitTest { Never, OnRequest, OnRequestOrLeft, Always };

/// Which of the problem's two initial residuals a manager iterates from.
enum class FirstResidual { Plain, Preconditioned, Own, Unknown };

/// How the coarse space enters the preconditioner; see Deflator.
enum class DeflationForm { Hermitian, Right, Projection };

struct ManagerTraits {
  enum Flag : unsigned {
    /// It keeps the list that it is given, or misreports the keys that the list lacks.
    WholeList = 1U << 0U,
    /// It computes its own residual, and needs no LinearProblem::setProblem. A "preconditioned"
    /// norm is then sqrt(r^H M r), for an M on either side.
    IgnoresProblemResidual = 1U << 1U,
    /// Stratimikos's own manager around a TPETRA solver. Its achievedTol() is absolute.
    ThyraAdapter = 1U << 2U,
    NoAchievedTol = 1U << 3U,
    /// It may hold a status test from before it was wrapped, which nothing tells of.
    HidesUserTest = 1U << 4U,
    /// It does not report "Estimate Condition Number".
    HidesConditionKey = 1U << 5U,
    /// A "Block Size" above 1 puts several columns into one Krylov space.
    MixesColumns = 1U << 6U,
    /// It heeds "Flexible Gmres", where the problem has a right preconditioner.
    Flexible = 1U << 7U,
    /// A solve that ends by its count of iterations is a linear operator.
    Stationary = 1U << 8U,
    /// In 13.2, once an inner column has converged, it updates the wrong columns and still reports
    /// success. A guess changes the order in which they converge.
    TrustedOnTwoColumns = 1U << 9U,
    AppliesTwice = 1U << 10U,  ///< the preconditioner, in each iteration
    LeftPreconditioned = 1U << 11U,
    /// Its answer depends on its start.
    NoGuess = 1U << 12U,
    /// None of Belos's own. It is taken for what its keys resemble, and each solve is verified.
    Foreign = 1U << 13U
  };

  bool has(unsigned anyOf) const { return (flags & anyOf) != 0; }

  const char* name;           ///< how that of its type begins
  const char* nameInFactory;  ///< empty for a foreign manager
  Krylov krylov;
  Measured measured;
  Scaling scaling;
  ExplicitTest explicitTest;
  FirstResidual first;
  std::optional<DeflationForm> deflation;  ///< Projection includes Right
  unsigned flags;
};

/// As in the source. Teuchos's is mangled where its build could not run a probe, as when it is
/// cross-compiled.
std::string nameOfType(const std::type_info& type);

/// The same, without its template arguments.
std::string nameOfClass(const std::type_info& type);

const ManagerTraits& traitsOfManager(const std::type_info& type);
/// In place of that, for a foreign manager with the keys of GMRES.
const ManagerTraits& traitsOfForeignGmres();

/// Whether one of Belos's own checks has thrown this.
bool wasRaisedByBelos(const std::exception& error);

/// Whether a LinearProblem runs this timer while it applies an operator, in setProblem too.
bool timesApplication(std::string_view timer);

}  // namespace Wing::Details

#endif
