// A small sequence of systems, and a solver whose every solve is judged by its true residual.
#ifndef WING_TEST_RIG_HPP
#define WING_TEST_RIG_HPP

#include <gtest/gtest.h>

#include <filesystem>

#include "common/Sequences.hpp"

namespace Wing::Tests {

using namespace Tools;

inline constexpr double notANumber = std::numeric_limits<double>::quiet_NaN();
inline constexpr double defaultTolerance = 1e-6;

/// "Galerkin", with "Deflation" at "Always".
GuessChoice alwaysDeflated(int window = 0);

/// Suites derived from this run once for each method, and once for "Deflated": alwaysDeflated().
class EveryMethod : public testing::TestWithParam<std::string> {
 protected:
  static GuessChoice method(int window = 8) {
    return is("Deflated") ? alwaysDeflated(window) : GuessChoice{GetParam(), window};
  }
  static GuessChoice withRefresh(const char* when) {
    GuessChoice choice = method();
    choice.otherOptions.set("Refresh", when);
    return choice;
  }
  static bool is(const char* name) { return GetParam() == name; }
  static bool storesCorrections() { return is("Automatic") || is("Galerkin") || is("Deflated"); }
};

std::string identifier(const testing::TestParamInfo<std::string>& info);

// NOLINTBEGIN(bugprone-macro-parentheses): the argument names a class
#define WING_FOR_METHODS(Suite, ...)   \
  class Suite : public EveryMethod {}; \
  INSTANTIATE_TEST_SUITE_P(Method, Suite, testing::Values(__VA_ARGS__), identifier)
#define WING_FOR_EVERY_METHOD(Suite)                                                    \
  WING_FOR_METHODS(Suite, "Automatic", "Galerkin", "Precise WING", "WING", "Fischer 1", \
                   "Fischer 2", "POD", "Rolling QR", "Extrapolation", "Deflated")
/// The guards see only whether a method stores corrections, notices changes, or is deflated.
#define WING_FOR_EACH_KIND_OF_METHOD(Suite) \
  WING_FOR_METHODS(Suite, "Automatic", "Precise WING", "WING", "Deflated")
// NOLINTEND(bugprone-macro-parentheses)

/// A name of Belos's factory for each of its managers.
const std::vector<std::string>& tableSolvers();

/// The words of the exception that `action` throws; empty where it throws none.
std::string errorOf(const std::function<void()>& action);
testing::AssertionResult mentions(const std::string& text, const std::vector<std::string>& words);

/// A file or folder in WING_TEST_DATA; empty where it is absent.
std::string testData(const std::string& name);

/// The same new folder on every rank, removed at the end.
class ScratchFolder {
 public:
  ScratchFolder();
  ScratchFolder(const ScratchFolder&) = delete;
  ScratchFolder& operator=(const ScratchFolder&) = delete;
  ~ScratchFolder();

  std::string operator/(const std::string& name) const { return path_ / name; }

 private:
  std::filesystem::path path_;
};

/// Collective; rank 0 writes.
void writeFile(const std::string& path, const std::string& bytes);
std::string readFile(const std::string& path);

/// What `action` writes to the stream, on this rank.
std::string outputOf(std::ostream& stream, const std::function<void()>& action);

/// The largest ||a - b|| over the columns.
double distance(const MV& a, const MV& b);
MV copyOf(const MV& v);
RCP<MV> randomVector(const RCP<const Map>& map, std::size_t seed, std::size_t columns = 1);
/// Rank 0 holds no rows, unless it is the only rank.
RCP<const Map> mapWithEmptyRank(Id rows);
/// Row i lives on rank i mod ranks, and each rank holds its rows in falling order.
RCP<const Map> cyclicMap(Id rows);

/// Symmetric positive definite, with a diagonal that varies.
Stencil unevenMedium(double shift = 100);

/// Known only through apply(), and counts the calls.
class CountingOperator : public Operator {
 public:
  explicit CountingOperator(RCP<const Operator> inner) : inner_(std::move(inner)) {}

  RCP<const Map> getDomainMap() const override { return inner_->getDomainMap(); }
  RCP<const Map> getRangeMap() const override { return inner_->getRangeMap(); }
  void apply(const MV& x, MV& y, Teuchos::ETransp mode, double alpha, double beta) const override {
    ++calls;
    if (onApply) onApply();
    inner_->apply(x, y, mode, alpha, beta);
    if (calls == nanAtCall) y.putScalar(notANumber);
  }

  mutable int calls = 0;
  int nanAtCall = 0;
  std::function<void()> onApply;

 private:
  RCP<const Operator> inner_;
};

RCP<ParameterList> belosList(double tolerance = defaultTolerance, const std::string& scaling = "");

struct Solved {
  bool converged;
  int iterations;
  std::vector<double> before;  ///< the true residuals of the caller's x
  std::vector<double> after;
};

struct Rig {
  explicit Rig(const GuessChoice& guess, const std::string& name = "CG",
               const RCP<ParameterList>& list = belosList());

  /// A new matrix, vectors and problem, for the same solver.
  void remesh(const Grid& newGrid, std::size_t columns = 1);
  void use(const RCP<Manager>& manager);
  void setMatrix(const RCP<Matrix>& matrix);

  /// The next b of a smooth sequence. Its columns are ever faster, narrower and smaller.
  void advance();
  /// From the x and the b of the moment.
  Solved solve();
  /// Advances and solves, and expects the default tolerance, relative to the initial residual.
  /// Returns the iterations.
  int run(int steps, double tolerance = defaultTolerance);

  /// Of column j, in the norm that Belos's "Residual Norm" names.
  double residual(const std::string& norm, std::size_t j = 0) const;

  Wrapped& wing() const { return dynamic_cast<Wrapped&>(*solver); }
  const ColumnReport& column(std::size_t j = 0) const {
    return wing().getReport().last.columns.at(j);
  }
  /// Of the last solve, without its audit or self-test.
  int iterationsOfSolve() const {
    const auto* const wrapped = dynamic_cast<const Wrapped*>(solver.get());
    return solver->getNumIters() - (wrapped ? wrapped->getReport().last.checkIterations : 0);
  }
  int pairs() const { return wing().getInitialGuess()->getNumPairs(); }

  Grid grid{12};
  RCP<Matrix> a;
  RCP<MV> x;
  RCP<MV> b;
  RCP<Problem> problem;
  RCP<Manager> solver;
  double time = 0;
  double speed = 0.001;
  bool zeroesX = false;
};

/// A five-point Laplacian on 32 x 32 points, whose source moves 0.003 of a circle a step.
Rig laplaceRig(const GuessChoice& guess, const std::string& name = "CG",
               const RCP<ParameterList>& list = belosList(1e-8));

/// Each entry of `a` becomes change(row, column, value).
RCP<Matrix> changed(const Matrix& a, const std::function<double(Id, Id, double)>& change);

/// ||x - exact|| / ||exact|| of column j, over the rows for which `inField` holds.
double fieldError(const MV& x, const MV& exact, const std::function<bool(Id)>& inField,
                  std::size_t j = 0);

/// Whether a point of laplaceRig() lies on the edge of its grid.
bool isWall(Id point);

/// The iterations of the next `steps` solves of a bare rig from the same state.
int bareIterations(const Rig& like, int steps, const std::string& name = "CG");

/// Runs the rig on, and expects at most 0.75 of the bare iterations.
void expectSaving(Rig& rig, int steps = 8, const std::string& name = "CG");

}  // namespace Wing::Tests

#endif
