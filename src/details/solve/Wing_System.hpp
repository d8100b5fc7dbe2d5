// All that a solve needs of the caller's problem and manager, in Tpetra's vectors.
#ifndef WING_SYSTEM_HPP
#define WING_SYSTEM_HPP

#include <BelosTypes.hpp>
#include <functional>
#include <memory>
#include <optional>

#include "details/managers/Wing_ManagerKeys.hpp"
#include "details/solve/Wing_PreconditionerSetup.hpp"
#include "details/trilinos/Wing_TpetraTypes.hpp"
#include "report/Wing_Report.hpp"

namespace Wing::Details {

/// Wing ends an attempt with this, on all ranks at once, and then solves bare.
class AttemptAborted final : public std::runtime_error {
 public:
  using std::runtime_error::runtime_error;
};

/// What the problem shows in place of its own. Null leaves a thing as it is.
template <class MV>
struct ProblemOverrides {
  Teuchos::RCP<const MV> residual;
  Teuchos::RCP<const MV> preconditionedResidual;
  Apply<MV> left{};
  Apply<MV> right{};
  Teuchos::RCP<const MV> b{};
  Teuchos::RCP<MV> x{};
};

enum class PreconditionerSide { Left, Right };

/// It lives for one solve. The solve is compiled against this class alone, so that the library can
/// hold it for any of Belos's types.
template <class MV>
class System {
 public:
  System() = default;
  System(const System&) = delete;
  System& operator=(const System&) = delete;
  virtual ~System() = default;

  /// Where it is not, the manager has its own words.
  virtual bool isReady() const = 0;
  /// Why its vectors are none of Tpetra's, if so. Then, as before isReady(), only traits() and the
  /// bare solve may be used.
  virtual std::optional<std::string> foreignVectors() const = 0;
  virtual ProblemTraits traits() const = 0;

  /// A copy where the caller's x comes in blocks. Both calls of the manager below keep it up to
  /// date.
  virtual MV& x() = 0;
  /// From x() to the caller's.
  virtual void publishX() = 0;
  virtual const MV& b() const = 0;
  virtual Teuchos::RCP<const MV> initialResidual() const = 0;
  virtual Teuchos::RCP<const MV> initialPreconditionedResidual() const = 0;

  /// Null where the operator is none of Tpetra's.
  virtual const OperatorOf<MV>* matrix() const = 0;
  virtual std::vector<OperatorBlock<MV>> blocks() const = 0;
  /// The problem is of a subclass, which may solve with something other than its operator.
  virtual bool isSubclass() const = 0;
  /// y = A x
  virtual void apply(const MV& x, MV& y) const = 0;
  /// r = b - A x as such a subclass has it. False for any other problem.
  virtual bool findOwnResidual(const MV& x, MV& r) const = 0;
  /// z = M r, with the left preconditioner where there is one.
  virtual void precondition(const MV& r, MV& z) const = 0;
  /// Empty where there is none. It goes on working while an override has its place.
  virtual Apply<MV> preconditioner(PreconditionerSide side) const = 0;
  /// The column of b that column k of `v` stands for, where the manager has handed `v` to a
  /// preconditioner and does not mix columns.
  virtual std::size_t columnOf(const MV& v, std::size_t k) const = 0;

  /// Null where the caller builds its preconditioners itself.
  virtual PreconditionerSetup* setup() const = 0;

  virtual const std::type_info& managerType() const = 0;
  /// The caller's, from the manager's lists.
  virtual StoppingRule readRule() = 0;
  virtual ManagerKeys& keys() = 0;
  /// From x(), under the caller's own settings.
  virtual Belos::ReturnType solveBare() = 0;
  /// From x(), under the rule's override or to `tolerance` relative to the start. Nothing where
  /// Wing or Belos has ended it with an error. Whatever the caller's code throws passes through.
  virtual std::optional<Belos::ReturnType> attempt(const StoppingRule& rule,
                                                   std::optional<double> tolerance,
                                                   const ProblemOverrides<MV>& overrides) = 0;
  /// Until the result ends, this and the manager have another b, with its residuals, and perhaps
  /// another x. That is not for a subclass of the problem, nor for a foreign manager.
  virtual std::shared_ptr<void> pose(const ProblemOverrides<MV>& other) = 0;
  // What the manager says of its last call.
  virtual int iterations() const = 0;
  virtual double achievedTol() const = 0;
  virtual bool hasLostAccuracy() const = 0;
  /// The caller's debug test, such as a time limit, has ended it.
  virtual bool wasStopped() const = 0;

  /// For callers who cannot read the report.
  virtual void noteBareSolve(const std::string& reason) = 0;
  /// The last such reason.
  virtual const std::string& refusal() const = 0;
  /// Those in the solver and in builds, so far.
  virtual Seconds seconds() const = 0;

  // For a recording.
  /// The manager's valid list, with the values that are in effect.
  virtual Teuchos::ParameterList parameters() const = 0;
  /// Null where there is none.
  virtual const std::type_info* preconditionerType() const = 0;
};

}  // namespace Wing::Details

#endif
