// The time and the memory of form() and update() alone.
#include "bench/Suites.hpp"
#include "bench/cost/Memory.hpp"
#include "bench/cost/PetscGuess.hpp"
#include "bench/cost/Streaming.hpp"
#include "common/Grid.hpp"
#include "details/linalg/kernels/Wing_HostLoops.hpp"

namespace Wing::Bench {
namespace {

struct Workload {
  Id length;
  int window;
  std::size_t columns = 1;
};

/// One x and one b, as in a simulation. Each call puts a spike on another entry of b, so that every
/// window has full rank at no cost in traffic.
template <class Guess>
std::function<void()> cycleOf(const RCP<Guess>& guess, const RCP<MV>& x, const RCP<MV>& b,
                              int window) {
  const auto cycle = [guess, x, b, calls = std::size_t{0}]() mutable {
    const std::size_t rows = std::min<std::size_t>(b->getLocalLength(), 97);
    const double spike = std::sqrt(static_cast<double>(b->getGlobalLength())) / 50;
    for (std::size_t j = 0; j < b->getNumVectors() && rows > 0; ++j) {
      b->replaceLocalValue(static_cast<LocalId>(calls % rows), j, 0);
      b->replaceLocalValue(static_cast<LocalId>((calls + 1) % rows), j, spike);
    }
    ++calls;
    guess->form(*b, *x);
    if (rows > 0) x->replaceLocalValue(0, 0, 1);  // a solver would change x
    if constexpr (std::is_same_v<Guess, PetscGuess>) {
      guess->update(*x);
    } else {
      guess->update(*x, 1e-8);
    }
  };
  std::function<void()> action = cycle;
  for (int k = 0; k <= window; ++k) action();
  return action;
}

RCP<MV> randomColumns(const RCP<const Map>& map, std::size_t columns) {
  RCP<MV> v = rcp(new MV(map, columns));
  fill(*v, noise);
  return v;
}

std::function<void()> wingCycle(const std::string& method, const RCP<MV>& x, const RCP<MV>& b,
                                int window) {
  return cycleOf(createInitialGuess<MV>(GuessChoice{method, window}.toList()), x, b, window);
}

std::vector<double> timesOf(const std::vector<std::function<void()>>& actions, const Workload& load,
                            Size size) {
  const double entries =
      static_cast<double>(load.length) * load.window * static_cast<double>(load.columns);
  const int calls = std::clamp(static_cast<int>(bySize(size, 1e3, 1e7, 3e7) / entries), 2, 400);
  return medianSeconds(actions, bySize(size, 1, 5, 15), calls);
}

std::vector<Id> lengths(Size size) {
  return {bySize<Id>(size, 400, 40000, 40000), bySize<Id>(size, 2000, 400000, 2000000)};
}

void timeGuesses(const Plan& plan, const std::string& set) {
  heading("cost with " + set + ": form + update, in microseconds");
  const Cells header{
      "length", "window",     "WING",          "Precise",        "streaming",
      "PETSc",  "PETSc/WING", "PETSc/Precise", "streaming/WING", "streaming/Precise"};
  CsvFile csv(plan.file("cost-" + set + ".csv"), header);
  std::vector<Cells> rows{header};
  double logs[2] = {};
  for (const Id length : lengths(plan.size)) {
    for (const int window : {3, 8}) {
      showProgress("length " + std::to_string(length) + ", window " + std::to_string(window));
      const auto b = randomColumns(evenMap(length), 1);
      const auto x = randomColumns(b->getMap(), 1);
      const Streaming<double> streaming(b->getLocalLength(), static_cast<std::size_t>(window));
      std::vector<std::function<void()>> actions{wingCycle("WING", x, b, window),
                                                 wingCycle("Precise WING", x, b, window),
                                                 [&] { streaming.run(); }};
#ifdef WING_HAVE_PETSC
      actions.push_back(cycleOf(
          rcp(new PetscGuess(PetscGuess::Kind::Wing, window, b->getMap(), {})), x, b, window));
#endif
      std::vector<double> t = timesOf(actions, {length, window}, plan.size);
      t.resize(4, std::numeric_limits<double>::quiet_NaN());
      Cells& row = rows.emplace_back(Cells{std::to_string(length), std::to_string(window)});
      for (const double seconds : t) row.push_back(format("%.1f", 1e6 * seconds));
      for (const double ratio : {t[3] / t[0], t[3] / t[1], t[2] / t[0], t[2] / t[1]})
        row.push_back(format("%.2f", ratio));
      csv.add(row);
      for (const std::size_t k : {0U, 1U}) logs[k] += std::log(t[3] / t[k]) / 4;
    }
  }
  rows.push_back({"geometric mean", "", "", "", "", "", format("%.2f", std::exp(logs[0])),
                  format("%.2f", std::exp(logs[1]))});
  printTable(rows, 0);
}

}  // namespace

bool runCost(const Plan& plan) {
  using Details::InstructionSet;
  for (const auto& [set, name] : {std::pair{InstructionSet::Generic, "generic"},
                                  {InstructionSet::Avx2, "AVX2"},
                                  {InstructionSet::Avx512, "AVX-512"}}) {
    int available = 0;
    Teuchos::reduceAll(*Tpetra::getDefaultComm(), Teuchos::REDUCE_MIN,
                       Details::isAvailable(set) ? 1 : 0, Teuchos::outArg(available));
    if (available == 0 || !plan.wants(name)) continue;
    const InstructionSet best = std::exchange(Details::instructionSet(), set);
    timeGuesses(plan, name);
    Details::instructionSet() = best;
  }
#ifndef WING_HAVE_PETSC
  heading("This build has no PETSc");
#endif
  return true;
}

bool runGrowth(const Plan& plan) {
  heading("growth: form + update; per entry means over length x columns x (2 window + 5)");
  const Cells header{"method",
                     "length",
                     "window",
                     "columns",
                     "microseconds",
                     "ns per entry",
                     "peak MB on rank 0",
                     "in vectors a column"};
  CsvFile csv(plan.file("growth.csv"), header);
  std::vector<Cells> rows{header};
  const Id n = bySize<Id>(plan.size, 20, 4000, 20000);
  const std::vector<Workload> loads{{n, 8},          {10 * n, 8},  {100 * n, 8}, {10 * n, 2},
                                    {10 * n, 16},    {10 * n, 32}, {10 * n, 64}, {10 * n, 8, 4},
                                    {10 * n, 8, 16}, {1000, 8},    {1000, 64}};
  for (const char* method : {"Precise WING", "WING"}) {
    for (const Workload& load : loads) {
      showProgress(std::string(method) + ", length " + std::to_string(load.length));
      const auto b = randomColumns(evenMap(load.length), load.columns);
      const auto x = randomColumns(b->getMap(), load.columns);
      const double before = restartPeakMemory();
      const double seconds = timesOf({wingCycle(method, x, b, load.window)}, load, plan.size)[0];
      const double bytes = memoryStatus("VmHWM:") - before;
      const auto columns = static_cast<double>(load.columns);
      rows.push_back(
          {method, std::to_string(load.length), std::to_string(load.window),
           std::to_string(load.columns), format("%.1f", 1e6 * seconds),
           format("%.3f", 1e9 * seconds / static_cast<double>(load.length) / columns /
                              (2 * load.window + 5)),
           format("%.1f", bytes / 1e6),
           format("%.1f", bytes / 8 / static_cast<double>(b->getLocalLength()) / columns)});
      csv.add(rows.back());
    }
  }
  printTable(rows, 1);
  return true;
}

}  // namespace Wing::Bench
