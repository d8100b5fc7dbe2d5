// Matrix Market files as people have them.
#include <regex>

#include "replay/MatrixMarket.hpp"
#include "replay/Reading.hpp"
#include "replay/TextFile.hpp"
#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

using Entries = std::map<std::pair<long long, long long>, Complex>;

/// Without zeros, and with repeated entries added up.
template <class Value = double>
Entries entriesOf(const std::string& path) {
  Entries entries;
  for (const auto& entry : Replay::parseMatrixMarket<Value>(Replay::readText(path), path).entries) {
    auto& sum = entries[{entry.row, entry.column}];
    sum += entry.value;
    if (sum == 0.0) entries.erase({entry.row, entry.column});
  }
  return entries;
}

std::string replaced(const std::string& text, const char* pattern, const char* with) {
  return std::regex_replace(text, std::regex(pattern), with);
}

std::string utf16(const std::string& ascii, bool littleEndian) {
  std::string bytes;
  for (const char c : ascii) bytes += littleEndian ? std::string{c, 0} : std::string{0, c};
  return bytes;
}

constexpr const char* banner = "%%MatrixMarket matrix coordinate real general\n";

TEST(MatrixMarket, EverySpellingGivesTheSameMatrix) {
  const std::string plain = banner + std::string("2 2 4\n1 1 4\n1 2 -1\n2 1 -1\n2 2 300\n");
  const std::string windows = replaced(plain, "\n", "\r\n");
  const ScratchFolder folder;
  for (const std::string& text : std::vector<std::string>{
           plain,
           windows,
           replaced(plain, "\n", "\r"),
           "\xEF\xBB\xBF" + windows,
           "\xFF\xFE" + utf16(windows, true),
           "\xFE\xFF" + utf16(plain, false),
           utf16(plain, true),
           Teuchos::StrUtils::allCaps(plain),
           replaced(plain, "MatrixMarket", "matrixmarket"),
           replaced(plain, "\n", "\n% caf\xE9\n\n"),
           replaced(plain, " ", " \t"),
           replaced(plain, " ", "\xC2\xA0"),
           replaced(plain, " ", "\xA0"),
           replaced(plain, "\n", "\xE2\x80\xAF\n"),
           "\n " + plain,
           replaced(plain, "300\n", "300"),
           replaced(plain, "300", "0.3D+03"),
           replaced(plain, "300", "+3.d2"),
           replaced(plain, "300", "0.3+003"),
           replaced(plain, "real", "integer"),
           replaced(plain, " real", ""),
           replaced(plain, " real general", ""),
           "%%MatrixMarket matrix coordinate real general\n2 2\n4\n-1\n-1\n300\n",
           "%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n1 1 4\n2 1 -1\n2 2 300\n",
           "%%MatrixMarket matrix coordinate real symmetric\n2 2 3\n1 1 4\n1 2 -1\n2 2 300\n",
           "%%MatrixMarket matrix array real symmetric\n2 2\n4\n-1\n300\n",
           "%%MatrixMarket matrix array real general\n2 2\n4 -1\n-1 300\n",
           banner + std::string("2 2 5\n2 2 100\n1 1 4\n1 2 -1\n2 1 -1\n2 2 200\n")}) {
    SCOPED_TRACE(text);
    writeFile(folder / "A.mtx", text);
    const auto a = Replay::readMatrix({folder / "A.mtx"});
    MV x(a->getDomainMap(), 1);
    MV b(a->getRangeMap(), 1);
    fill(x, [](Id i, std::size_t) { return i == 0 ? 1 : 1000; });
    fill(b, [](Id i, std::size_t) { return i == 0 ? -996 : 299999; });
    EXPECT_EQ(residualNorms(*a, x, b)[0], 0);
  }
}

TEST(MatrixMarket, BMayBeAnArrayOrCoordinates) {
  const ScratchFolder folder;
  MV expected(evenMap(3), 1);
  fill(expected, [](Id i, std::size_t) { return i - 1; });
  for (const std::string layout :
       {"matrix array real general\n3 1\n-1\n0\n1\n", "vector array integer general\n3\n-1\n0\n1\n",
        "matrix array real general\n3\n-1\n0\n1\n", "matrix array general\n3 1\n-1\n0\n1\n",
        "matrix coordinate real general\n3 1\n-1\n0\n1\n",
        "matrix coordinate real general\n3\n-1\n0\n1\n",
        "matrix coordinate real general\n3 1 3\n-1\n0\n1\n",
        "matrix coordinate real general\n3 1 2\n3 1 1\n1 1 -1\n",
        "vector coordinate real general\n3 2\n1 -1\n3 1\n"}) {
    writeFile(folder / "b.mtx", "%%MatrixMarket " + layout);
    EXPECT_EQ(distance(*Replay::readVectors({folder / "b.mtx"}, expected.getMap()), expected), 0);
  }
}

TEST(MatrixMarket, AFaultNamesTheFileAndTheCauseOnEveryRank) {
  const ScratchFolder folder;
  const std::string start = banner;
  for (const auto& [text, cause] : std::vector<std::pair<std::string, std::string>>{
           {"", "empty"},
           {"1 1 1\n", "no banner"},
           {start, "truncated"},
           {start + "2 2 3\n1 1 4.000\n2 2 4.000\n", "truncated after 2 of 3"},
           {start + "2 2 2\n1 1 4.000\n2 2", "line 4: truncated"},
           {start + "2 2 1\n1 1 4\n2 2 4\n", "more entries"},
           {start + "2 2 2\n1 1 4\n3 2 4\n", "row index \"3\" is out of range"},
           {start + "2 2 2\n1 0 4\n2 2 4\n", "column index \"0\" is out of range"},
           {start + "2 2 2\n1 1 4,5\n2 2 4\n", "\"4,5\""},
           {start + "2 2 2\n1 1 NaN\n2 2 4\n", "not a finite number"},
           {start + "2 3 2\n1 1 4\n2 2 4\n", "square"},
           {start + "2 2 900000000000\n1 1 4\n", "could hold"},
           {start + "2000000000 2000000000 1\n1 1 4\n", "fewer entries than rows"},
           {"%%MatrixMarket matrix array real general\n2000000000 2000000000\n1\n", "could hold"},
           {"%%MatrixMarket matrix coordinate complex general\n1 1 1\n1 1 4 0\n", "complex"},
           {"%%MatrixMarket matrix coordinate real symmetric\n2 2 4\n1 1 4\n1 2 1\n2 1 1\n2 2 4\n",
            "both triangles"},
           {start + "2 2 2\n1\n2 2 4.000\n", "line 3: truncated"},
           {start + "2 2\n1 1 4\n2 2 4\n", "expected 3 sizes"},
           {"%%MatrixMarket matrix coordinate\n1 1 1\n1 1 4 0\n", "expected 3 numbers"},
           {"\x1F\x8B\x08\x01stump!", "gzip"},
           {"\xFF\xFE%", "UTF-16"}}) {
    writeFile(folder / "A_1.mtx", text);
    EXPECT_TRUE(
        mentions(errorOf([&] { Replay::readMatrix({folder / "A_1.mtx"}); }), {"A_1.mtx", cause}));
  }
}

TEST(MatrixMarket, HermitianStorageIsConjugated) {
  const ScratchFolder folder;
  const Entries expected{{{1, 1}, {4, 0}}, {{2, 1}, {1, -2}}, {{1, 2}, {1, 2}}, {{2, 2}, {5, 0}}};
  for (const char* text :
       {"%%MatrixMarket matrix coordinate complex hermitian\n2 2 3\n1 1 4 0\n2 1 1 -2\n2 2 5 0\n",
        "%%MatrixMarket matrix array complex hermitian\n2 2\n4 0\n1 -2\n5 0\n",
        "%%MatrixMarket matrix array complex general\n2 2\n4 0 1 -2\n1 2 5 0\n"}) {
    writeFile(folder / "A.mtx", text);
    EXPECT_EQ(entriesOf<Complex>(folder / "A.mtx"), expected) << text;
  }
  writeFile(folder / "b.mtx", "%%MatrixMarket matrix array complex general\n2 1\n4.0 0.0\n1.0\n");
  EXPECT_TRUE(
      mentions(errorOf([&] { entriesOf<Complex>(folder / "b.mtx"); }), {"line 4", "2 numbers"}));
}

TEST(MatrixMarket, PublicSamplesReadLikeTheirExpandedPartners) {
  const std::string samples = testData("matrix-market");
  if (samples.empty()) GTEST_SKIP() << "WING_TEST_DATA has no matrix-market";
  int partners = 0;
  for (const auto& file : std::filesystem::recursive_directory_iterator(samples)) {
    const std::string path = file.path();
    if (file.path().extension() != ".mtx") continue;
    SCOPED_TRACE(path);
    EXPECT_FALSE(entriesOf<Complex>(path).empty());
    if (!Replay::hasComplexValues(Replay::readText(path), path)) {
      EXPECT_EQ(entriesOf(path), entriesOf<Complex>(path));
    }
    const std::string partner = replaced(path, "\\.mtx$", "_general.mtx");
    if (!std::filesystem::exists(partner)) continue;
    EXPECT_EQ(entriesOf<Complex>(path), entriesOf<Complex>(partner));
    ++partners;
  }
  EXPECT_GE(partners, 5);
  EXPECT_EQ(entriesOf(samples + "/nist_ex1.mtx"),
            entriesOf(samples + "/permissive/windows_lineendings_nist_ex1_more_freeformat.mtx"));
}

}  // namespace
}  // namespace Wing::Tests
