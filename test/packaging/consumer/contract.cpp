// The contract through Belos, in each scalar, on the backend that Trilinos has. It needs nothing
// but Wing::wing. An argument names a folder for a complex recording.
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosPseudoBlockGmresSolMgr.hpp>
#include <Tpetra_Core.hpp>
#include <Tpetra_CrsMatrix.hpp>
#include <Wing.hpp>
#include <cstdio>

namespace {

using Teuchos::rcp;

enum class Sequence { Smooth, Rough };

template <class Scalar>
class Check {
  using MV = Tpetra::MultiVector<Scalar>;
  using OP = Tpetra::Operator<Scalar>;
  using Id = typename MV::global_ordinal_type;
  using Real = typename Teuchos::ScalarTraits<Scalar>::magnitudeType;
  using Manager = Belos::SolverManager<Scalar, MV, OP>;

  static constexpr Id side = 66;  // enough rows for two threads
  static constexpr Real tolerance = sizeof(Real) == sizeof(float) ? Real(1e-3) : Real(1e-8);

 public:
  /// Hermitian and definite.
  Check() {
    for (Id i = map_->getMinGlobalIndex(); i <= map_->getMaxGlobalIndex(); ++i) {
      for (const Id step : {-side, Id{-1}, Id{0}, Id{1}, side}) {
        const Id j = i + step;
        const Scalar value = step == 0 ? Scalar(Real(4.01)) : -turned(step > 0 ? 0.3 : -0.3);
        if (j >= 0 && j < side * side) a_->insertGlobalValues(i, 1, &value, &j);
      }
    }
    a_->fillComplete();
  }

  bool passes(const char* name) {
    return passes<Belos::PseudoBlockCGSolMgr<Scalar, MV, OP>>(name, "CG") &&
           passes<Belos::PseudoBlockGmresSolMgr<Scalar, MV, OP>>(name, "GMRES");
  }

  /// The iterations of CG on a sequence, which is written to `folder`.
  double record(const std::string& folder) {
    using Solver = Belos::PseudoBlockCGSolMgr<Scalar, MV, OP>;
    return count<Solver>(Sequence::Smooth, "Record Directory", folder);
  }

 private:
  static Scalar turned(double angle) {
    if constexpr (std::is_same_v<Scalar, Real>) {
      return 1;
    } else {
      return std::polar(Real(1), static_cast<Real>(angle));
    }
  }

  template <class Solver>
  double count(Sequence kind, const char* key, const std::string& value) {
    const auto list = Teuchos::parameterList();
    list->set("Convergence Tolerance", tolerance).set("Implicit Residual Scaling", "Norm of RHS");
    const Teuchos::RCP<Manager> inner = rcp(new Solver());
    inner->setParameters(list);
    return iterations(*Wing::wrap(inner, Teuchos::ParameterList().set(key, value)), kind);
  }

  template <class Solver>
  bool passes(const char* name, const char* solver) {
    const double guessed = count<Solver>(Sequence::Smooth, "Method", "Automatic") /
                           count<Solver>(Sequence::Smooth, "Method", "None");
    const double deflated = count<Solver>(Sequence::Rough, "Deflation", "Always") /
                            count<Solver>(Sequence::Rough, "Deflation", "Never");
    std::printf(
        "%s, %s, %d thread(s): the default takes %.2f of the iterations, and deflation %.2f; "
        "the residuals sum to %a\n",
        name, solver, typename MV::execution_space().concurrency(), guessed, deflated, residuals_);
    return guessed <= 0.75 && deflated < 1;
  }

  /// NaN where a true residual is too large.
  double iterations(Manager& solver, Sequence kind) {
    const auto x = rcp(new MV(map_, 1));
    const auto b = rcp(new MV(map_, 1));
    const auto problem = rcp(new Belos::LinearProblem<Scalar, MV, OP>(a_, x, b));
    solver.setProblem(problem);
    double total = 0;
    for (int step = 0; step < 14; ++step) {
      for (Id i = map_->getMinGlobalIndex(); i <= map_->getMaxGlobalIndex(); ++i) {
        const auto at = static_cast<double>(i);
        const double phase =
            kind == Sequence::Smooth ? (1 + 0.01 * step) * at / 700 : (step + 1) * at * at;
        b->replaceGlobalValue(i, 0, static_cast<Real>(std::sin(phase)) * turned(phase / 2));
      }
      problem->setProblem();
      const bool converged = solver.solve() == Belos::Converged;
      MV r(*b, Teuchos::Copy);
      a_->apply(*x, r, Teuchos::NO_TRANS, Scalar(-1), Scalar(1));
      const Real residual = r.getVector(0)->norm2();
      residuals_ += static_cast<double>(residual);
      if (!converged || !(residual <= Real(1.1) * tolerance * b->getVector(0)->norm2())) {
        return std::numeric_limits<double>::quiet_NaN();
      }
      total += solver.getNumIters();
    }
    return total;
  }

  Teuchos::RCP<const typename MV::map_type> map_ =
      rcp(new typename MV::map_type(side * side, 0, Tpetra::getDefaultComm()));
  Teuchos::RCP<Tpetra::CrsMatrix<Scalar>> a_ = rcp(new Tpetra::CrsMatrix<Scalar>(map_, 5));
  double residuals_ = 0;  // printed to the last bit, so that two runs can be compared
};

}  // namespace

int main(int argc, char** argv) {
  const Tpetra::ScopeGuard scope(&argc, &argv);
  bool passes = Check<double>().passes("double");
#ifdef HAVE_TPETRA_INST_FLOAT
  passes = Check<float>().passes("float") && passes;
#endif
#ifdef HAVE_TPETRA_INST_COMPLEX_DOUBLE
  passes = Check<std::complex<double>>().passes("complex double") && passes;
  if (argc > 1) std::printf("recorded %.0f\n", Check<std::complex<double>>().record(argv[1]));
#endif
  return passes ? 0 : 1;
}
