#include "support/Rig.hpp"

#include <unistd.h>

#include <fstream>

namespace Wing::Tests {

std::string identifier(const testing::TestParamInfo<std::string>& info) {
  std::string name = info.param;
  std::replace_if(
      name.begin(), name.end(), [](char c) { return c == ' ' || c == '-'; }, '_');
  return name;
}

GuessChoice alwaysDeflated(int window) {
  return {"Galerkin", window, ParameterList().set("Deflation", "Always")};
}

const std::vector<std::string>& tableSolvers() {
  static const std::vector<std::string> names{"BICGSTAB",
                                              "BLOCK CG",
                                              "BLOCK GMRES",
                                              "FIXED POINT",
                                              "FLEXIBLE GMRES",
                                              "GCRODR",
                                              "HYBRID BLOCK GMRES",
                                              "LSQR",
                                              "MINRES",
                                              "PCPG",
                                              "PSEUDOBLOCK CG",
                                              "PSEUDOBLOCK GMRES",
                                              "PSEUDOBLOCK TFQMR",
                                              "RCG",
                                              "STOCHASTIC CG",
                                              "TFQMR",
                                              "TPETRA CG",
                                              "TPETRA CG PIPELINE",
                                              "TPETRA CG SINGLE REDUCE",
                                              "TPETRA GMRES",
                                              "TPETRA GMRES PIPELINE",
                                              "TPETRA GMRES S-STEP",
                                              "TPETRA GMRES SINGLE REDUCE"};
  return names;
}

std::string errorOf(const std::function<void()>& action) {
  try {
    action();
  } catch (const std::exception& error) {
    return error.what();
  }
  return "";
}

testing::AssertionResult mentions(const std::string& text, const std::vector<std::string>& words) {
  for (const std::string& word : words) {
    if (text.find(word) == std::string::npos) {
      return testing::AssertionFailure() << '"' << word << "\" is not in \"" << text << '"';
    }
  }
  return testing::AssertionSuccess();
}

std::string testData(const std::string& name) {
  const char* const folder = std::getenv("WING_TEST_DATA");
  const std::string path = folder == nullptr ? "" : std::string(folder) + '/' + name;
  return std::filesystem::exists(path) ? path : "";
}

ScratchFolder::ScratchFolder() {
  static int count = 0;
  int id = getpid();
  Teuchos::broadcast(*Tpetra::getDefaultComm(), 0, &id);
  path_ = std::filesystem::temp_directory_path() /
          ("wing test, " + std::to_string(id) + '-' + std::to_string(++count));
  if (isRoot()) std::filesystem::create_directory(path_);
  Tpetra::getDefaultComm()->barrier();
}

ScratchFolder::~ScratchFolder() {
  Tpetra::getDefaultComm()->barrier();
  std::error_code ignored;
  if (isRoot()) std::filesystem::remove_all(path_, ignored);
}

void writeFile(const std::string& path, const std::string& bytes) {
  Tpetra::getDefaultComm()->barrier();
  if (isRoot()) std::ofstream(path, std::ios::binary) << bytes;
  Tpetra::getDefaultComm()->barrier();
}

std::string readFile(const std::string& path) {
  std::ifstream file(path, std::ios::binary);
  return {std::istreambuf_iterator<char>(file), {}};
}

std::string outputOf(std::ostream& stream, const std::function<void()>& action) {
  std::ostringstream text;
  const auto restore = [&stream](std::streambuf* buffer) { stream.rdbuf(buffer); };
  const std::unique_ptr<std::streambuf, decltype(restore)> usual(stream.rdbuf(text.rdbuf()),
                                                                 restore);
  action();
  return text.str();
}

MV copyOf(const MV& v) {
  return {v, Teuchos::Copy};
}

double distance(const MV& a, const MV& b) {
  MV difference = copyOf(a);
  difference.update(-1, b, 1);
  double largest = 0;
  for (const double norm : norms(difference)) {
    if (std::isnan(norm) || norm > largest) largest = norm;
  }
  return largest;
}

RCP<MV> randomVector(const RCP<const Map>& map, std::size_t seed, std::size_t columns) {
  RCP<MV> v = rcp(new MV(map, columns));
  fill(*v, [&](Id i, std::size_t j) { return noise(i, 64 * seed + j); });
  return v;
}

namespace {

RCP<const Map> mapOf(Id rows, const std::function<bool(Id row, int rank, int ranks)>& owns) {
  const auto comm = Tpetra::getDefaultComm();
  std::vector<Id> ids;
  for (Id i = rows - 1; i >= 0; --i) {
    if (owns(i, comm->getRank(), comm->getSize())) ids.push_back(i);
  }
  return rcp(new Map(static_cast<Tpetra::global_size_t>(rows), ids.data(),
                     static_cast<LocalId>(ids.size()), 0, comm));
}

}  // namespace

RCP<const Map> mapWithEmptyRank(Id rows) {
  return mapOf(rows, [](Id row, int rank, int ranks) {
    return ranks == 1 || row % (ranks - 1) + 1 == rank;
  });
}

RCP<const Map> cyclicMap(Id rows) {
  return mapOf(rows, [](Id row, int rank, int ranks) { return row % ranks == rank; });
}

Stencil unevenMedium(double shift) {
  Stencil stencil{shift};
  stencil.conductivity = [](Id point, Id neighbour) {
    return 2 + 1.5 * std::sin(0.03 * static_cast<double>(point + std::max(neighbour, Id{0})));
  };
  return stencil;
}

RCP<ParameterList> belosList(double tolerance, const std::string& scaling) {
  auto list = Teuchos::parameterList();
  list->set("Convergence Tolerance", tolerance);
  if (!scaling.empty()) list->set("Implicit Residual Scaling", scaling);
  return list;
}

Rig::Rig(const GuessChoice& guess, const std::string& name, const RCP<ParameterList>& list)
    : solver(createManager(name, list)) {
  if (!guess.isBare()) solver = wrap(solver, guess.toList());
  remesh(grid);
}

void Rig::remesh(const Grid& newGrid, std::size_t columns) {
  grid = newGrid;
  a = grid.matrix(unevenMedium());
  x = grid.vector(columns);
  b = grid.vector(columns);
  problem = rcp(new Problem(a, x, b));
  solver->setProblem(problem);
}

void Rig::use(const RCP<Manager>& manager) {
  solver = manager;
  solver->setProblem(problem);
}

void Rig::setMatrix(const RCP<Matrix>& matrix) {
  a = matrix;
  problem->setOperator(a);
}

void Rig::advance() {
  time += speed;
  fill(*b, [&](Id i, std::size_t j) {
    const auto k = static_cast<double>(j);
    return std::pow(0.1, k) * grid.source(i, time * (0.3 + k) + 0.3 * k, 0.2 / (1 + k / 2));
  });
  if (zeroesX) x->putScalar(0);
}

Solved Rig::solve() {
  const std::vector<double> before = residualNorms(*a, *x, *b);
  problem->setProblem();
  const bool converged = solver->solve() == Belos::Converged;
  return {converged, solver->getNumIters(), before, residualNorms(*a, *x, *b)};
}

double Rig::residual(const std::string& norm, std::size_t j) const {
  Tpetra::Vector<double> r(*b->getVector(j), Teuchos::Copy);
  a->apply(*x->getVector(j), r, Teuchos::NO_TRANS, -1, 1);
  return norm == "OneNorm" ? r.norm1() : norm == "InfNorm" ? r.normInf() : r.norm2();
}

int Rig::run(int steps, double tolerance) {
  int iterations = 0;
  for (int step = 0; step < steps; ++step) {
    advance();
    const Solved solved = solve();
    EXPECT_TRUE(solved.converged) << "at time " << time;
    for (std::size_t j = 0; j < solved.after.size(); ++j) {
      EXPECT_LE(solved.after[j], 1.01 * tolerance * solved.before[j]) << "at time " << time;
    }
    iterations += solved.iterations;
  }
  return iterations;
}

Rig laplaceRig(const GuessChoice& guess, const std::string& name, const RCP<ParameterList>& list) {
  Rig rig(guess, name, list);
  rig.remesh(Grid(32));
  rig.setMatrix(rig.grid.matrix({}));
  rig.speed = 0.01;
  return rig;
}

RCP<Matrix> changed(const Matrix& a, const std::function<double(Id, Id, double)>& change) {
  const std::size_t width = a.getGlobalMaxNumRowEntries();
  RCP<Matrix> result = rcp(new Matrix(a.getRowMap(), width));
  Matrix::nonconst_global_inds_host_view_type ids("ids", width);
  Matrix::nonconst_values_host_view_type values("values", width);
  for (const Id row : ownIds(*a.getRowMap())) {
    std::size_t count = 0;
    a.getGlobalRowCopy(row, ids, values, count);
    for (std::size_t k = 0; k < count; ++k) values(k) = change(row, ids(k), values(k));
    result->insertGlobalValues(row, static_cast<LocalId>(count), values.data(), ids.data());
  }
  result->fillComplete();
  return result;
}

double fieldError(const MV& x, const MV& exact, const std::function<bool(Id)>& inField,
                  std::size_t j) {
  Tpetra::Vector<double> mask(x.getMap());
  fill(mask, [&](Id i, std::size_t) { return inField(i) ? 1 : 0; });
  MV parts(x.getMap(), 2);
  parts.getVectorNonConst(0)->elementWiseMultiply(1, mask, *exact.getVector(j), 0);
  parts.getVectorNonConst(1)->elementWiseMultiply(1, mask, *x.getVector(j), 0);
  parts.getVectorNonConst(1)->update(-1, *parts.getVector(0), 1);
  const std::vector<double> sizes = norms(parts);
  return sizes[1] / sizes[0];
}

bool isWall(Id point) {
  return point % 32 == 0 || point % 32 == 31 || point / 32 == 0 || point / 32 == 31;
}

int bareIterations(const Rig& like, int steps, const std::string& name) {
  Rig bare({}, name);
  bare.remesh(like.grid, like.x->getNumVectors());
  bare.setMatrix(like.a);
  bare.x->assign(*like.x);
  bare.time = like.time;
  bare.speed = like.speed;
  bare.zeroesX = like.zeroesX;
  return bare.run(steps);
}

void expectSaving(Rig& rig, int steps, const std::string& name) {
  const int bare = bareIterations(rig, steps, name);
  EXPECT_LE(rig.run(steps), 0.75 * bare);
}

}  // namespace Wing::Tests
