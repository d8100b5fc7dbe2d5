// Memory that runs out, and objects that the program frees after a solve.
#include <cstring>

#include "support/Counters.hpp"
#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

bool isLastRank() {
  const auto comm = Tpetra::getDefaultComm();
  return comm->getRank() == comm->getSize() - 1;
}

/// Rows of unlike sizes between closed walls, so that Wing wants all that it can allocate.
Rig demandingRig(const ParameterList& options) {
  Rig rig({"Automatic", 0, ParameterList(options).set("Deflation", "Always")});
  rig.remesh(Grid(16));
  Stencil stencil{0, 0, Boundary::Neumann};
  stencil.conductivity = [](Id i, Id j) { return i < 128 && j < 128 ? 100 : 1; };
  rig.setMatrix(rig.grid.matrix(stencil));
  rig.problem->setLeftPrec(makePreconditioner(Preconditioner::Jacobi, rig.a));
  return rig;
}

void solveForSpots(Rig& rig, int steps) {
  MV spot(rig.grid.map(), 1);
  for (int step = 0; step < steps; ++step) {
    fill(spot, [&](Id i, std::size_t) { return rig.grid.source(i, 0.01 * step); });
    rig.a->apply(spot, *rig.b);
    const Solved solved = rig.solve();
    EXPECT_TRUE(solved.converged);
    EXPECT_LE(solved.after[0], 1.01 * defaultTolerance * solved.before[0]);
  }
}

TEST(Memory, WhateverOneRankCannotAllocateAllGoOn) {
  const auto matching = ParameterList().set("Match History", true);
  std::map<std::string, long> labels;
  {
    const KokkosWatch watch;
    Rig rig = demandingRig(matching);
    solveForSpots(rig, 12);
    labels = watch.allocated;
  }
  int refused = 0;
  for (const auto& [label, count] : labels) {
    if (label.rfind("Wing::", 0) != 0) continue;
    SCOPED_TRACE(label);
    ++refused;
    Details::matchedHistories().reset();
    KokkosWatch watch;
    if (isLastRank()) watch.refuses = label;
    Rig rig = demandingRig(matching);
    solveForSpots(rig, 12);
  }
  Details::matchedHistories().reset();
  EXPECT_GE(refused, 15);
}

TEST(Memory, WingLeavesTheSolverWhatItNeeds) {
  for (const char* name : {"CG", "GMRES"}) {
    for (const char* method : {"Automatic", "WING", "Fischer 2", "POD"}) {
      for (const int spare : {0, 12, 20, 30}) {
        SCOPED_TRACE(std::string(name) + ", " + method + ", " + std::to_string(spare));
        const auto list = belosList();
        if (name == std::string("GMRES")) list->set("Num Blocks", 40);
        KokkosWatch watch;
        int bare = 0;
        {
          Rig rig({}, name, list);
          rig.remesh(Grid(24));
          bare = rig.run(14);
        }
        Rig rig({method, 0}, name, list);
        rig.remesh(Grid(24));
        const auto vector = static_cast<std::int64_t>(rig.x->getLocalLength() * sizeof(double));
        if (isLastRank()) watch.mostBytes = watch.peakBytes + (spare + 1) * vector;
        const int iterations = rig.run(14);
        // The newest Belos keeps a Krylov basis in a pool, and Wing leaves room for one more.
        const bool hasRoom = spare >= 20 && name == std::string("CG");
        EXPECT_LE(iterations, (hasRoom ? 0.8 : 1) * bare);
      }
    }
  }
}

TEST(Memory, TheHistoriesOfOldMeshesAreFreed) {
  const auto matching = ParameterList().set("Match History", true);
  for (const bool keepsMap : {true, false}) {
    const KokkosWatch watch;
    std::int64_t first = 0;
    for (Id side = 24; side > 16; --side) {
      Rig rig({});
      rig.remesh(Grid(side));
      for (int step = 0; step < 10; ++step) {
        if (!keepsMap) rig.remesh(Grid(side));
        rig.use(wrap(createManager("CG", belosList()), matching));
        rig.run(1);
        EXPECT_EQ(rig.column().pairs > 0, step > 0);
      }
      if (first == 0) first = watch.liveBytes;
      EXPECT_LE(watch.liveBytes, 1.2 * static_cast<double>(first)) << side;
    }
    Details::matchedHistories().reset();
  }
}

TEST(Memory, AMeshThatIsSeldomSolvedOnKeepsItsHistory) {
  const auto matching = ParameterList().set("Match History", true);
  for (const bool keepsMap : {true, false}) {
    Rig rigs[] = {Rig({}), Rig({})};
    for (int step = 0; step < 50; ++step) {
      const bool isSeldom = step % 12 == 0;
      Rig& rig = rigs[isSeldom ? 1 : 0];
      if (!keepsMap || step < 2) rig.remesh(Grid(isSeldom ? 9 : 10));
      rig.use(wrap(createManager("CG", belosList()), matching));
      rig.run(1);
      // A map that is gone at each solve looks like a mesh that is gone, once.
      EXPECT_TRUE(step < (keepsMap ? 2 : 13) || rig.column().pairs > 0) << step;
      rig.use(createManager("CG", belosList()));
      if (!keepsMap) rig.remesh(Grid(2));
    }
    Details::matchedHistories().reset();
  }
}

/// An object of the program's own. Its memory is spoiled when it ends.
template <class T>
class Lent {
 public:
  template <class... Arguments>
  explicit Lent(const Arguments&... arguments) : object_(new (bytes_) T(arguments...)) {}
  Lent(const Lent&) = delete;
  Lent& operator=(const Lent&) = delete;
  ~Lent() {
    object_->~T();
    explicit_bzero(bytes_, sizeof bytes_);
  }

  RCP<const T> pointer() const { return Teuchos::rcpFromRef(*object_); }

 private:
  alignas(T) char bytes_[sizeof(T)] = {};
  T* object_;
};

TEST(Memory, TheProgramMayFreeAMapAndACommunicatorThatItHasLent) {
  const ScratchFolder folder;
  for (const ParameterList& options :
       {ParameterList().set("History", "lent"), ParameterList().set("Match History", true)}) {
    for (const bool isCyclic : {false, true}) {
      RCP<InitialGuess<MV>> history;
      for (int step = 0; step < 6; ++step) {
        {
          const auto comm = Tpetra::getDefaultComm()->duplicate();
          const Lent<Map> even(144U, 0, Teuchos::rcpFromRef(*comm).getConst());
          const std::vector<Id> ids = ownIds(*cyclicMap(144));
          const Lent<Map> cyclic(144U, Teuchos::arrayViewFromVector(ids), 0,
                                 even.pointer()->getComm());
          Rig rig({"Automatic", 0, options});
          rig.remesh(Grid(12, (isCyclic ? cyclic : even).pointer()));
          rig.time = 0.001 * step;
          rig.run(1);
          EXPECT_EQ(rig.column().pairs, step);
          history = rig.wing().getInitialGuess();
        }
        history->save(folder / "history");
        history->load(folder / "history");
      }
      releaseHistory("lent");
      Details::matchedHistories().reset();
    }
  }
}

}  // namespace
}  // namespace Wing::Tests
