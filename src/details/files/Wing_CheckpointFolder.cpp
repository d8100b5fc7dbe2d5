#include "details/files/Wing_CheckpointFolder.hpp"

#include <unistd.h>

#include <Teuchos_CommHelpers.hpp>
#include <algorithm>
#include <filesystem>
#include <iostream>
#include <regex>

#include "details/control/Wing_Constants.hpp"
#include "details/trilinos/Wing_Collectives.hpp"

namespace Wing::Details {
namespace {

/// The files of one set of processes, in the same order on each.
struct FilesOfRanks {
  /// Forgets those that are gone on any rank. Collective.
  void dropLost() {
    std::vector<int> own;
    own.reserve(files.size());
    for (const auto& file : files) own.push_back(file.expired() ? 1 : 0);
    std::vector<int> isLost(own.size());
    Teuchos::reduceAll(*comm, Teuchos::REDUCE_MAX, static_cast<int>(own.size()), own.data(),
                       isLost.data());
    for (std::size_t k = files.size(); k-- > 0;) {
      if (isLost[k] != 0) files.erase(files.begin() + static_cast<std::ptrdiff_t>(k));
    }
  }

  Teuchos::RCP<const Teuchos::Comm<int>> comm;
  std::vector<std::weak_ptr<CheckpointFile>> files;
};

struct TakenFiles {
  /// By a checksum of the processes, so that all go through the sets that they share in one order.
  std::map<long long, FilesOfRanks> sets;
  bool isExiting = false;
};

TakenFiles& takenFiles() {
  static auto* const all = [] {
    static_cast<void>(std::atexit([] { takenFiles().isExiting = true; }));
    return new TakenFiles();
  }();
  return *all;
}

bool isTaken(const std::string& path) {
  for (const auto& [checksum, set] : takenFiles().sets) {
    for (const auto& weak : set.files) {
      if (const auto file = weak.lock(); file && file->path == path) return true;
    }
  }
  return false;
}

/// As in a URL, so that the name of a history cannot lead out of the folder.
std::string percentEncoded(const std::string& text) {
  constexpr const char* digits = "0123456789ABCDEF";
  const std::regex isPlain("[A-Za-z0-9_-]");
  std::string encoded;
  for (const char c : text) {
    const auto byte = static_cast<unsigned char>(c);
    encoded += std::regex_match(&c, &c + 1, isPlain)
                   ? std::string{c}
                   : std::string{'%', digits[byte / 16], digits[byte % 16]};
  }
  return encoded;
}

KindMark markIn(const std::string& path, ScalarFormat scalar) {
  KindMark mark;
  namingCheckpoint(Archive::Direction::Load, path, [&] {
    Snapshot lists{Checkpoint(path, scalar).entries()};
    mark.serialize(Archive(lists, Archive::Direction::Load));
  });
  return mark;
}

/// On the first rank.
std::string chooseFile(const CheckpointQuery& query, const std::string& start) {
  std::error_code error;
  std::filesystem::create_directories(query.directory, error);
  if (!error && access(query.directory.c_str(), W_OK) != 0)
    error.assign(errno, std::generic_category());
  if (error) {
    throw std::runtime_error("Wing: cannot use the \"Checkpoint Directory\" \"" + query.directory +
                             "\": " + error.message() + '.');
  }
  std::string nearest;
  std::string unused;
  double least = Constants::distanceOfAnotherKind;
  // A user may have deleted some, so the search goes on behind a gap.
  for (std::size_t k = 1, missing = 0; missing < Constants::mostKinds; ++k) {
    const std::string path =
        std::filesystem::absolute(query.directory) / (start + std::to_string(k) + ".wing");
    if (isTaken(path)) continue;
    if (!std::filesystem::exists(path)) {
      if (missing++ == 0) unused = path;
      continue;
    }
    const KindMark mark = markIn(path, query.scalar);
    const bool compares =
        mark.layout == query.mark.layout && mark.signature.size() == query.mark.signature.size();
    const double gap = compares ? distance(mark.signature, query.mark.signature) : 0;
    if (gap >= least) continue;
    least = gap;
    nearest = path;
  }
  return nearest.empty() ? unused : nearest;
}

}  // namespace

void CheckpointFile::save() const {
  try {
    query.save(path);
  } catch (const std::exception& failure) {
    if (isOnFirstRank) std::cerr << failure.what() << " The run goes on.\n";
  }
}

std::shared_ptr<CheckpointFile> takeCheckpointFile(const Teuchos::Comm<int>& comm,
                                                   const CheckpointQuery& query) {
  FilesOfRanks& set = takenFiles().sets[checksumOfProcesses(comm)];
  if (set.comm.is_null()) set.comm = duplicate(comm);
  set.dropLost();

  auto file =
      std::make_shared<CheckpointFile>(CheckpointFile{query, "", false, comm.getRank() == 0});
  failTogether(comm, [&] {
    if (file->isOnFirstRank)
      file->path = chooseFile(query, percentEncoded(query.stem) + suffixOfPart(comm) + '-');
  });
  broadcastText(comm, 0, file->path);
  file->existed =
      firstRankWith(comm, file->isOnFirstRank && std::filesystem::exists(file->path)) == 0;
  set.files.push_back(file);
  return file;
}

void saveCheckpointFiles() {
  for (auto& [checksum, set] : std::exchange(takenFiles().sets, {})) {
    // A rank that calls exit() while MPI runs has failed alone, and must not wait for the others.
    if (takenFiles().isExiting && set.comm->getSize() > 1) continue;
    set.dropLost();
    for (const auto& file : set.files) file.lock()->save();
  }
}

}  // namespace Wing::Details
