// "Record Directory".
#include <sys/resource.h>

#include <csignal>
#include <set>

#include "details/files/Wing_FileNames.hpp"
#include "details/window/Wing_Operators.hpp"
#include "replay/Reading.hpp"
#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

class Record : public testing::Test {
 protected:
  using Names = std::set<std::string>;

  GuessChoice recording(const std::string& method = "Precise WING") const {
    return {method, 8, ParameterList().set("Record Directory", folder_)};
  }
  std::string path(const std::string& name) const { return folder_ + '/' + name; }

  /// But for those on the solver, which Replaying.* looks at.
  Names files() const {
    Names names;
    for (const auto& file : std::filesystem::directory_iterator(folder_)) {
      if (!Details::numberOfFile(Details::RecordedFile::Solver, file.path().filename()))
        names.insert(file.path().filename());
    }
    Tpetra::getDefaultComm()->barrier();
    return names;
  }

  static void expectOneWarning(Rig& rig, const std::string& cause) {
    const std::string warning = outputOf(std::cerr, [&] { rig.run(4); });
    EXPECT_EQ(std::count(warning.begin(), warning.end(), '\n'), isRoot() ? 1 : 0) << warning;
    EXPECT_TRUE(!isRoot() || mentions(warning, {"recording", cause})) << warning;
    EXPECT_EQ(rig.column().outcome, Outcome::Accepted);
  }

  ScratchFolder scratch_;
  std::string folder_ = scratch_ / "not yet/there";
};

TEST_F(Record, AMatrixIsWrittenOnlyWhenItHasChanged) {
  Rig rig(recording("None"));
  rig.run(2);
  rig.setMatrix(rig.grid.matrix(unevenMedium()));  // a new object with the same values
  rig.run(1);
  rig.grid.refill(*rig.a, unevenMedium(101));
  rig.run(2);
  EXPECT_EQ(files(),
            (Names{"A_0.mtx", "A_3.mtx", "b_0.mtx", "b_1.mtx", "b_2.mtx", "b_3.mtx", "b_4.mtx"}));
}

TEST_F(Record, ValuesReadBackExactlyFromAnyDistribution) {
  int number = 0;
  for (const auto& map : {evenMap(25), cyclicMap(25), mapWithEmptyRank(25)}) {
    const auto entry = [](Id i, std::size_t j) { return noise(i, j) * std::pow(1e-11, i - 12); };
    const Grid grid(5, map);
    const auto b = grid.vector(2);
    fill(*b, entry);
    const auto guess = createInitialGuess<MV>(recording().toList());
    guess->setOperator(grid.matrix(unevenMedium()));
    guess->form(*b, *grid.vector(2));

    const std::string suffix = '_' + std::to_string(number++) + ".mtx";
    const auto a = Replay::readMatrix({path('A' + suffix)});
    const auto read = Replay::readVectors({path('b' + suffix)}, a->getRangeMap());
    MV expected(a->getRangeMap(), 2);
    fill(expected, entry);
    EXPECT_EQ(distance(*read, expected), 0);
    MV identity(a->getDomainMap(), 25);
    fill(identity, [](Id i, std::size_t j) { return static_cast<std::size_t>(i) == j ? 1 : 0; });
    MV dense = copyOf(identity);
    Grid(5).matrix(unevenMedium())->apply(identity, dense);
    EXPECT_EQ(residualNorms(*a, identity, dense), std::vector<double>(25, 0.0));
  }
}

// Later releases must go on reading this; see Replaying.AFolderInFormat1Opens.
TEST_F(Record, Format1IsWrittenToTheLetter) {
  const auto a = rcp(new Matrix(evenMap(2), 1));
  for (const Id i : ownIds(*a->getRowMap())) {
    a->insertGlobalValues(i, Teuchos::tuple(i), Teuchos::tuple(i == 0 ? 0.1 : 4.0));
  }
  a->fillComplete();
  MV b(a->getRowMap(), 2);
  fill(b, [](Id i, std::size_t j) { return j == 0 ? 1e-20 * static_cast<double>(i) : -2.5; });
  MV x = copyOf(b);
  const auto guess = createInitialGuess<MV>(recording().toList());
  guess->setOperator(a);
  guess->form(b, x);
  for (const std::string name : {"A_0.mtx", "b_0.mtx"}) {
    EXPECT_EQ(readFile(path(name)), readFile(WING_FORMAT_1 "/" + name));
  }
}

TEST_F(Record, ASecondRunGoesOnAfterTheFirst) {
  Rig(recording()).run(2);
  writeFile(path("b_007.mtx"), "someone else's");
  const std::string first = readFile(path("b_0.mtx"));
  Rig second(recording());
  second.time = 0.5;
  second.run(1);
  EXPECT_EQ(files(), (Names{"A_0.mtx", "b_0.mtx", "b_1.mtx", "b_007.mtx", "A_8.mtx", "b_8.mtx"}));
  EXPECT_EQ(readFile(path("b_0.mtx")), first);
}

TEST_F(Record, AFileThatAppearsMeanwhileIsLeftAlone) {
  Rig rig(recording());
  rig.run(1);
  writeFile(path("b_1.mtx"), "someone else's");
  expectOneWarning(rig, "b_1.mtx");
  EXPECT_EQ(readFile(path("b_1.mtx")), "someone else's");
  EXPECT_EQ(files(), (Names{"A_0.mtx", "b_0.mtx", "b_1.mtx"}));
}

TEST_F(Record, RunningOutOfSpaceLeavesNoHalfFile) {
  Rig rig(recording());
  rig.run(1);
  rlimit usual{};
  ASSERT_EQ(getrlimit(RLIMIT_FSIZE, &usual), 0);
  const rlimit small{1000, usual.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  expectOneWarning(rig, "cannot write b_1.mtx");
  setrlimit(RLIMIT_FSIZE, &usual);
  static_cast<void>(std::signal(SIGXFSZ, handler));
  EXPECT_EQ(files(), (Names{"A_0.mtx", "b_0.mtx"}));
}

TEST_F(Record, AMatrixFreeOperatorGivesOneWarning) {
  Rig rig(recording());
  rig.problem->setOperator(rcp(new CountingOperator(rig.a)));
  expectOneWarning(rig, "matrix-free");
}

TEST_F(Record, AMatrixOfBlocksIsWrittenByItsPoints) {
  using Blocks = Tpetra::BlockCrsMatrix<double>;
  Rig rig(recording(), "GMRES");
  const RCP<Matrix> mesh = Grid(6, cyclicMap(36)).matrix(unevenMedium());
  const auto blocks = rcp(new Blocks(*mesh->getCrsGraph(), 2));
  for (LocalId row = 0; row < static_cast<LocalId>(Details::localSize(*mesh->getRowMap())); ++row) {
    Matrix::local_inds_host_view_type columns;
    Matrix::values_host_view_type values;
    mesh->getLocalRowView(row, columns, values);
    for (std::size_t k = 0; k < columns.size(); ++k) {
      const double block[] = {values(k), 0.25 * values(k), -0.125 * values(k), 2 * values(k)};
      blocks->replaceLocalValues(row, &columns(k), block, 1);
    }
  }
  const RCP<MV> x = randomVector(blocks->getDomainMap(), 1);
  const auto b = rcp(new MV(blocks->getRangeMap(), 1));
  blocks->apply(*x, *b);
  const auto problem = rcp(new Problem(blocks, rcp(new MV(x->getMap(), 1)), b));
  problem->setProblem();
  rig.solver->setProblem(problem);
  ASSERT_EQ(rig.solver->solve(), Belos::Converged);

  const auto read = Replay::readMatrix({path("A_0.mtx")});
  EXPECT_EQ(read->getGlobalNumEntries(), 4 * mesh->getGlobalNumEntries());
  EXPECT_LE(residualNorms<double>(*read, *randomVector(read->getDomainMap(), 1),
                                  *Replay::readVectors({path("b_0.mtx")}, read->getRangeMap()))[0],
            1e-14 * norms(*b)[0]);
  EXPECT_DOUBLE_EQ(Details::entriesPerRow<MV>(problem->getOperator().get(), 72).value_or(0),
                   static_cast<double>(read->getGlobalNumEntries()) / 72);
}

TEST_F(Record, AMatrixThatKeepsItsRowsOnOneRankGivesOneWarning) {
  struct Closed : Matrix {
    explicit Closed(const Matrix& a) : Matrix(a, Teuchos::Copy) {}
    std::size_t getNumEntriesInLocalRow(LocalId row) const override {
      if (isRoot()) throw std::logic_error("no access to rows");
      return Matrix::getNumEntriesInLocalRow(row);
    }
  };
  Rig rig(recording());
  rig.setMatrix(rcp(new Closed(*rig.a)));
  expectOneWarning(rig, "no access to rows");
}

TEST_F(Record, AFolderThatCannotBeMadeGivesOneWarning) {
  writeFile(scratch_ / "not yet", "a file");
  Rig rig(recording());
  expectOneWarning(rig, "directory");
}

}  // namespace
}  // namespace Wing::Tests
