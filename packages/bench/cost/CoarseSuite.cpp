// What the coarse space costs as a problem in three dimensions grows.
#include "bench/Lattice.hpp"
#include "bench/Suites.hpp"
#include "bench/cost/Memory.hpp"
#include "bench/cost/Streaming.hpp"
#include "common/Grid.hpp"
#include "common/Preconditioner.hpp"
#include "details/coarse/Wing_Deflator.hpp"
#include "details/history/Wing_History.hpp"

namespace Wing::Bench {
namespace {

using Clock = std::chrono::steady_clock;

double secondsOf(const std::function<void()>& action) {
  const Clock::time_point start = Clock::now();
  action();
  return std::chrono::duration<double>(Clock::now() - start).count();
}

/// The median seconds that the kernels with this label take in one call of `action`.
double kernelSeconds(const std::string& label, const std::function<void()>& action, int calls) {
  static struct {
    std::string label;
    std::optional<Clock::time_point> start;
    double seconds;
  } watch;
  namespace Hooks = Kokkos::Tools::Experimental;
  const auto setHooks = [](auto begin, auto end) {
    Hooks::set_begin_parallel_for_callback(begin);
    Hooks::set_begin_parallel_reduce_callback(begin);
    Hooks::set_end_parallel_for_callback(end);
    Hooks::set_end_parallel_reduce_callback(end);
  };
  setHooks(
      +[](const char* name, std::uint32_t /*device*/, std::uint64_t* /*id*/) {
        if (watch.label == name) watch.start = Clock::now();
      },
      +[](std::uint64_t /*id*/) {
        if (const auto start = std::exchange(watch.start, std::nullopt)) {
          watch.seconds += std::chrono::duration<double>(Clock::now() - *start).count();
        }
      });
  std::vector<double> samples;
  for (int call = 0; call < calls; ++call) {
    watch = {label, std::nullopt, 0};
    action();
    samples.push_back(watch.seconds);
  }
  setHooks(nullptr, nullptr);
  std::sort(samples.begin(), samples.end());
  return samples[samples.size() / 2];
}

/// A few solves of CG with Jacobi on unrelated right-hand sides, and then a second coarse space
/// from the same window, which is driven by hand.
class Cube {
 public:
  Cube(Id side, const Plan& plan)
      : a_(diffusionOn({3, side}, [](Id) { return 1.0; })), calls_(bySize(plan.size, 1, 5, 15)) {
    const SolverChoice cg{"CG", 1e-6};
    MeteredSolver bare(cg, {"", 0});
    MeteredSolver wrapped(cg, {"Automatic", 0, ParameterList().set("Deflation", "Always")});
    const auto b = rcp(new MV(a_->getRowMap(), 1));
    const auto m = makePreconditioner(Preconditioner::Jacobi, a_);
    const auto solve = [&](MeteredSolver& solver, std::size_t step) {
      if (!solver.hasOperator()) solver.setOperator(a_, m);
      fill(*b, [step](Id i, std::size_t) { return noise(i, step); });
      x_.putScalar(0);
      return solver.solve(b, Teuchos::rcpFromRef(x_));
    };
    for (std::size_t step = 0; step < 6; ++step) {
      showProgress("side " + std::to_string(side) + ": system " + std::to_string(step + 1));
      last_ = solve(wrapped, step);
      guess_->add(x_, *b);
    }
    bare_ = solve(bare, 5);
    isAccurate_ = wrapped.total().unconverged == 0 && wrapped.total().worstResidual <= 1.01e-6;
  }

  bool isAccurate() const { return isAccurate_; }

  Cells growthRow() {
    window().scratch().v();  // these count for the window
    window().scratch().image();
    const double before = restartPeakMemory();
    const double first = secondsOf([&] { update(); });
    const double peak = memoryStatus("VmHWM:") - before;
    const double held = restartPeakMemory() - before;
    std::vector<double> seconds = medianSeconds(
        {[&] { update(); }, [&] { changeValues(); }, [&] { changeValues(), update(); }}, calls_, 1);
    const auto perIteration = [](const Tally& t) {
      return t.seconds / static_cast<double>(t.iterations);
    };
    Cells row{std::to_string(x_.getGlobalLength()), std::to_string(last_.coarseSize),
              std::to_string(bare_.iterations), std::to_string(last_.iterations)};
    for (const double time :
         {perIteration(bare_), perIteration(last_), first, seconds[2] - seconds[1], seconds[0]}) {
      row.push_back(format("%.1f", 1e9 * time / rows()));
    }
    for (const double bytes : {held, peak}) row.push_back(format("%.1f", bytes / 8 / rows()));
    return row;
  }

  /// After growthRow(). The bytes count each array once.
  std::vector<Cells> kernelRows() {
    using Details::Columns;
    auto& basis = space_.basis();
    const Streaming<double> streaming(x_.getLocalLength(), 4);
    const double speed = 13 * 8 * rows() / medianSeconds({[&] { streaming.run(); }}, calls_, 3)[0];
    std::vector<double> c(basis.width());
    double* const v = Details::ColumnKernels<MV>::write(x_, 0);
    MV other(x_, Teuchos::Copy);
    double* const u = Details::ColumnKernels<MV>::write(other, 0);
    const auto sweep = [&] { changeValues(), update(); };
    const double own = 20 * rows();
    const double images = 20 * static_cast<double>(basis.entries(Columns::Images));
    const double matrix = (12.0 * 7 + 8) * rows();
    const double vector = 8 * rows();
    const struct {
      const char* name;
      const char* label;
      double bytes;
      std::function<void()> action;
    } kernels[] = {
        {"B^H r and (A B)^H u", "Transfers::restrict", own + images + 2 * vector,
         [&] { basis.addRestriction(v, 1, u, c.data()); }},
        {"B^H r", "Transfers::restrict", own + vector,
         [&] { basis.addRestriction(v, 1, c.data()); }},
        {"u + B c", "Transfers::prolong", own + 2 * vector,
         [&] { basis.prolong(Columns::Basis, c.data(), 0, u, u); }},
        {"r - A B c", "Transfers::prolong", images + 2 * vector,
         [&] { basis.prolong(Columns::Images, c.data(), 0, v, u); }},
        {"checksum", "MatrixSweeps::checksum", matrix, [&] { update(); }},
        {"diagonal", "MatrixSweeps::diagonal", matrix + 1.5 * vector, sweep},
        {"A B and G", "MatrixSweeps::images", matrix + own + images + vector / 2, sweep}};
    std::vector<Cells> table;
    for (const auto& kernel : kernels) {
      const double seconds =
          kernelSeconds(std::string("Wing::") + kernel.label, kernel.action, calls_);
      table.push_back({kernel.name, std::to_string(x_.getGlobalLength()),
                       format("%.2f", 1e9 * seconds / rows()),
                       format("%.1f", kernel.bytes / seconds / 1e9), format("%.1f", speed / 1e9),
                       format("%.2f", kernel.bytes / seconds / speed)});
    }
    return table;
  }

 private:
  double rows() const { return static_cast<double>(x_.getLocalLength()); }
  Details::Window<MV>& window() const { return *Details::historyOf(*guess_).window(); }

  void update() {
    const Details::RowRange all{0, x_.getLocalLength()};
    space_.update({{[this](const MV& v, MV& image) { a_->apply(v, image); }, a_.get()},
                   {{a_.get(), all, all, true}},
                   nullptr},
                  window());
  }

  void changeValues() {
    a_->resumeFill();
    a_->scale(1.001);
    a_->fillComplete();
  }

  RCP<Matrix> a_;
  int calls_;
  MV x_{a_->getRowMap(), 1};
  RCP<InitialGuess<MV>> guess_ = createInitialGuess<MV>(GuessChoice{"Galerkin", 0}.toList());
  Details::CoarseSpace<MV> space_;
  Tally bare_;
  Tally last_;
  bool isAccurate_ = false;
};

}  // namespace

bool runCoarse(const Plan& plan) {
  std::vector<Cells> growth{{"rows", "coarse size", "bare", "deflated", "iteration bare",
                             "iteration deflated", "first set-up", "new values", "same matrix",
                             "vectors held", "at the peak"}};
  std::vector<Cells> kernels{{"kernel", "rows", "ns a row", "GB/s", "streaming GB/s", "ratio"}};
  CsvFile growthFile(plan.file("coarse-growth.csv"), growth[0]);
  CsvFile kernelFile(plan.file("coarse-kernels.csv"), kernels[0]);
  bool isAccurate = true;
  for (const Id side : {bySize<Id>(plan.size, 8, 22, 47), bySize<Id>(plan.size, 12, 47, 100)}) {
    Cube problem(side, plan);
    isAccurate = isAccurate && problem.isAccurate();
    growthFile.add(growth.emplace_back(problem.growthRow()));
    for (const Cells& row : problem.kernelRows()) kernelFile.add(kernels.emplace_back(row));
  }
  heading("coarse: iterations of the sixth solve, nanoseconds for each row of rank 0, and memory");
  printTable(growth, 0);
  heading("coarse: the kernels, beside a loop that only moves memory");
  printTable(kernels, 1);
  return isAccurate;
}

}  // namespace Wing::Bench
