#include "details/files/Wing_Recording.hpp"

#include <Teuchos_CommHelpers.hpp>
#include <algorithm>
#include <charconv>
#include <filesystem>
#include <functional>
#include <iostream>
#include <set>
#include <string_view>
#include <utility>

#include "details/files/Wing_Draft.hpp"
#include "details/files/Wing_FileNames.hpp"
#include "details/trilinos/Wing_Collectives.hpp"

namespace Wing::Details {
namespace {

namespace fs = std::filesystem;
using Comm = Teuchos::Comm<int>;

/// The first error sticks, and later calls do nothing, so that rank 0 goes on receiving.
class MarketFile {
 public:
  MarketFile(fs::path name, std::string& error) : name_(std::move(name)), error_(error) {
    attempt([&] { draft_.emplace(name_); });
  }

  /// In the shortest digits that read back exactly, whatever the locale.
  template <class T>
  void put(T number, char after) {
    char text[40];
    char* const end = std::to_chars(text, text + sizeof text - 1, number).ptr;
    *end = after;
    if (draft_) draft_->append({text, static_cast<std::size_t>(end + 1 - text)});
  }

  void put(Number value, const ScalarKind& field) {
    put(value.real(), field.parts() == 1 ? '\n' : ' ');
    if (field.parts() == 2) put(value.imag(), '\n');
  }

  void banner(const std::string& layout, const ScalarKind& field) {
    if (!draft_) return;
    draft_->append("%%MatrixMarket matrix " + layout + (field.parts() == 1 ? " real" : " complex") +
                   " general\n% Wing recording, format 1\n");
  }

  void finish() {
    attempt([&] { draft_->create(); });
  }

 private:
  void attempt(const std::function<void()>& action) {
    try {
      if (error_.empty()) action();
    } catch (const std::runtime_error& failure) {
      error_ = "cannot write " + name_.filename().string() + ": " + failure.what();
    }
  }

  fs::path name_;
  std::string& error_;
  std::optional<Draft> draft_;
};

/// Rank 0 passes the items of each rank to `sink`, and holds those of one rank at a time.
template <class T, class Sink>
void collect(const Comm& comm, const std::vector<T>& local, const Sink& sink) {
  constexpr std::size_t piece = std::size_t{1} << 20;
  const auto pass = [&](int rank, char* bytes, std::size_t size) {
    for (std::size_t at = 0; at < size; at += piece) {
      const auto count = static_cast<int>(std::min(piece, size - at));
      if (comm.getRank() == 0) {
        comm.receive(rank, count, bytes + at);
      } else {
        comm.send(count, bytes + at, 0);
      }
    }
  };
  for (int rank = 0; rank < comm.getSize(); ++rank) {
    if (comm.getRank() != 0 && comm.getRank() != rank) continue;
    std::vector<T> items = comm.getRank() == rank ? local : std::vector<T>();
    if (rank != 0) {
      std::size_t size = items.size();
      pass(rank, reinterpret_cast<char*>(&size), sizeof size);
      items.resize(size);
      pass(rank, reinterpret_cast<char*>(items.data()), size * sizeof(T));
    }
    if (comm.getRank() == 0) std::for_each(items.begin(), items.end(), sink);
  }
}

/// Rows are numbered in the order of their global ids, which may have gaps.
class Numbering {
 public:
  Numbering(const Comm& comm, const std::vector<long long>& local) {
    collect(comm, local, [&](long long id) { ids_.push_back(id); });
    std::sort(ids_.begin(), ids_.end());
    ids_.erase(std::unique(ids_.begin(), ids_.end()), ids_.end());
  }

  std::size_t size() const { return ids_.size(); }
  std::size_t operator()(long long id) const {
    return static_cast<std::size_t>(std::lower_bound(ids_.begin(), ids_.end(), id) - ids_.begin());
  }

 private:
  std::vector<long long> ids_;
};

long long sum(const Comm& comm, std::size_t local) {
  long long total = 0;
  Teuchos::reduceAll(comm, Teuchos::REDUCE_SUM, static_cast<long long>(local),
                     Teuchos::outArg(total));
  return total;
}

/// Creates the folder, and returns the number after the last system in it.
long long firstFreeIndex(const fs::path& directory, std::string& error) {
  long long next = 0;
  try {
    fs::create_directories(directory);
    for (const auto& file : fs::directory_iterator(directory)) {
      for (const RecordedFile kind :
           {RecordedFile::Matrix, RecordedFile::RightHandSide, RecordedFile::Solver}) {
        next = std::max(next, numberOfFile(kind, file.path().filename()).value_or(-1) + 1);
      }
    }
  } catch (const fs::filesystem_error& failure) {
    error = failure.code().message();
  }
  return next;
}

void writeMatrix(const Comm& comm, const LocalSystem& system, const Numbering& rows,
                 MarketFile& file) {
  const Numbering columns(comm, system.xIds);
  file.banner("coordinate", system.field);
  file.put(rows.size(), ' ');
  file.put(columns.size(), ' ');
  file.put(sum(comm, system.matrix.size()), '\n');
  collect(comm, system.matrix, [&](const Entry& entry) {
    file.put(rows(entry.row) + 1, ' ');
    file.put(columns(entry.column) + 1, ' ');
    file.put(entry.value, system.field);
  });
  file.finish();
}

void writeVectors(const Comm& comm, const LocalSystem& system, const Numbering& rows,
                  MarketFile& file) {
  Numbers values(rows.size() * system.columns);
  collect(comm, system.b, [&](const Entry& entry) {
    values[rows(entry.row) + static_cast<std::size_t>(entry.column) * rows.size()] = entry.value;
  });
  file.banner("array", system.field);
  file.put(rows.size(), ' ');
  file.put(system.columns, '\n');
  for (const Number& value : values) file.put(value, system.field);
  file.finish();
}

std::uint64_t hashOf(const std::vector<Entry>& entries) {
  return std::hash<std::string_view>()(
      {reinterpret_cast<const char*>(entries.data()), entries.size() * sizeof(Entry)});
}

/// Those of the recordings that share their directory.
std::set<std::string>& foldersInUse() {
  static auto* const folders = new std::set<std::string>();  // a history may be a static
  return *folders;
}

}  // namespace

Recording::Recording(RecordingPlace place)
    : place_(std::move(place)), directory_(place_.directory) {
  for (int k = 2; place_.isShared && !foldersInUse().insert(directory_).second; ++k) {
    const bool isNamed = k == 2 && !place_.subfolder.empty();
    directory_ =
        place_.directory + '/' + (isNamed ? place_.subfolder : "solver-" + std::to_string(k));
  }
}

Recording::~Recording() {
  if (place_.isShared) foldersInUse().erase(directory_);
}

void Recording::write(const SolverRecord& solver) {
  const std::string text = solver.toXml();
  if (text == std::exchange(solverText_, text)) return;
  const std::string name = fileName(RecordedFile::Solver, std::to_string(next_.value_or(1) - 1));
  try {
    Draft draft(fs::path(directory_) / name);
    draft.append(text);
    draft.create();
  } catch (const std::runtime_error& failure) {
    std::cerr << "Wing: warning: the recording in \"" << directory_ << "\" lacks " << name << ": "
              << failure.what() << ".\n";
  }
}

void Recording::write(const Comm& usersComm, const std::function<LocalSystem()>& read) {
  const auto comm = usersComm.duplicate();  // keeps these messages apart from the user's
  std::optional<LocalSystem> system;
  std::string error;
  try {
    system = read();
  } catch (const std::exception& failure) {
    error = failure.what();
  }
  int speaker = firstRankWith(*comm, !system);
  if (system && speaker == comm->getSize()) {
    error = writeFiles(*comm, *system);
    speaker = firstRankWith(*comm, !error.empty());
  }
  stopped_ = speaker < comm->getSize();
  if (comm->getRank() == speaker) {
    std::cerr << "Wing: warning: the recording in \"" << directory_ << "\" stops here: " << error
              << ". The solves go on.\n";
  }
}

std::string Recording::writeFiles(const Comm& comm, const LocalSystem& system) {
  const bool isRoot = comm.getRank() == 0;
  std::string error = isRoot ? "" : "another rank writes";
  if (isRoot && !next_) next_ = firstFreeIndex(directory_, error);
  const std::string number = std::to_string(next_.value_or(0));
  const Numbering rows(comm, system.bIds);
  const std::uint64_t hash = hashOf(system.matrix);
  if (sum(comm, hash != matrixHash_ ? 1 : 0) > 0) {
    MarketFile file(fs::path(directory_) / fileName(RecordedFile::Matrix, number), error);
    writeMatrix(comm, system, rows, file);
  }
  matrixHash_ = hash;
  MarketFile file(fs::path(directory_) / fileName(RecordedFile::RightHandSide, number), error);
  writeVectors(comm, system, rows, file);
  next_ = next_.value_or(0) + 1;
  return isRoot ? error : "";
}

}  // namespace Wing::Details
