// Usage: wing-device-bench [ROWS...]
// Times bare and wrapped CG and GMRES on Tpetra's default node and one rank, by default on a
// million rows and on ten million. It needs only Tpetra and Belos, so that it fits into the bundle
// for a GPU.
#include <BelosPseudoBlockCGSolMgr.hpp>
#include <BelosPseudoBlockGmresSolMgr.hpp>
#include <Teuchos_DefaultSerialComm.hpp>
#include <Tpetra_Core.hpp>
#include <Wing.hpp>
#include <cstdio>

namespace {

using MV = Tpetra::MultiVector<double>;
using Operator = Tpetra::Operator<double>;
using Matrix = Tpetra::CrsMatrix<double>;
using Manager = Belos::SolverManager<double, MV, Operator>;
using Teuchos::RCP;

constexpr double tolerance = 1e-6;
constexpr int steps = 20;

/// An implicit step of a heat equation on a periodic cube, with a conductivity that varies.
RCP<const Matrix> heatMatrix(int side) {
  constexpr int width = 7;
  constexpr double mass = 0.01;
  const auto rows = static_cast<std::size_t>(side) * side * side;
  using Local = Matrix::local_matrix_device_type;
  const Local::row_map_type::non_const_type starts("starts", rows + 1);
  const Local::index_type::non_const_type columns("columns", width * rows);
  const Local::values_type values("values", width * rows);
  const auto hostStarts = Kokkos::create_mirror_view(starts);
  const auto hostColumns = Kokkos::create_mirror_view(columns);
  const auto hostValues = Kokkos::create_mirror_view(values);
  for (std::size_t row = 0; row < rows; ++row) {
    const auto i = static_cast<int>(row);
    std::array<std::pair<int, double>, width> entries{{{i, mass}}};
    std::size_t count = 1;
    for (const int stride : {1, side, side * side}) {
      for (const int step : {1, side - 1}) {
        const int at = i / stride % side;
        const int j = i + ((at + step) % side - at) * stride;
        const double conductivity =
            1.5 + std::sin(20 * (static_cast<double>(i) + j) / static_cast<double>(rows));
        entries[count++] = {j, -conductivity};
        entries[0].second += conductivity;
      }
    }
    std::sort(entries.begin(), entries.end());
    for (std::size_t k = 0; k < width; ++k) {
      std::tie(hostColumns(width * row + k), hostValues(width * row + k)) = entries[k];
    }
    hostStarts(row + 1) = width * (row + 1);
  }
  Kokkos::deep_copy(starts, hostStarts);
  Kokkos::deep_copy(columns, hostColumns);
  Kokkos::deep_copy(values, hostValues);
  const auto map =
      Teuchos::rcp(new MV::map_type(rows, 0, Teuchos::rcp(new Teuchos::SerialComm<int>())));
  const auto matrix = Teuchos::rcp(new Matrix(map, map, starts, columns, values));
  matrix->fillComplete();
  return matrix;
}

class Jacobi final : public Operator {
 public:
  explicit Jacobi(const Matrix& matrix) : inverse_(matrix.getRowMap()) {
    matrix.getLocalDiagCopy(inverse_);
    inverse_.reciprocal(inverse_);
  }

  RCP<const MV::map_type> getDomainMap() const override { return inverse_.getMap(); }
  RCP<const MV::map_type> getRangeMap() const override { return inverse_.getMap(); }
  void apply(const MV& r, MV& z, Teuchos::ETransp /*mode*/, double alpha,
             double beta) const override {
    z.elementWiseMultiply(alpha, inverse_, r, beta);
  }

 private:
  Tpetra::Vector<double> inverse_;
};

/// A spot that goes round a circle. It ends in the node's memory.
void setSource(MV& b, int side, int step) {
  const double angle = 0.02 * step;
  const double centre[] = {0.5 + 0.25 * std::cos(angle), 0.5 + 0.25 * std::sin(angle), 0.5};
  const auto length = static_cast<std::size_t>(side);
  std::vector<double> factors;
  for (const double middle : centre) {
    for (int k = 0; k < side; ++k)
      factors.push_back(std::exp(-100 * std::pow(1.0 * k / side - middle, 2)));
  }
  {
    const auto view = b.getLocalViewHost(Tpetra::Access::OverwriteAll);
    for (std::size_t i = 0; i < view.extent(0); ++i) {
      view(i, 0) = factors[i % length] * factors[length + i / length % length] *
                   factors[2 * length + i / length / length];
    }
  }
  b.getLocalViewDevice(Tpetra::Access::ReadOnly);
}

struct Choice {
  const char* name;
  const char* method;  ///< null for the bare solver
  const char* deflation;
};

RCP<Manager> makeSolver(bool isCg, const Choice& choice) {
  const auto list = Teuchos::parameterList();
  list->set("Convergence Tolerance", tolerance).set("Implicit Residual Scaling", "Norm of RHS");
  list->set("Maximum Iterations", 5000);
  RCP<Manager> solver;
  if (isCg) {
    solver = Teuchos::rcp(new Belos::PseudoBlockCGSolMgr<double, MV, Operator>());
  } else {
    list->set("Num Blocks", 30).set("Maximum Restarts", 200);
    solver = Teuchos::rcp(new Belos::PseudoBlockGmresSolMgr<double, MV, Operator>());
  }
  solver->setParameters(list);
  if (choice.method == nullptr) return solver;
  return Wing::wrap(
      solver,
      Teuchos::ParameterList().set("Method", choice.method).set("Deflation", choice.deflation));
}

struct Tally {
  long long iterations = 0;
  double seconds = 0;
  double worstResidual = 0;  ///< the true one, over the norm of b
};

/// Each solve starts from the last solution.
Tally solveSequence(const RCP<const Matrix>& matrix, int side, Manager& solver, int solves) {
  const auto x = Teuchos::rcp(new MV(matrix->getRowMap(), 1));
  const auto b = Teuchos::rcp(new MV(matrix->getRowMap(), 1));
  MV residual(matrix->getRowMap(), 1);
  const auto problem = Teuchos::rcp(new Belos::LinearProblem<double, MV, Operator>(matrix, x, b));
  problem->setRightPrec(Teuchos::rcp(new Jacobi(*matrix)));
  solver.setProblem(problem);
  Tally tally;
  for (int step = 0; step < solves; ++step) {
    setSource(*b, side, step);
    Kokkos::fence();
    const Kokkos::Timer timer;
    problem->setProblem();
    solver.solve();
    Kokkos::fence();
    tally.seconds += timer.seconds();
    tally.iterations += solver.getNumIters();
    matrix->apply(*x, residual);
    residual.update(1, *b, -1);
    const double relative = residual.getVector(0)->norm2() / b->getVector(0)->norm2();
    if (!(relative <= tally.worstResidual))
      tally.worstResidual = std::isnan(relative) ? HUGE_VAL : relative;
  }
  return tally;
}

/// Returns whether each solve has met the tolerance.
bool compareOn(double rows) {
  const int side = std::max(static_cast<int>(std::lround(std::cbrt(rows))), 3);
  const RCP<const Matrix> matrix = heatMatrix(side);
  const Choice choices[] = {{"bare", nullptr, nullptr},
                            {"guessed", "Automatic", "Never"},
                            {"deflated", "Automatic", "Always"},
                            {"default", "Automatic", "Default"}};
  bool isAccurate = true;
  for (const bool isCg : {true, false}) {
    solveSequence(matrix, side, *makeSolver(isCg, choices[2]), 2);  // loads the kernels
    Tally bare;
    for (const Choice& choice : choices) {
      const Tally tally = solveSequence(matrix, side, *makeSolver(isCg, choice), steps);
      if (choice.method == nullptr) bare = tally;
      isAccurate = isAccurate && tally.worstResidual <= 1.01 * tolerance;
      std::printf("%9d  %-9s  %-8s %10lld %6.2f %8.3f %6.2f %15.2e\n", side * side * side,
                  isCg ? "CG" : "GMRES(30)", choice.name, tally.iterations,
                  static_cast<double>(bare.iterations) / static_cast<double>(tally.iterations),
                  tally.seconds, bare.seconds / tally.seconds, tally.worstResidual);
      static_cast<void>(std::fflush(stdout));
    }
  }
  return isAccurate;
}

}  // namespace

int main(int argc, char** argv) {
  std::vector<double> sizes;
  for (int k = 1; k < argc; ++k) {
    char* end = nullptr;
    sizes.push_back(std::strtod(argv[k], &end));
    if (*end == '\0' && sizes.back() >= 1 && sizes.back() <= 1e8) continue;
    std::cerr << "Usage: wing-device-bench [ROWS...], each from 1 to 1e8, and not \"" << argv[k]
              << "\"\n";
    return 2;
  }
  if (sizes.empty()) sizes = {1e6, 1e7};
  const Tpetra::ScopeGuard scope(&argc, &argv);
  std::printf("%d solves of a heat equation to %g with Jacobi, on %s\n", steps, tolerance,
              MV::execution_space::name());
  std::printf("     rows  solver     choice   iterations  fewer  seconds faster  worst residual\n");
  bool isAccurate = true;
  try {
    for (const double rows : sizes) isAccurate = compareOn(rows) && isAccurate;
  } catch (const std::exception& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
  if (!isAccurate) std::cerr << "A solve has missed the tolerance.\n";
  return isAccurate ? 0 : 1;
}
