// The names and the order of rows that programs dump their systems with.
#include <zlib.h>

#include "replay/Replay.hpp"
#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

using Pairing = std::vector<std::string>;

/// "A b" for each system, on rank 0; or the error.
Pairing pairingOf(const Pairing& names, const Replay::Patterns& patterns = {},
                  std::string* summary = nullptr) {
  const ScratchFolder folder;
  for (const std::string& name : names) writeFile(folder / name, "");
  Pairing pairs;
  const std::string error = errorOf([&] {
    const Replay::Listing listing = Replay::listSystems(folder / "", patterns);
    if (summary != nullptr) *summary = listing.summary;
    for (const auto& system : listing.systems) {
      pairs.push_back(std::filesystem::path(system.matrix.path).filename().string() + ' ' +
                      std::filesystem::path(system.b.path).filename().string());
    }
  });
  return error.empty() ? pairs : Pairing{error};
}

TEST(Folders, PlainNamesAreRecognised) {
  const std::pair<Pairing, Pairing> cases[] = {
      {{"A_9.mtx", "b_009.mtx", "b_10.mtx", "a_011.MTX", "b_0011.mtx", "x_1.mtx"},
       {"A_9.mtx b_009.mtx", "A_9.mtx b_10.mtx", "a_011.MTX b_0011.mtx"}},
      {{"matrix_001.mtx", "rhs_001.mtx", "rhs_002.mtx"},
       {"matrix_001.mtx rhs_001.mtx", "matrix_001.mtx rhs_002.mtx"}},
      {{"A.mm", "b0.mm", "b1.mm"}, {"A.mm b0.mm", "A.mm b1.mm"}},
      {{"A_0.mtx", "A_1.mtx.gz", "b_1.mtx", "b_1.mtx.gz"}, {"A_1.mtx.gz b_1.mtx"}},
      {{"A_0.mtx", "b_0.mtx", "b0.mtx", "rhs_0.mtx", "A.mtx"}, {"A_0.mtx b_0.mtx"}},
      {{"A.mtx", "b.mtx"}, {"A.mtx b.mtx"}}};
  for (const auto& [names, expected] : cases) {
    const Pairing found = pairingOf(names);
    EXPECT_EQ(found.size(), expected.size());
    EXPECT_TRUE(!isRoot() || found == expected) << testing::PrintToString(found);
  }
}

TEST(Folders, OtherNamesAreListedAndTakePatterns) {
  const Pairing names{"K(1).dat", "f.1.mtx", "f.2.mtx", "fx3.mtx", "K.mtx.bz2"};
  EXPECT_TRUE(mentions(pairingOf(names)[0], {"no system", "f.1.mtx", "--rhs"}));
  std::string summary;
  EXPECT_EQ(pairingOf(names, {"K(*).dat", "f.*.mtx"}, &summary).size(), 2U);
  EXPECT_TRUE(!isRoot() ||
              mentions(summary, {"2, in f.1.mtx to f.2.mtx", "Left out: K.mtx.bz2, fx3.mtx"}));
  EXPECT_TRUE(
      mentions(pairingOf({"A0.mtx", "b0.mtx", "rhs0.mtx"})[0], {"b0.mtx", "rhs0.mtx", "--rhs"}));
}

std::vector<Replay::Result> resultsIn(const std::string& folder) {
  auto settings =
      Replay::readSettings({folder, "--method=WING", "--window=4", "--tolerance=1e-9"}).value();
  return Replay::replay(settings, Replay::listSystems(folder));
}

TEST(Folders, AGzippedMatrixAndASequenceInColumns) {
  const ScratchFolder folder;
  const std::string matrix = "%%MatrixMarket matrix coordinate real general\n%" +
                             std::string(9999, 'x') + "\n2 2 2\n1 1 2\n2 2 4\n";
  if (isRoot()) {
    gzFile file = gzopen((folder / "A.mtx.gz").c_str(), "wb");
    gzputs(file, matrix.c_str());
    gzclose(file);
  }
  writeFile(folder / "b.mtx", "%%MatrixMarket matrix array real general\n2 3\n1\n2\n3\n5\n5\n6\n");
  const Tally bare = resultsIn(folder / "")[0].tally;
  EXPECT_EQ(bare.solves, 3);
  EXPECT_LE(bare.worstResidual, 1e-15);
  const std::string bytes = readFile(folder / "A.mtx.gz");
  writeFile(folder / "A.mtx.gz", bytes.substr(0, bytes.size() - 6));
  EXPECT_TRUE(mentions(errorOf([&] { resultsIn(folder / ""); }), {"A.mtx.gz", "truncated"}));
}

TEST(Folders, AMapPutsTheRowsOfBInOrder) {
  const ScratchFolder folder;
  const std::string array = "%%MatrixMarket matrix array real general\n";
  writeFile(folder / "A_0.mtx",
            "%%MatrixMarket matrix coordinate real general\n3 3 3\n11 11 1\n21 21 2\n31 31 3\n");
  writeFile(folder / "b_0.mtx", array + "3 1\n3\n1\n2\n");
  writeFile(folder / "map_0.mtx", array + "3 1\n30\n10\n20\n");
  const auto files = Replay::listSystems(folder / "").systems[0];
  const auto a = Replay::readMatrix(files.matrix);
  MV ones(a->getDomainMap(), 1);
  ones.putScalar(1);
  EXPECT_EQ(residualNorms(*a, ones, *Replay::readVectors(files.b, a->getRangeMap()))[0], 0);
  for (const auto& [ids, cause] : {std::pair{"3 1\n30\n10\n10\n", "twice"},
                                   {"3 1\n30\n10\n22\n", "lacks the id 20"},
                                   {"2 1\n30\n10\n", "2 ids"}}) {
    writeFile(folder / "map_0.mtx", array + ids);
    EXPECT_TRUE(mentions(errorOf([&] { resultsIn(folder / ""); }), {"map_0.mtx", cause}));
  }
}

TEST(Folders, EveryWritersDumpGivesOneResult) {
  const std::string dumps = testData("dumps");
  if (dumps.empty()) GTEST_SKIP() << "WING_TEST_DATA has no dumps";
  const auto expected = resultsIn(dumps + "/tpetra-contiguous");
  for (const char* name : {"/tpetra-dealt", "/tpetra-gaps", "/epetra-dealt"}) {
    const auto results = resultsIn(dumps + name);
    for (std::size_t k = 0; k < expected.size(); ++k) {
      EXPECT_EQ(results[k].tally.iterations, expected[k].tally.iterations) << name;
      EXPECT_NEAR(results[k].tally.worstResidual / expected[k].tally.worstResidual, 1, 1e-3)
          << name;
    }
  }
}

}  // namespace
}  // namespace Wing::Tests
