#include "bench/recorded/Setups.hpp"

#include <map>

#include "bench/recorded/Blocks.hpp"
#include "common/Grid.hpp"

namespace Wing::Bench {
namespace {

SolverChoice gmres(double tolerance) {
  return {"GMRES", tolerance, ParameterList().set("Num Blocks", 100)};
}

struct BuiltPreconditioner {
  RCP<const Operator> m;
  RCP<const Matrix> of;
  double seconds = 0;

  void follow(const Setup& setup, const RCP<const Matrix>& a) {
    if (a == of) return;
    const Details::Stopwatch stopwatch;
    const RCP<const Operator> built = setup.precondition(a);
    a->getComm()->barrier();
    seconds += stopwatch.seconds();
    m = built;
    of = a;
  }
};

}  // namespace

std::string Setup::label() const {
  return solver.name + ' ' + (preconditioner ? toString(*preconditioner) : "block") +
         (window > 0 ? " window " + std::to_string(window) : "");
}

RCP<const Operator> Setup::precondition(const RCP<const Matrix>& a) const {
  return preconditioner ? makePreconditioner(*preconditioner, a) : blockPreconditioner(*a);
}

std::vector<Setup> setupsFor(const std::string& name, const Matrix& a) {
  using P = Preconditioner;
  constexpr StartFrom zero = StartFrom::Zero;
  if (name == "wave") return {{{"CG", 1e-8}, P::None}};
  if (name == "fracture") return {{{"CG", 1e-6}, P::Jacobi}};
  if (name == "backstep-pressure") {
    return {{{"CG", 1e-6}, P::Ilu},
            {gmres(1e-6), P::Ilu},
            {{"CG", 1e-6}, P::Jacobi},
            {{"CG", 1e-6}, P::MueLu}};
  }
  if (name == "dambreak-pressure" || name == "channel-les-pressure") {
    return {{{"CG", 1e-6}, P::Ilu}, {{"CG", 1e-6}, P::MueLu}};
  }
  // MueLu would need the rigid motions, which the recording lacks.
  if (name == "metalforming-newton") return {{gmres(1e-6), P::Ilu, zero}};
  if (name == "cavity-newton-krylov") return {{gmres(1e-5), P::Ilu, zero}};
  if (name == "rol-semilinear-newton") return {{gmres(1e-10), P::MueLu, zero}};
  if (name == "cahn-hilliard-newton") return {{gmres(1e-6), P::Ilu, zero}};
  if (countPressures(a) > 0) return {{gmres(1e-6), std::nullopt}};
  if (!isSymmetric(a)) return {{gmres(1e-8), P::Ilu}, {gmres(1e-5), P::Ilu}};
  return {{{"CG", 1e-8}, P::Ilu},
          {{"CG", 1e-5}, P::Ilu},
          {{"CG", 1e-8}, P::MueLu},
          {{"CG", 1e-5}, P::MueLu},
          {{"CG", 1e-8}, P::Ilu, StartFrom::LastSolution, 32}};
}

std::vector<Variant> variantsOf(const Setup& setup, const std::vector<GuessChoice>& guesses) {
  std::vector<Variant> variants;
  variants.reserve(guesses.size());
  for (const GuessChoice& guess : guesses) variants.push_back({setup, guess});
  return variants;
}

std::vector<Replayed> replay(const std::vector<RecordedSystem>& systems,
                             const std::vector<Variant>& variants, Laggards laggards) {
  std::vector<MeteredSolver> solvers;
  std::vector<RCP<MV>> solutions;
  for (const Variant& variant : variants) {
    solvers.emplace_back(variant.setup.solver, variant.guess);
    solutions.push_back(rcp(new MV(systems[0].b->getMap(), systems[0].b->getNumVectors())));
  }
  std::map<std::optional<Preconditioner>, BuiltPreconditioner> preconditioners;
  std::vector<Replayed> results(variants.size());
  std::vector<bool> isRunning(variants.size(), true);
  for (std::size_t step = 0; step < systems.size(); ++step) {
    showProgress(variants[0].setup.label() + ": system " + std::to_string(step + 1));
    const RCP<const Matrix>& a = systems[step].a;
    for (std::size_t turn = 0; turn < solvers.size(); ++turn) {
      const std::size_t k = (turn + step) % solvers.size();
      if (!isRunning[k]) continue;
      const Setup& setup = variants[k].setup;
      BuiltPreconditioner& built = preconditioners[setup.preconditioner];
      built.follow(setup, a);
      if (step == 0 || a != systems[step - 1].a) solvers[k].setOperator(a, built.m);
      if (setup.start == StartFrom::Zero) solutions[k]->putScalar(0);
      results[k].steps.push_back(solvers[k].solve(systems[step].b, solutions[k]).iterations);
      results[k].tally = solvers[k].total();
      results[k].preconditionerSeconds = built.seconds;
    }
    for (std::size_t k = 1; k < results.size() && laggards == Laggards::DropOut && step >= 12;
         ++k) {
      isRunning[k] = isRunning[k] && results[k].tally.seconds < 1.5 * results[0].tally.seconds;
    }
  }
  return results;
}

Cells recordingsFor(const Plan& plan, const std::string& suite, Recordings kind) {
  Cells paths;
  bool hasAny = false;
  for (const std::string& path :
       plan.recordings.empty() ? Cells() : findRecordings(plan.recordings)) {
    const std::string name = nameOfRecording(path);
    const bool isLarge = name.substr(name.rfind('-') + 1) == "large";
    if (isLarge != (kind == Recordings::Large)) continue;
    hasAny = true;
    const bool isNamed =
        std::any_of(plan.rows.begin(), plan.rows.end(),
                    [&](const std::string& part) { return part.rfind(name, 0) == 0; });
    if (isNamed || plan.wants(name)) paths.push_back(path);
  }
  if (!hasAny) {
    heading(suite + ": skipped, since WING_TEST_DATA names no folder with " +
            (kind == Recordings::Large ? "recordings NAME-large" : "recordings"));
  }
  return paths;
}

std::vector<RecordedSystem> readRecording(const Plan& plan, const std::string& path) {
  return readRecording(path, bySize<std::size_t>(plan.size, 2, 40, SIZE_MAX));
}

void forEachRecording(
    const Plan& plan, const std::string& suite,
    const std::function<void(const std::string&, const std::vector<RecordedSystem>&)>& run) {
  for (const std::string& path : recordingsFor(plan, suite, Recordings::Small))
    run(nameOfRecording(path), readRecording(plan, path));
}

}  // namespace Wing::Bench
