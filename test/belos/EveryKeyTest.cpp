// Every manager, bare beside wrapped, with each boolean and enumerated key away from its default.
#include "common/Terminal.hpp"
#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

/// Belos names the values of a key only in its documentation. Free text has none.
std::optional<std::vector<std::string>> namesFor(const std::string& key) {
  using Names = std::vector<std::string>;
  if (key.find("Residual Scaling") != std::string::npos) {
    return Names{"None", "Norm of RHS", "Norm of Initial Residual",
                 "Norm of Preconditioned Initial Residual"};
  }
  if (key == "Residual Norm") return Names{"OneNorm", "TwoNorm", "InfNorm", "PreconditionerNorm"};
  if (key == "Orthogonalization") return Names{"DGKS", "ICGS", "IMGS"};
  if (key == "Polynomial Type") return Names{"Arnoldi", "Gmres", "Roots"};
  if (key == "Outer Solver") return Names{"GMRES", "BiCGStab"};
  if (key == "User Status Tests Combo Type") return Names{"SEQ", "AND", "OR"};
  if (key == "Timer Label") return Names{};
  return std::nullopt;
}

/// A list of one entry for each such value.
std::vector<ParameterList> departuresFrom(const ParameterList& valid) {
  std::vector<ParameterList> lists;
  for (auto item = valid.begin(); item != valid.end(); ++item) {
    const std::string& key = valid.name(item);
    const auto add = [&](const auto& value) { lists.emplace_back().set(key, value); };
    if (valid.isType<bool>(key)) add(!valid.get<bool>(key));
    if (key == "Output Style") add(int{Belos::Brief});
    if (key == "Verbosity") add(int{Belos::FinalSummary | Belos::StatusTestDetails});
    if (!valid.isType<std::string>(key)) continue;
    const auto names = namesFor(key);
    EXPECT_TRUE(names) << "The values of \"" << key << "\" are not listed.";
    for (const std::string& name : names.value_or(std::vector<std::string>())) {
      if (name != valid.get<std::string>(key)) add(name);
    }
  }
  return lists;
}

struct KeyRig : Rig {
  KeyRig(const GuessChoice& guess, const std::string& name, const ParameterList& list)
      : Rig(guess, name, Teuchos::parameterList(list)) {
    remesh(Grid(10));
    problem->setRightPrec(makePreconditioner(Preconditioner::Jacobi, a));
    solver->setProblem(problem);
  }
};

/// The largest that any test may divide by. Jacobi makes this matrix's residuals smaller.
double scaleOf(const ParameterList& list, const Rig& rig, const Solved& solved) {
  double scale = solved.before[0];
  for (auto item = list.begin(); item != list.end(); ++item) {
    const auto* const value = list.getPtr<std::string>(list.name(item));
    if (value != nullptr && *value == "None") scale = std::max(scale, 1.0);
    if (value != nullptr && *value == "Norm of RHS") scale = std::max(scale, norms(*rig.b)[0]);
  }
  return scale;
}

/// False where Belos alone refuses the list, or fails with it.
bool compareUnder(const std::string& name, const ParameterList& list, const GuessChoice& guess) {
  const Silence silence;
  std::optional<KeyRig> bare;
  if (!errorOf([&] { bare.emplace(GuessChoice{}, name, list); }).empty() || !bare) return false;
  KeyRig rig(guess, name, list);
  const std::string* const named = list.getPtr<std::string>("Residual Norm");
  const std::string norm = named != nullptr ? *named : "TwoNorm";
  for (int step = 0; step < 10; ++step) {
    bare->x->assign(*rig.x);
    bare->advance();
    rig.advance();
    Solved alone{};
    if (!errorOf([&] { alone = bare->solve(); }).empty() || !alone.converged) return false;
    const Solved wrapped = rig.solve();
    EXPECT_TRUE(wrapped.converged) << step;
    // In a norm that the rig lacks, the bare solver ends within one iteration of its target.
    const double slack = norm == "PreconditionerNorm" || name.rfind("TPETRA CG ", 0) == 0 ? 3 : 1;
    EXPECT_LE(rig.residual(norm), std::max(1.01 * defaultTolerance * scaleOf(list, rig, wrapped),
                                           slack * bare->residual(norm)))
        << step;
  }
  return true;
}

class EveryKey : public testing::TestWithParam<std::string> {};

TEST_P(EveryKey, KeepsTheStoppingPoint) {
  const std::string& name = GetParam();
  const auto valid = createManager(name, Teuchos::parameterList())->getValidParameters();
  ParameterList usual;
  for (const char* key : {"Convergence Tolerance", "Rel RHS Err"}) {
    if (valid->isParameter(key)) usual.set(key, defaultTolerance);
  }
  if (name == "LSQR") usual.set("Rel Mat Err", 0.0);
  if (name == "HYBRID BLOCK GMRES") {
    usual.set("Maximum Degree", 3).set("Outer Solver", "GMRES");
    usual.set("Outer Solver Params", *belosList());
  }
  std::size_t compared = 0;
  const std::vector<ParameterList> departures = departuresFrom(*valid);
  for (const ParameterList& departure : departures) {
    SCOPED_TRACE(testing::PrintToString(departure));
    const ParameterList list = ParameterList(usual).setParameters(departure);
    for (const GuessChoice& guess : {GuessChoice{"Automatic", 0}, alwaysDeflated()}) {
      compared += compareUnder(name, list, guess) ? 1 : 0;
    }
  }
  EXPECT_GE(compared, departures.size());  // half of them
}

INSTANTIATE_TEST_SUITE_P(Table, EveryKey, testing::ValuesIn(tableSolvers()), identifier);

TEST(BlockCg, ASingleReductionSolvesFromTheFirstSolveOnAndSaves) {
  for (const char* key : {"Use Single Reduction", "Fold Convergence Detection Into Allreduce"}) {
    const auto iterations = [&](const GuessChoice& guess) {
      const auto list = belosList(1e-8);
      list->set(key, true);
      Rig rig = laplaceRig(guess, "Block CG", list);
      rig.zeroesX = true;
      return rig.run(20, 1e-8);
    };
    EXPECT_LE(iterations({"Automatic", 0}), 0.5 * iterations({})) << key;
  }
}

}  // namespace
}  // namespace Wing::Tests
