// Checkpoints that cannot be written, or must not be read.
#include <sys/resource.h>
#include <sys/stat.h>

#include <csignal>

#include "details/files/Wing_Checkpoint.hpp"
#include "support/Rig.hpp"

namespace Wing::Tests {
namespace {

class CheckpointFiles : public testing::Test {
 protected:
  CheckpointFiles() {
    historyOf(map_, 2, 0)->save(path_);
    bytes_ = readFile(path_);
  }

  static RCP<InitialGuess<MV>> historyOf(const RCP<const Map>& map, std::size_t pairs,
                                         std::size_t seed, std::size_t columns = 1) {
    auto history = createInitialGuess<MV>();
    for (std::size_t k = seed; k < seed + pairs; ++k) {
      history->add(*randomVector(map, k + 50, columns), *randomVector(map, k, columns));
    }
    return history;
  }

  /// Whether it guesses the x that historyOf() has stored with this seed.
  static bool knows(InitialGuess<MV>& history, const RCP<const Map>& map, std::size_t seed) {
    MV x(map, 1);
    history.form(*randomVector(map, seed), x);
    return distance(x, *randomVector(map, seed + 50)) < 1e-9;
  }

  /// By a history in use and by a new one, on every rank, and with no change to either.
  void expectRefusal(const std::string& path, const std::string& words) {
    EXPECT_TRUE(mentions(errorOf([&] { inUse_->load(path); }), {path, words}));
    EXPECT_TRUE(inUse_->getNumPairs() == 3 && knows(*inUse_, map_, 10));
    const auto fresh = createInitialGuess<MV>();
    EXPECT_TRUE(mentions(errorOf([&] { fresh->load(path); }), {path, words}));
    EXPECT_EQ(fresh->getNumPairs(), 0);
  }

  long filesInFolder() const {
    Tpetra::getDefaultComm()->barrier();
    const long count = std::distance(std::filesystem::directory_iterator(folder_ / ""), {});
    Tpetra::getDefaultComm()->barrier();
    return count;
  }

  ScratchFolder folder_;
  std::string path_ = folder_ / "history";
  std::string other_ = folder_ / "other";
  RCP<const Map> map_ = evenMap(30);
  RCP<InitialGuess<MV>> inUse_ = historyOf(map_, 3, 10);
  std::string bytes_;
};

TEST_F(CheckpointFiles, EveryTruncationAndEveryChangedByteShows) {
  for (std::size_t at = 0; at < bytes_.size(); at += at < 40 || bytes_.size() - at < 120 ? 3 : 97) {
    SCOPED_TRACE(at);
    writeFile(other_, bytes_.substr(0, at));
    expectRefusal(other_, at == 0 ? "empty" : "truncated");
    std::string spoiled = bytes_;
    spoiled[at] = static_cast<char>(spoiled[at] ^ (1 << at % 8));
    writeFile(other_, spoiled);
    expectRefusal(other_, at < 8 ? "no checkpoint" : "corrupt");
  }
  writeFile(other_, bytes_ + '\n');
  expectRefusal(other_, "corrupt");
}

TEST_F(CheckpointFiles, ForeignOnesAreNamed) {
  expectRefusal(other_, "No such file");
  expectRefusal(folder_ / "", "not a regular file");
  expectRefusal(WING_FORMAT_1 "/A_0.mtx", "no checkpoint of Wing");
  writeFile(other_, bytes_.replace(8, 1, 1, '\3'));
  expectRefusal(other_, "version 3");
  Details::Snapshot empty;
  Details::writeCheckpoint(*map_->getComm(), other_, {sizeof(float), 2}, empty);
  expectRefusal(other_, "its scalar is complex float, but that of the history is double");
}

TEST_F(CheckpointFiles, AnotherSizeShowsOnceTheRowsAreKnown) {
  const auto shifted = rcp(new Map(30, 1, map_->getComm()));
  for (const auto& [saved, words] : {std::pair(historyOf(evenMap(31), 2, 0), "31 x 1"),
                                     std::pair(historyOf(map_, 2, 0, 2), "30 x 2"),
                                     std::pair(historyOf(shifted, 2, 0), "other global ids")}) {
    saved->save(other_);
    EXPECT_TRUE(mentions(errorOf([this] { inUse_->load(other_); }), {other_, words}));
    EXPECT_TRUE(knows(*inUse_, map_, 10));
    const auto fresh = createInitialGuess<MV>();
    fresh->load(other_);
    const auto x = randomVector(map_, 1);
    EXPECT_TRUE(mentions(errorOf([&] { fresh->form(*x, *x); }), {other_, words}));
    EXPECT_EQ(distance(*x, *randomVector(map_, 1)), 0);
    fresh->reset();
    EXPECT_FALSE(knows(*fresh, map_, 0));
  }
}

TEST_F(CheckpointFiles, RanksThatDifferAllThrow) {
  if (map_->getComm()->getSize() == 1) GTEST_SKIP() << "it needs two ranks";
  EXPECT_TRUE(mentions(errorOf([&] { inUse_->load(isRoot() ? path_ : other_); }), {"rank 1"}));
  inUse_->save(other_);
  EXPECT_TRUE(mentions(errorOf([&] { inUse_->load(isRoot() ? path_ : other_); }), {"different"}));
  const auto fresh = createInitialGuess<MV>();
  if (isRoot()) fresh->load(path_);
  EXPECT_TRUE(mentions(errorOf([&] { knows(*fresh, map_, 0); }), {"same checkpoint"}));
}

TEST_F(CheckpointFiles, AFullDiskLeavesTheEarlierOneWhole) {
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  const rlimit small{bytes_.size() - 10, usual.rlim_max};
  setrlimit(RLIMIT_FSIZE, &small);
  const std::string error = errorOf([&] { inUse_->save(path_); });
  setrlimit(RLIMIT_FSIZE, &usual);
  static_cast<void>(std::signal(SIGXFSZ, handler));
  EXPECT_TRUE(mentions(error, {"cannot save", path_, "too large"}));
  EXPECT_EQ(readFile(path_), bytes_);
  EXPECT_EQ(filesInFolder(), 1);
  EXPECT_TRUE(knows(*inUse_, map_, 10));
}

TEST_F(CheckpointFiles, OnlyARegularFileIsReplaced) {
  if (isRoot()) mkfifo(other_.c_str(), 0600);
  EXPECT_TRUE(mentions(errorOf([&] { inUse_->save(other_); }), {"not a regular file"}));
  expectRefusal(other_, "not a regular file");
  EXPECT_TRUE(mentions(errorOf([&] { inUse_->save(folder_ / "no/file"); }), {"No such file"}));
  if (isRoot()) std::filesystem::create_symlink(path_, folder_ / "link");
  inUse_->save(folder_ / "link");
  EXPECT_NE(readFile(path_), bytes_);
  EXPECT_EQ(filesInFolder(), 3);
}

TEST_F(CheckpointFiles, PermissionsAndLinksStay) {
  namespace fs = std::filesystem;
  for (const fs::perms mode : {fs::perms{0600}, fs::perms{0664}}) {
    if (isRoot()) fs::permissions(path_, mode);
    inUse_->save(path_);
    EXPECT_EQ(fs::status(path_).permissions(), mode);
    map_->getComm()->barrier();
  }
  if (isRoot()) {
    fs::create_symlink("second", folder_ / "first");
    fs::create_symlink("other", folder_ / "second");
    fs::create_symlink("loop", folder_ / "loop");
  }
  inUse_->save(folder_ / "first");
  EXPECT_TRUE(fs::is_symlink(folder_ / "first") && fs::is_symlink(folder_ / "second"));
  EXPECT_EQ(readFile(other_), readFile(path_));
  EXPECT_TRUE(mentions(errorOf([&] { inUse_->save(folder_ / "loop"); }), {"symbolic links"}));
}

// Clients of NFS that write one file can overwrite each other.
TEST_F(CheckpointFiles, OneRankDoesAllTheWriting) {
  rlimit usual{};
  getrlimit(RLIMIT_FSIZE, &usual);
  const rlimit none{0, usual.rlim_max};
  if (!isRoot()) setrlimit(RLIMIT_FSIZE, &none);
  inUse_->save(path_);
  setrlimit(RLIMIT_FSIZE, &usual);
  const auto fresh = createInitialGuess<MV>();
  fresh->load(path_);
  EXPECT_TRUE(knows(*fresh, map_, 10));
}

TEST_F(CheckpointFiles, ALoadedOneOutlivesItsNameAndCanBeSavedAgain) {
  const auto fresh = createInitialGuess<MV>();
  fresh->load(path_);
  map_->getComm()->barrier();
  inUse_->save(path_);
  fresh->save(other_);
  EXPECT_EQ(readFile(other_), bytes_);
  EXPECT_TRUE(knows(*fresh, map_, 1));
  inUse_->load(other_);
  EXPECT_TRUE(inUse_->getNumPairs() == 2 && knows(*inUse_, map_, 0));
}

TEST_F(CheckpointFiles, ManySectionsFindTheirRows) {
  constexpr Id rows = 20000;
  const auto replicated = rcp(new Map(rows, 0, map_->getComm(), Tpetra::LocallyReplicated));
  const std::vector<RCP<const Map>> maps{evenMap(rows), cyclicMap(rows), replicated};
  for (const auto& from : maps) {
    historyOf(from, 2, 0)->save(path_);
    for (const auto& to : maps) {
      const auto history = historyOf(to, 1, 10);
      history->load(path_);
      EXPECT_TRUE(knows(*history, to, 1));
    }
  }
}

}  // namespace
}  // namespace Wing::Tests
